#pragma once

#include "jit/ops/emission.hpp"

namespace spfft::jit {

// Point r at position k times element r k of the factors. Point 0 needs no entry.
struct Twiddle {
  static constexpr std::string_view kName = "twiddle";
  static constexpr int kFirstPoint = 1;
  Factors factors{};

  static Entry entry(int number) { return {number + 1, 0}; }
  static auto apply(const auto& x, const auto& operands) { return x.times(operands.factor()); }
  bool operator==(const Twiddle&) const = default;
};

// The same from a small table: a constant for each lane, and then one stored root for the whole vector.
struct DerivedTwiddle {
  Factors factors{};

  static Entry entry(int number) { return Twiddle::entry(number); }
  [[nodiscard]] Input emit(const Emission& out, Input x) const {
    return [this, out, x = std::move(x)](int point) {
      if (point == 0) return x(0);
      const Complex by_lane = x(point);
      const Complex turned = by_lane.times(out.lane_roots(factors, point));
      return turned.times(out.entry(factors, point - 1));
    };
  }
  bool operator==(const DerivedTwiddle&) const = default;
};

}  // namespace spfft::jit
