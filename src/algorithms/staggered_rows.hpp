// In a line whose size is a power of two, the rows that a first pass writes at once lie whole pages apart, and so do
// those of its next iterations. Beyond the first cache, their misses then wait for each other in one cache set, which
// can halve the speed of the pass. So in the upper half of Mid, each row trades places with the next but one. The
// second pass finds its rows through a table, and leaves them in order.
#pragma once

#include "src/algorithms/graph/stage.hpp"

namespace spfft {

// The second pass must have both rows of a trade in one butterfly.
constexpr int kSmallestRadixAfterStaggering = 2 * jit::kStaggeredRows;

// Each takes its pass as it runs in time.
void stagger_rows(Stage& first);
void follow_staggered_rows(Stage& second);

}  // namespace spfft
