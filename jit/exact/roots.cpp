#include "jit/exact/roots.hpp"

#include <algorithm>
#include <span>

namespace spfft::jit {

Roots::Roots(Count order) : order_(order) {
  // A fine root must be small, or its rounding would count.
  constexpr Count kFewestCoarse = 32;
  while ((order >> (shift_ + 1)) >= std::max(kFewestCoarse, Count{2} << shift_)) ++shift_;
  // What should be 0 comes out near 2^-100, and its products would be denormal.
  const auto cleaned = [](Wide part) { return std::abs(part.high) < 0x1p-70 ? Wide{} : part; };
  const WideRoot first = wide_root(1, order);
  WideRoot step;
  fine_.resize(Count{1} << shift_);
  for (Number& fine : fine_) {
    fine = {(step.re - 1).high, step.im.high};
    step = step * first;
  }
  coarse_.resize(((order - 1) >> shift_) + 1);
  // Where the coarse roots are spaced evenly round the circle, all but the first quarter follow by turning.
  const std::size_t computed = order % (Count{4} << shift_) == 0 ? coarse_.size() / 4 : coarse_.size();
  WideRoot root;
  for (Coarse& coarse : std::span(coarse_).first(computed)) {
    const Wide re = cleaned(root.re);
    const Wide im = cleaned(root.im);
    coarse = {{re.high, im.high}, {re.low, im.low}};
    root = root * step;
  }
  const auto turned = [](Number number) { return Number(number.imag(), -number.real()); };
  for (std::size_t at = computed; at < coarse_.size(); ++at)
    coarse_[at] = {turned(coarse_[at - computed].high), turned(coarse_[at - computed].low)};
}

}  // namespace spfft::jit
