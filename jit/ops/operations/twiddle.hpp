#pragma once

#include "jit/ops/emission.hpp"

namespace spfft::jit {

// Point r at position k times element r k of the factors. Point 0 needs no entry.
struct Twiddle {
  static constexpr std::string_view kName = "twiddle";
  static constexpr int kFirstPoint = 1;
  Factors factors{};
  // In a shifted transform, so many of the last points count as r - radix, and k counts from that position.
  int negative_points = 0;
  Count origin = 0;

  static Entry unshifted_entry(int number) { return {number + 1, 0}; }
  [[nodiscard]] Entry entry(int number) const {
    if (negative_points == 0 && origin == 0) return unshifted_entry(number);
    const Count order = std::get<RootPowers>(factors.sequence).order;
    const Count point = number + 1 + (number < factors.entries - negative_points ? 0 : order - factors.entries - 1);
    return {point, point * (order - origin) % order};
  }
  static auto apply(const auto& x, const auto& operands) { return x.times(operands.factor()); }
  bool operator==(const Twiddle&) const = default;
};

// The same in fewer operations. The first points turn by small angles only, so c + i s can be c (1 + i s / c) with no
// loss of range, and their product by c merges with the butterfly's first addition (Linzer and Feig).
struct TangentTwiddle {
  Factors factors{};

  // Point r turns by less than r / radix of a circle. Up to 3 / 16, the tangent is below 2.5.
  static int tangents_of(int radix) { return 3 * radix / 16; }
  static Entry entry(int number) { return Twiddle::unshifted_entry(number); }
  [[nodiscard]] Input emit(const Emission& out, Input x) const {
    return [this, out, x = std::move(x)](int point) {
      if (point == 0) return x(0);
      const Complex plain = x(point);
      const Multiplier factor = out.entry(factors, point - 1);
      return point <= factors.tangents ? plain.times_by_tangent(factor) : plain.times(factor);
    };
  }
  bool operator==(const TangentTwiddle&) const = default;
};

// The same from a small table: a constant for each lane, and then one stored root for the whole vector.
struct DerivedTwiddle {
  Factors factors{};

  static Entry entry(int number) { return Twiddle::unshifted_entry(number); }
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
