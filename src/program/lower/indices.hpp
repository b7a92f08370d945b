// The permutations behind index tables.
#pragma once

#include <utility>

#include "src/program/lower/program.hpp"

namespace spfft {

// Calls `visit` with the position of lane 0 in each iteration that a pass's tables serve, in order.
template <class Visit>
void for_each_position(const jit::Pass& pass, Visit visit) {
  std::array<Count, jit::kMaxLoops> counters{};
  Count position = pass.first_position;
  for (Count left = jit::table_iterations(pass); left > 0; --left) {
    visit(position);
    for (int level = pass.loops.depth - 1; level >= 0; --level) {
      const jit::Loop& loop = pass.loops.items[level];
      position += loop.position;
      if (loop.position != 0 && ++counters[level] < loop.count) break;
      position -= std::exchange(counters[level], 0) * loop.position;
    }
  }
}

// The contents of an index table.
std::vector<std::int32_t> index_entries(const Table& table);

// jit::reverse_digits of every index.
std::vector<std::int32_t> digit_reversal(const std::vector<Count>& digits);

// g^(step * i) for each i below prime - 1, where g is the smallest generator modulo the prime.
std::vector<std::int32_t> generator_powers(Count prime, Count step);

}  // namespace spfft
