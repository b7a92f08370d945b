#pragma once

#include "jit/ops/emission.hpp"

namespace spfft::jit {

// Between the spectrum X of n reals and the spectrum Z of the n / 2 complex numbers that they pack into. With
// a = Z[k] and b = Z[n/2 - k], X[k] is conj b + (1 - i w^k) / 2 * (a - conj b). The table holds that factor. Both the
// table and the constant carry the gain of the result.
struct Untangle {
  Factors factors{};
  Wide constant = 1;

  static void apply(auto& a, auto& b, const auto& operands) {
    const auto difference = a - b.conjugate();
    const auto product = difference.times(operands.factor());
    const auto first = b.conjugate() * operands.constant() + product;
    b = a.conjugate() * operands.constant() - product.conjugate();
    a = first;
  }
  bool operator==(const Untangle&) const = default;
};

// Only roots can be derived from a small table. With them, twice X[k] is (a + conj b) - i w^k (a - conj b).
struct UntangleByRoots {
  Factors factors{};

  [[nodiscard]] Input emit(const Emission& out, const Input& x) const {
    const Complex a = x(0);
    const Complex b = x(1).conjugate();
    const Complex sum = a + b;
    const Complex difference = a - b;
    const Complex turned = difference.times(out.lane_roots(factors, 1));
    const Complex odd = turned.times(out.entry(factors, 0)).quarter_turn(factors.direction);
    return listed({sum + odd, (sum - odd).conjugate()});
  }
  bool operator==(const UntangleByRoots&) const = default;
};

}  // namespace spfft::jit
