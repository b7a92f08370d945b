// The portable engine: runs the steps that the stitcher would join, in plain C++.
#pragma once

#include "jit/ops/step.hpp"
#include "src/portable/pass_runner.hpp"

namespace spfft {

class Interpreter {
 public:
  using Buffers = std::array<std::byte*, jit::kBufferCount>;

  Interpreter(std::span<const jit::Step> steps, jit::Extent extent);
  void run(const Buffers& buffers, const jit::Scratch& scratch) const;

 private:
  struct Walk;
  void run_steps(Walk& walk, std::size_t begin, std::size_t end, std::size_t depth) const;
  void run_step(const Walk& walk, std::size_t at) const;

  std::vector<jit::Step> steps_;
  std::vector<PassRunner> passes_;
  jit::Extent extent_;
};

}  // namespace spfft
