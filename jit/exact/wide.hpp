// Numbers of about 106 bits, each the sum of two doubles, for constants that are right to the last bit.
// The compiler's own wide type is no wider than a double on Apple's arm64 or under MSVC.
#pragma once

#include <cmath>
#include <cstdint>
#include <type_traits>

namespace spfft::jit {

using Count = std::int64_t;

struct Wide {
  double high;
  double low;  // what rounding took from `high`

  constexpr Wide(double value = 0, double rest = 0) : high(value), low(rest) {}

  static constexpr Wide sum(double a, double b) {
    const double high = a + b;
    const double from_b = high - a;
    return {high, (a - (high - from_b)) + (b - from_b)};
  }

  static constexpr Wide product(double a, double b) {
    const double high = a * b;
#ifdef FP_FAST_FMA  // the compiler might fuse the steps below, and spoil them
    if (!std::is_constant_evaluated()) return {high, std::fma(a, b, -high)};
#endif
    const auto leading_bits = [](double value) {
      const double shifted = value * (0x1p27 + 1);
      return shifted - (shifted - value);
    };
    const double a1 = leading_bits(a);
    const double b1 = leading_bits(b);
    return {high, ((a1 * b1 - high) + a1 * (b - b1) + (a - a1) * b1) + (a - a1) * (b - b1)};
  }

  constexpr Wide operator-() const { return {-high, -low}; }
  friend constexpr Wide operator+(Wide a, Wide b) { return sum(a.high, b.high).plus_small(a.low + b.low); }
  friend constexpr Wide operator-(Wide a, Wide b) { return a + -b; }
  friend constexpr Wide operator*(Wide a, Wide b) {
    return product(a.high, b.high).plus_small(a.high * b.low + a.low * b.high);
  }
  friend constexpr Wide operator/(Wide a, Wide b) {
    const double first = a.high / b.high;
    return sum(first, (a - b * first).high / b.high);
  }
  constexpr Wide& operator*=(Wide other) { return *this = *this * other; }
  constexpr bool operator==(const Wide&) const = default;

 private:
  [[nodiscard]] constexpr Wide plus_small(double small) const { return sum(high, low + small); }
};

// One step of Newton's method doubles the bits.
inline Wide square_root(Wide number) {
  const double rough = std::sqrt(number.high);
  return Wide::sum(rough, (number - Wide::product(rough, rough)).high / (2 * rough));
}

struct WideRoot {
  Wide re{1};
  Wide im{};

  constexpr WideRoot operator*(const WideRoot& other) const {
    return {re * other.re - im * other.im, re * other.im + im * other.re};
  }
};

// exp(-2 pi i k / n), for k from 0 to n, by Taylor's series within the nearest quarter turn.
constexpr WideRoot wide_root(std::int64_t k, std::int64_t n) {
  constexpr Wide kHalfPi{0x1.921fb54442d18p0, 0x1.1a62633145c07p-54};
  const std::int64_t quarters = (8 * k + n) / (2 * n);
  const Wide angle = kHalfPi * Wide{static_cast<double>(4 * k - quarters * n)} / static_cast<double>(n);
  WideRoot root;
  WideRoot term;
  const auto turn = [](WideRoot& number) { number = {number.im, -number.re}; };
  Wide size{1};
  for (int power = 1; size.high * size.high > 0x1p-210; ++power) {
    size = size * angle / power;
    turn(term);
    Wide& part = power % 2 == 0 ? root.re : root.im;
    part = part + (term.re.high + term.im.high > 0 ? size : -size);
  }
  for (std::int64_t done = 0; done < quarters; ++done) turn(root);
  return root;
}

}  // namespace spfft::jit
