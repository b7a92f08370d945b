#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

// The natural logarithm of the real part, or of the smallest normal number if that is larger. An infinity or a NaN
// stays.
//
// With x = 2^e (1 + f), where 1 + f lies between the roots of 1/2 and 2, and s = f / (2 + f):
//
//   ln x = e ln 2 + 2 artanh s = e ln 2 + f - s (f - 2/3 s^2 - 2/5 s^4 - ...).
//
// In that form the rounding of s reaches only the smaller term.
struct Logarithm {
  static constexpr std::string_view kName = "log";
  static constexpr bool kGivesReals = true;

  struct Format {
    int fraction_bits;
    std::uint64_t one;        // its bits
    std::uint64_t half_root;  // those of the root of 1/2
    double largest;
    int terms;  // of the series, until they fall below a quarter of the last place
  };
  static constexpr Format kSingle{23, 0x3F800000, 0x3F3504F3, 0x1.FFFFFEp127, 4};
  static constexpr Format kDouble{52, 0x3FF0000000000000, 0x3FE6A09E667F3BCD, 0x1.FFFFFFFFFFFFFp1023, 9};

  static auto of(const auto& given) {
    const auto [fraction_bits, one, half_root, largest, terms] = given.is_single() ? kSingle : kDouble;
    const std::uint64_t unit = std::uint64_t{1} << fraction_bits;
    const auto x = given.all(given.smallest_normal()).max(given);
    const auto moved = x.plus_bits(one - half_root);
    const auto mantissa = moved.masked(unit - 1).plus_bits(half_root);
    // In the low bits of the number `unit`, the biased exponent counts ones.
    const auto biased = moved.shifted_right(fraction_bits).plus_bits(one + unit * static_cast<unsigned>(fraction_bits));
    const auto e = biased.max(x - x.all(largest)) - x.all(static_cast<double>(unit + (one >> fraction_bits)));
    const auto f = mantissa - x.all(1);
    const auto s = f / (mantissa + x.all(1));
    const auto square = s * s;
    auto series = x.all(2.0 / (2 * terms + 1));
    _Pragma("GCC unroll 8") for (int term = terms - 1; term > 0; --term) {
      series = x.all(2.0 / (2 * term + 1)).plus_product(series, square);
    }
    return f.minus_product(s, f.minus_product(series, square)).plus_product(e, x.all(0x1.62E42FEFA39EFp-1));
  }

  static auto apply(const auto& x, const auto& /*operands*/) {
    const auto [re, im] = x.parts();
    return x.with_real(of(re));
  }
  bool operator==(const Logarithm&) const = default;
};

}  // namespace spfft::jit
