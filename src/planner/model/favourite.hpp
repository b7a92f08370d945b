#pragma once

#include "src/algorithms/named.hpp"
#include "src/planner/model/pruner.hpp"

namespace spfft {

// The model's best path, in a graph of little else. The stages of a whole graph can outweigh the arrays, so they go
// as soon as they are costed, and those of the path are made again.
Route favourite_route(const Problem& problem, const Machine& machine, Breadth breadth);

}  // namespace spfft
