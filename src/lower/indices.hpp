// The permutations behind index tables.
#pragma once

#include "src/lower/program.hpp"

namespace spfft {

// Calls `visit` with the position of lane 0 in each iteration that a pass's tables serve, in order.
void for_each_position(const jit::Pass& pass, const std::function<void(Count)>& visit);

// The contents of an index table.
std::vector<std::int32_t> index_entries(const Table& table);

// jit::reverse_digits of every index.
std::vector<std::int32_t> digit_reversal(const std::vector<Count>& digits);

Count smallest_generator(Count prime);

}  // namespace spfft
