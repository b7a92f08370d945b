// Fills the tables that a program reads.
#pragma once

#include "jit/exact/roots.hpp"
#include "src/program/lower/program.hpp"
#include "src/program/tables/buffer.hpp"

namespace spfft {

using jit::Number;

// In place, for the spectra of Rader's and Bluestein's algorithms.
using ForwardTransform = std::function<void(std::span<Number>)>;

// Those that all plans of the program share.
AlignedBuffer make_tables(const Program& program, const ForwardTransform& transform);

// A plan's own tables, with all that does not come from the caller: a last pass has its twiddles beside a window's
// weights. It is empty if there is nothing of the kind.
AlignedBuffer blank_own_tables(const Program& program, const ForwardTransform& transform);

// Of the problem's precision: a window's weights, or a kernel's spectrum. The bins past `stored` are conjugates.
struct CallersNumbers {
  const void* data = nullptr;
  Count stored = 0;
};

void write_own_tables(std::span<const Table> tables, CallersNumbers numbers, std::byte* out);

// Only the indices, which is all that timing needs. Zeros for the plan's own tables follow.
AlignedBuffer trial_tables(const Program& program);

}  // namespace spfft
