#pragma once

#include "src/planner/model/cost.hpp"

namespace spfft {

// The edges that are worth a clock, sorted: about `count` for each transform in a path. They are
// those of the cost model's best paths, and of its best path through each kind of edge.
Path shortlist(const EstimatedGraph& model, int count);

}  // namespace spfft
