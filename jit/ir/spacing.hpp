#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit {

// An instruction that waits for its operands holds a place in the core's queue, and the scheduler's depth-first order
// fills that queue with them. This lets an instruction that is ready overtake a few that are not, while registers last.
std::vector<NodeId> with_dependences_spaced(const LoopBody& loop_body, std::span<const NodeId> order,
                                            const Traits& traits);

}  // namespace spfft::jit
