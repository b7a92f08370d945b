#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit {

// Orders the nodes that a store depends on, for few live values; the rest are dropped. A store
// follows every load made before it, so a loop body may work in place.
std::vector<NodeId> schedule(const LoopBody& loop_body, const Traits& traits);

}  // namespace spfft::jit
