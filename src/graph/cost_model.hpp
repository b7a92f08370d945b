// What an edge should cost, from counts of its operations and the bytes that it moves. The model
// picks estimated plans, and tells a measured search which edges are worth a clock.
#pragma once

#include "src/graph/line.hpp"

namespace spfft {

// Depth-first blocks are no larger than these.
inline std::array<Count, 2> block_limits(const Machine& machine) {
  return {machine.level2_bytes / 2, machine.level1_bytes / 3};
}

// For the whole sweep, at a nominal 3 GHz.
double estimate_ns(const Graph& graph, const Edge& edge, Unrolling unrolling);

}  // namespace spfft
