// A first pass whose rows crowd one set of the first cache loses each line before its next iteration. If the input is
// not aligned, every line is then fetched twice. So the loop starts at the first whole line instead, wherever that is
// at run time, and one more iteration at each end takes the columns that it leaves.
#pragma once

#include "jit/host/cpu.hpp"
#include "jit/ops/step.hpp"
#include "src/algorithms/graph/stage.hpp"

namespace spfft {

// `part` is the whole of a vectorised stage.
bool gains_by_realigning(const Stage& part, const jit::Caches& caches);

// With an index for each column, since any may come first.
Stage ready_to_realign(Stage part);

// The loop, and then the first iteration and the last. Some columns are done twice, with the same result.
std::array<jit::Step, 3> realigned(const jit::Step& step);

}  // namespace spfft
