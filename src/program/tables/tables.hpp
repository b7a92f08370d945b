// Fills the tables that a program reads.
#pragma once

#include "src/program/lower/program.hpp"
#include "src/program/tables/buffer.hpp"
#include "src/program/tables/roots.hpp"

namespace spfft {

// In place, for the spectra of Rader's and Bluestein's algorithms.
using ForwardTransform = std::function<void(std::span<Number>)>;

// All but those of a convolution's kernel or a window.
AlignedBuffer make_tables(const Program& program, const ForwardTransform& transform);

// The tables of a window, but for its weights: a last pass has its twiddles among them.
AlignedBuffer blank_window_tables(const Program& program);

// Only the indices, which is all that timing needs. A kernel of zeros follows the tables.
AlignedBuffer trial_tables(const Program& program);

}  // namespace spfft
