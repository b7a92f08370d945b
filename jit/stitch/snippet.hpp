#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit {

// The machine code of one routine. It is position-independent, keeps the convention of `Register`,
// and ends by running off its last instruction, so that the bytes timed are the bytes stitched.
struct Snippet {
  MachineCode code;
  std::vector<std::byte> constants;
  Frame frame;
  PerPointer<bool> uses{};
  bool loops = false;
  std::size_t loop_start = 0;  // the bytes of the innermost loop, or all if there is none
  std::size_t loop_end = 0;
};

Snippet assemble(const Routine& routine, const Target& target, Listing listing);

}  // namespace spfft::jit
