#pragma once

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

}  // namespace spfft::jit
