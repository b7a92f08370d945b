// Small transforms of scalars, in double precision.
#pragma once

#include "src/problem/problem.hpp"

namespace spfft::portable {

// Not std::complex, whose product takes a slow path for infinities and whose arrays start zeroed.
struct Point {
  double re;
  double im;

  Point operator+(Point other) const { return {re + other.re, im + other.im}; }
  Point operator-(Point other) const { return {re - other.re, im - other.im}; }
  Point operator*(Point other) const { return {re * other.re - im * other.im, re * other.im + im * other.re}; }
  Point operator*(double factor) const { return {re * factor, im * factor}; }
  [[nodiscard]] Point conjugate() const { return {re, -im}; }
  [[nodiscard]] Point going(Direction direction) const { return direction == Direction::Forward ? *this : conjugate(); }
  [[nodiscard]] Point quarter_turn(Direction direction) const { return *this * Point{0, -1}.going(direction); }
};

// The roots of unity of any divisor of a radix.
struct Turns {
  std::span<const std::complex<double>> forward;  // those of the radix
  Direction direction;

  [[nodiscard]] Point operator()(int n, int k) const {
    const std::complex<double> root =
        forward[forward.size() / static_cast<std::size_t>(n) * static_cast<std::size_t>(k)];
    return Point{root.real(), root.imag()}.going(direction);
  }
};

void odd_butterfly(int n, const Point* x, Count stride, Point* y, const Turns& turns);

// Radix-2 stages that twiddle before they add; `twiddle(n, k)` serves the stage of n points.
template <class Twiddle, class Odd>
void stages_in_time(int n, const Point* x, Count stride, Point* y, const Twiddle& twiddle, const Odd& odd_size) {
  if (n % 2 != 0) return odd_size(n, x, stride, y);
  const int half = n / 2;
  if (half == 1) {
    y[0] = x[0];
    y[1] = x[stride];
  } else {
    stages_in_time(half, x, 2 * stride, y, twiddle, odd_size);
    stages_in_time(half, x + stride, 2 * stride, y + half, twiddle, odd_size);
  }
  for (int k = 0; k < half; ++k) {
    const Point product = twiddle(n, k, y[k + half]);
    y[k + half] = y[k] - product;
    y[k] = y[k] + product;
  }
}

template <class Twiddle>
void stages_in_frequency(int n, Point* x, Point* y, Count stride, const Twiddle& twiddle) {
  if (n == 1) {
    *y = *x;
    return;
  }
  const int half = n / 2;
  for (int k = 0; k < half; ++k) {
    const Point difference = x[k] - x[k + half];
    x[k] = x[k] + x[k + half];
    x[k + half] = twiddle(n, k, difference);
  }
  stages_in_frequency(half, x, y, 2 * stride, twiddle);
  stages_in_frequency(half, x + half, y + stride, 2 * stride, twiddle);
}

}  // namespace spfft::portable
