#pragma once

#include "jit/target.hpp"

namespace spfft::jit {

// The machine code of one routine. It is position-independent, keeps the convention of `Register`,
// and ends by running off its last instruction, so that the bytes timed are the bytes stitched.
struct Snippet {
  MachineCode code;
  std::vector<std::byte> constants;
  Frame frame;
  PerPointer<bool> uses{};
  bool loops = false;
};

Snippet assemble(const Routine& routine, const Target& target, Listing listing);

}  // namespace spfft::jit
