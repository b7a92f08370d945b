#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit {

// An instruction that waits for its operands, or for a pipe, holds a place in the core's queue, and a depth-first order
// fills that queue with them. This lets an instruction that is ready overtake some that are not, while registers last.
std::vector<NodeId> with_pipes_filled(const LoopBody& loop_body, std::span<const NodeId> order, const Traits& traits);

}  // namespace spfft::jit
