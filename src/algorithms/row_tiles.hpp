#pragma once

#include "src/algorithms/axes.hpp"

namespace spfft {

// `whole` is the problem's only sweep. Nothing unless its lines are rows at one end and columns at the other.
std::optional<SweepOrder> in_row_tiles(const Problem& problem, const AxisSweep& whole);

}  // namespace spfft
