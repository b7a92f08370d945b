#include "src/portable/butterflies.hpp"

namespace spfft::portable {
namespace {

// Points j and n - j share a cosine and a sine. A constant cancels exactly for 3 and 5 points.
void prime_butterfly(int n, const Point* x, Count stride, Point* y, Count y_stride, const Turns& turns) {
  std::array<Point, jit::kMaxRadix / 2> sums;
  std::array<Point, jit::kMaxRadix / 2> differences;
  const Point first = x[0];
  Point total{0, 0};
  for (int j = 1; j <= n / 2; ++j) {
    sums[j] = x[j * stride] + x[(n - j) * stride];
    differences[j] = x[j * stride] - x[(n - j) * stride];
    total = total + sums[j];
  }
  y[0] = first + total;
  for (int k = 1; k <= n / 2; ++k) {
    Point cosines{0, 0};
    Point sines{0, 0};
    for (int j = 1; j <= n / 2; ++j) {
      const Point root = turns(n, j * k % n);
      cosines = cosines + sums[j] * root.re;
      sines = sines + differences[j] * root.im;
    }
    if (n == 5) cosines = total * -0.25 + (sums[1] - sums[2]) * (turns(n, k).re + 0.25);
    const Point turned{-sines.im, sines.re};
    y[k * y_stride] = first + cosines + turned;
    y[(n - k) * y_stride] = first + cosines - turned;
  }
}

}  // namespace

void odd_butterfly(int n, const Point* x, Count stride, Point* y, const Turns& turns) {
  int prime = std::min(n, 3);
  while (n % prime != 0) prime += 2;
  if (prime == n) return prime_butterfly(n, x, stride, y, 1, turns);
  const Count inner = n / prime;
  for (int row = 0; row < prime; ++row)
    odd_butterfly(n / prime, x + row * stride, prime * stride, y + row * inner, turns);
  for (int k = 0; k < inner; ++k) {
    for (int row = 1; row < prime && k > 0; ++row) y[row * inner + k] = y[row * inner + k] * turns(n, row * k);
    prime_butterfly(prime, y + k, inner, y + k, inner, turns);
  }
}

}  // namespace spfft::portable
