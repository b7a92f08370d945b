#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit {

// The frame's first bytes hold a snippet's loop counters; spilled vectors follow.
constexpr Offset kCounterBytes = 64;

struct Allocation {
  std::vector<Instruction> preheader;  // constants that stay in registers through the loops
  std::vector<Instruction> body;       // one that takes or leaves values starts, or ends, with a hand-over
  Frame frame;
};

// Gives each value a register. When they run out, the value needed last leaves (Belady's rule).
Allocation allocate(const Routine& routine, const std::vector<NodeId>& order, const Target& target);

}  // namespace spfft::jit
