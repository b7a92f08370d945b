// Fills the tables that a program reads.
#pragma once

#include "src/lower/program.hpp"
#include "src/tables/buffer.hpp"
#include "src/tables/roots.hpp"

namespace spfft {

struct TableSources {
  std::function<void(std::span<Number>)> transform;  // forward and in place, for the spectra
  std::span<const Number> kernel{};
};

AlignedBuffer make_tables(const Program& program, const TableSources& sources);

// Only the indices, which is all that timing needs.
void write_indices(const Program& program, std::byte* tables);

}  // namespace spfft
