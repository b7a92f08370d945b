// What an operation has to hand while it writes its IR.
#pragma once

#include "jit/ops/butterfly.hpp"
#include "jit/ops/factors.hpp"

namespace spfft::jit {

struct Pass;

struct Emission {
  Builder& builder;
  const Pass& pass;
  int radix;
  Address table;        // of this operation's entries
  int stored_together;  // so many neighbouring results leave for memory as soon as they are ready; 0 if none do

  [[nodiscard]] Multiplier entry(const Factors& factors, int number) const;
  // In each lane, the root by which an entry of that multiplier differs from lane 0's. The factors are RootPowers.
  [[nodiscard]] Multiplier lane_roots(const Factors& factors, int multiplier) const;
  [[nodiscard]] Complex zero() const;
};

inline Input listed(Points points) {
  return [points = std::move(points)](int point) { return points[point]; };
}

}  // namespace spfft::jit
