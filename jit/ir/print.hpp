// The IR as text.
#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit {

// Such as "%7 = muladd.32 %3, %5[1], %6": the number after the dot is the vector's bytes.
std::string node_text(const LoopBody& loop_body, NodeId id, const Target& target);

// The loops, the constants and then the nodes of `order`, a line each.
std::vector<std::string> routine_lines(const Routine& routine, std::span<const NodeId> order, const Target& target);

}  // namespace spfft::jit
