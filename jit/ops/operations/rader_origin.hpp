#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

// In Rader's algorithm, point 0 and the sum of the other n points become bin 0 and the mean of the other bins.
struct RaderOrigin {
  Wide constant = 1;  // -1 / n

  static void apply(auto& origin, auto& sum, const auto& operands) {
    const auto total = origin + sum;
    sum = origin + sum * operands.constant();
    origin = total;
  }
  bool operator==(const RaderOrigin&) const = default;
};

}  // namespace spfft::jit
