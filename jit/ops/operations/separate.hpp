#pragma once

#include "jit/ops/emission.hpp"

namespace spfft::jit {

// Two real signals u and v share one transform Y, of u + i v. Each two points are a bin of it and the mirror bin, and
// become 2 U = Y[k] + conj Y[-k] and 2 i V = Y[k] - conj Y[-k]. The twiddles that follow take the gain of all but the
// first point, which has none and takes the constant.
struct Separate {
  Wide constant = 1;

  [[nodiscard]] Input emit(const Emission& /*out*/, Input x) const {
    return [this, x = std::move(x)](int point) {
      const Complex bin = x(point - point % 2);
      const Complex mirror = x(point - point % 2 + 1).conjugate();
      if (point % 2 == 1) return (bin - mirror).quarter_turn(Direction::Forward);
      return (bin + mirror) * (point == 0 ? constant : 1);
    };
  }
  bool operator==(const Separate&) const = default;
};

// The way back: from U and V to Y[k] = U + i V and Y[-k] = conj (U - i V).
struct Rejoin {
  Wide constant = 1;

  [[nodiscard]] Input emit(const Emission& /*out*/, Input x) const {
    return [this, x = std::move(x)](int point) {
      const Complex u = x(point - point % 2) * (point < 2 ? constant : 1);
      const Complex v = x(point - point % 2 + 1).quarter_turn(Direction::Backward);
      return point % 2 == 0 ? u + v : (u - v).conjugate();
    };
  }
  bool operator==(const Rejoin&) const = default;
};

}  // namespace spfft::jit
