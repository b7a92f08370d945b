#pragma once

#include <cmath>
#include <complex>
#include <vector>

#include "jit/exact/wide.hpp"

namespace spfft::jit {

using Number = std::complex<double>;

// exp(-2 pi i k / order) for any k, right to about half a unit in the last place, from two short tables.
class Roots {
 public:
  explicit Roots(Count order);

  [[nodiscard]] Count order() const { return order_; }
  [[nodiscard]] Number operator()(Count k) const {
    if (k >= order_) k %= order_;
    const Coarse& root = coarse_[k >> shift_];
    const Number& step = fine_[k & ((Count{1} << shift_) - 1)];
    return {root.high.real() + (root.low.real() + (root.high.real() * step.real() - root.high.imag() * step.imag())),
            root.high.imag() + (root.low.imag() + (root.high.real() * step.imag() + root.high.imag() * step.real()))};
  }

  // The same, but with a true zero at each quarter turn. A sum that must come out real depends on that.
  [[nodiscard]] Number with_true_zeros(Count k) const {
    const Number root = (*this)(k);
    return 4 * k % order_ != 0 ? root : Number(std::round(root.real()), std::round(root.imag()));
  }

 private:
  struct Coarse {
    Number high;
    Number low;  // what rounding took from `high`
  };

  Count order_;
  int shift_ = 0;
  std::vector<Coarse> coarse_;
  std::vector<Number> fine_;  // each less 1, so that its rounding error is tiny
};

// Calls `visit(i, i * i % (2 * n))` for i up to n / 2, without dividing. The rest of a chirp mirrors that half.
template <class Visit>
void for_each_chirp_exponent(Count n, Visit visit) {
  for (Count at = 0, square = 0; at <= n / 2; ++at) {
    visit(at, square);
    square += 2 * at + 1;
    square -= square < 2 * n ? 0 : 2 * n;
  }
}

}  // namespace spfft::jit
