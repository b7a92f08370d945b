#pragma once

#include "src/problem/problem.hpp"

namespace spfft {

// Addresses as numbers, since those that a pass does not use may lead nowhere.
using Pointers = jit::PerPointer<std::intptr_t>;

// A pass with one lane, computed in double precision.
class ScalarPass {
 public:
  explicit ScalarPass(const jit::Pass& pass);
  // `count` is the trip count of the outermost loop.
  void run(const Pointers& pointers, Count count) const { run_loop(pointers, 0, count); }

 private:
  template <class Scalar>
  class Iteration;

  void run_loop(Pointers pointers, std::size_t level, Count count) const;

  jit::Pass pass_;
  double scale_;
  Count before_scalars_;
  std::vector<jit::ByteLoop> loops_;
  std::vector<int> source_slots_;
  std::vector<int> target_slots_;
  std::vector<std::complex<double>> roots_;  // forward, of the radix
};

}  // namespace spfft
