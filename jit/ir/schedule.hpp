#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit {

// Orders the nodes that a store depends on, for few live values; the rest are dropped, and so are prefetches. A store
// follows every load made before it, so a loop body may work in place.
std::vector<NodeId> depth_first_order(const LoopBody& loop_body);

// Such an order, changed to suit the target's pipes, and with the prefetches.
std::vector<NodeId> tuned(const LoopBody& loop_body, std::vector<NodeId> order, const Traits& traits);

inline std::vector<NodeId> schedule(const LoopBody& loop_body, const Traits& traits) {
  return tuned(loop_body, depth_first_order(loop_body), traits);
}

}  // namespace spfft::jit
