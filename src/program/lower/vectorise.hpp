#pragma once

#include "src/algorithms/graph/stage.hpp"

namespace spfft {

// The whole vectors of a stage, and then what is left over, as stages whose `lanes` are spent.
std::vector<Stage> vectorised(const Stage& stage);

}  // namespace spfft
