// Small transforms for either kind of complex vector. `in(j)` is called once, when point j is first needed, and
// `out(k, value)` as soon as bin k is ready, which keeps few values alive.
#pragma once

#include <numeric>

#include "jit/exact/wide.hpp"
#include "jit/preassembled/vectors.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// NOLINTBEGIN(modernize-avoid-c-arrays): see vectors.hpp

template <int kN>
struct Circle {
  double cosine[kN]{};
  double sine[kN]{};

  constexpr Circle() {
    for (int k = 0; k < kN; ++k) {
      const WideRoot root = wide_root(k, kN);
      cosine[k] = root.re.high;
      sine[k] = -root.im.high;
    }
  }
};

template <int kN>
constexpr Circle<kN> kCircle;

// x w_n^k.
template <int kN, class Point>
Point rotated(const Point& x, int k) {
  using Scalar = typename Point::Scalar;
  const auto cosine = static_cast<Scalar>(kCircle<kN>.cosine[k]);
  if (k == 0) return x;
  if (4 * k == kN) return x.turned();
  if (8 * k == kN) return (x + x.turned()) * cosine;
  if (8 * k == 3 * kN) return (x - x.turned()) * cosine;
  return x * cosine + x.turned(static_cast<Scalar>(kCircle<kN>.sine[k]));
}

// Points j and n - j share a cosine and a sine. A constant cancels exactly for 3 and 5 points.
template <int kN, class In, class Out>
void odd_prime_butterfly(In in, Out out) {
  using Point = decltype(in(0));
  using Scalar = typename Point::Scalar;
  constexpr int kHalf = kN / 2;
  Point sums[kHalf];
  Point differences[kHalf];
  SPFFT_UNROLLED for (int j = 0; j < kHalf; ++j) {
    const Point a = in(1 + j);
    const Point b = in(kN - 1 - j);
    sums[j] = a + b;
    differences[j] = a - b;
  }
  Point total = sums[0];
  SPFFT_UNROLLED for (int j = 1; j < kHalf; ++j) total = total + sums[j];
  const Point origin = in(0);
  out(0, origin + total);
  SPFFT_UNROLLED for (int k = 1; k <= kHalf; ++k) {
    const auto cosine = [&](int j) { return static_cast<Scalar>(kCircle<kN>.cosine[(j + 1) * k % kN]); };
    const auto sine = [&](int j) { return static_cast<Scalar>(kCircle<kN>.sine[(j + 1) * k % kN]); };
    Point even = origin;
    SPFFT_UNROLLED for (int j = 0; j < kHalf; ++j) even = even + sums[j] * cosine(j);
    if constexpr (kN == 5)
      even = origin + total * Scalar{-0.25} + (sums[0] - sums[1]) * static_cast<Scalar>(kCircle<kN>.cosine[k] + 0.25);
    Point odd = differences[0] * sine(0);
    SPFFT_UNROLLED for (int j = 1; j < kHalf; ++j) odd = odd + differences[j] * sine(j);
    out(k, even + odd.turned());
    out(kN - k, even - odd.turned());
  }
}

// The radix of the second of two steps; 1 for a prime.
constexpr int outer_radix(int n) {
  if (n > 8 && n % 4 == 0) return 4;
  for (int factor = 2; factor < n; ++factor) {
    if (n % factor == 0) return factor;
  }
  return 1;
}

template <int kN, class In, class Out>
void butterfly(In in, Out out);

// Coprime factors need no twiddles.
template <int kInner, int kOuter, class In, class Out>
void two_step_butterfly(In in, Out out) {
  using Point = decltype(in(0));
  constexpr int kN = kInner * kOuter;
  constexpr bool kCoprime = std::gcd(kInner, kOuter) == 1;
  Point rows[kOuter][kInner];
  SPFFT_UNROLLED for (int row = 0; row < kOuter; ++row) {
    butterfly<kInner>([&](int j) { return in((row * (kCoprime ? kInner : 1) + j * kOuter) % kN); },
                      [&](int k, const Point& value) { rows[row][k] = value; });
  }
  SPFFT_UNROLLED for (int k = 0; k < kInner; ++k) {
    Point column[kOuter];
    butterfly<kOuter>([&](int row) { return kCoprime ? rows[row][k] : rotated<kN>(rows[row][k], row * k); },
                      [&](int at, const Point& value) { column[at] = value; });
    SPFFT_UNROLLED for (int at = 0; at < kOuter; ++at)
        out(k + at * kInner, column[kCoprime ? (k + at * kInner) % kOuter : at]);
  }
}

template <int kN, class In, class Out>
void butterfly(In in, Out out) {
  if constexpr (kN == 1) {
    out(0, in(0));
  } else if constexpr (kN == 2) {
    const auto a = in(0);
    const auto b = in(1);
    out(0, a + b);
    out(1, a - b);
  } else if constexpr (outer_radix(kN) == 1) {
    odd_prime_butterfly<kN>(in, out);
  } else {
    two_step_butterfly<kN / outer_radix(kN), outer_radix(kN)>(in, out);
  }
}

// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace
}  // namespace spfft::jit
