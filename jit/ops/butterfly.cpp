#include "jit/ops/butterfly.hpp"

#include <numeric>

namespace spfft::jit {
namespace {

WideRoot root(int k, int n, Direction direction) { return unit_root(direction == Direction::Forward ? k : -k, n); }

// Every `step`th point of n, from `first` on, wrapping around.
Input decimated(const Input& input, int n, int first, int step) {
  return [&input, n, first, step](int point) { return input((first + point * step) % n); };
}

// a cos + b sin, and b cos - a sin. Where an FMA loses its addend, the second comes from the first
// (a lifting step), which leaves nothing to copy.
std::array<Complex, 2> rotation(const Complex& a, const Complex& b, WideRoot w) {
  const Wide cosine = w.re;
  const Wide sine = w.im;
  if (!a.addends_are_lost() || sine == 0 || sine == cosine) return {a * cosine + b * sine, b * cosine - a * sine};
  if (cosine.high > sine.high) {
    const Complex first = (a * cosine).absorbing(b * sine);
    return {first, b.absorbing(first * -sine) * (1 / cosine)};
  }
  const Complex second = (a * -sine).absorbing(b * cosine);
  return {b.absorbing(second * -cosine) * (1 / sine), second};
}

enum class Results : std::uint8_t {
  Plain,
  Scaled,  // they are multiplied by constants anyway, so each may carry a factor for free
  Stored   // each leaves for memory at once, after which its register can become another
};

// Conjugate-pair split radix, written so that interleaved arithmetic swaps lanes once for four points. Stored results
// leave in groups of `together` neighbours.
Points split_radix(int n, const Input& input, Direction direction, Results results, int together = 1) {
  if (n <= 2) return butterfly(n, input, direction);
  Points y =
      split_radix(n / 2, decimated(input, n, 0, 2), direction, results == Results::Stored ? Results::Plain : results);
  const Points up = split_radix(n / 4, decimated(input, n, 1, 4), direction, Results::Scaled);
  const Points down = split_radix(n / 4, decimated(input, n, n - 1, 4), direction, Results::Scaled);
  y.resize(n, y[0]);
  std::vector<std::pair<int, Complex>> waiting;  // until the results that they are derived from have left
  for (int k = 0; k < n / 4; ++k) {
    const Complex sum = up[k] + down[k];
    const std::array odd = rotation(sum, (up[k] - down[k]).quarter_turn(direction), unit_root(-k, n));
    for (int half = 0; half < 2; ++half) {
      const int at = k + half * n / 4;
      const bool loses_addend = (k != 0 || (half == 1 && sum.turns_by_fma())) && sum.addends_are_lost();
      if (results == Results::Scaled && loses_addend) {
        y[at] = y[at].absorbing(odd[half]);
        y[at + n / 2] = (odd[half] * -2).absorbing(y[at]);
      } else if (results == Results::Stored && loses_addend && together <= n / 4) {
        y[at] = y[at].absorbing(odd[half]);
        waiting.emplace_back(at, odd[half]);
      } else {
        y[at + n / 2] = y[at] - odd[half];
        y[at] = y[at] + odd[half];
      }
      if ((k + 1) % together != 0 || (together > 1 && half == 0)) continue;
      for (const auto& [first, part] : waiting) y[first + n / 2] = y[first].absorbing(part * -2);
      waiting.clear();
    }
  }
  return y;
}

// The two cosine sums of five points, as -1/4 of their sum and a multiple of their difference. It costs no more,
// and a constant cancels exactly.
Points cosines_of_five(const Complex& first, const Points& sums) {
  const Complex total = sums[0] + sums[1];
  const Complex spread = (sums[0] - sums[1]) * (square_root(5) / 4);
  const Complex all = first + total;
  const Complex middle = first + total * -0.25;
  return {all, middle + spread, middle - spread};
}

// Points j and n - j share a cosine and a sine, which halves the work of the definition.
Points odd_prime(int n, const Input& input, Direction direction) {
  Points sums;
  Points differences;
  std::vector<WideRoot> roots(n);
  for (int j = 1; j <= n / 2; ++j) {
    const Complex a = input(j);
    const Complex b = input(n - j);
    sums.push_back(a + b);
    differences.push_back(a - b);
    roots[j] = unit_root(-j, n);
    roots[n - j] = {roots[j].re, -roots[j].im};
  }
  const Complex first = input(0);
  Points y(n, first);
  const Points five = n == 5 ? cosines_of_five(first, sums) : Points{};
  for (int k = 1; k <= n / 2; ++k) {
    Complex cosines = n == 5 ? five[k] : first;
    Complex sines = first * 0;
    for (int j = 1; j <= n / 2; ++j) {
      if (n != 5) cosines = cosines + sums[j - 1] * roots[j * k % n].re;
      sines = sines + differences[j - 1] * roots[j * k % n].im;
    }
    y[k] = cosines + sines.quarter_turn(direction);
    y[n - k] = cosines - sines.quarter_turn(direction);
  }
  y[0] = n == 5 ? five[0] : std::accumulate(sums.begin(), sums.end(), first);
  return y;
}

enum class Split : std::uint8_t { PrimeFactor, CooleyTukey };

// n = inner * outer. Coprime factors need no twiddles.
Points two_factors(int inner, int outer, Split split, const Input& input, Direction direction) {
  const int n = inner * outer;
  const bool coprime = split == Split::PrimeFactor;
  std::vector<Points> rows;
  rows.reserve(outer);
  for (int row = 0; row < outer; ++row) {
    rows.push_back(butterfly(inner, decimated(input, n, coprime ? row * inner : row, outer), direction));
  }
  Points y(n, rows[0][0]);
  for (int k = 0; k < inner; ++k) {
    const auto twiddled = [&](int row) {
      return coprime ? rows[row][k] : rows[row][k].times(root(row * k, n, direction));
    };
    const Points column = butterfly(outer, twiddled, direction);
    for (int at = k; at < n; at += inner) y[at] = column[coprime ? at % outer : at / inner];
  }
  return y;
}

// The table holds the first quarter turn of each stage's twiddles; the second follows by rotation.
struct StageEntry {
  int entry;
  bool turned;
};

StageEntry stage_entry(int n, int k) {
  return n == 2 ? StageEntry{0, false} : StageEntry{n / 4 + k % (n / 4), k >= n / 4};
}

}  // namespace

Points butterfly(int radix, const Input& input, Direction direction) {
  if (radix == 1) return {input(0)};
  if (radix == 2) {
    const Complex a = input(0);
    const Complex b = input(1);
    return {a + b, a - b};
  }
  if (is_power_of_two(radix)) return split_radix(radix, input, direction, Results::Plain);
  const auto prime = static_cast<int>(prime_factors(radix).front());
  if (prime == radix) return odd_prime(radix, input, direction);
  int power = prime;
  while (radix / power % prime == 0) power *= prime;
  if (power == radix) return two_factors(radix / prime, prime, Split::CooleyTukey, input, direction);
  return two_factors(radix / power, power, Split::PrimeFactor, input, direction);
}

Points stored_butterfly(int radix, const Input& input, Direction direction, int together) {
  return is_power_of_two(radix) ? split_radix(radix, input, direction, Results::Stored, together)
                                : butterfly(radix, input, direction);
}

Points fused_in_time(int radix, const Input& input, const StageTwiddle& twiddle, Direction direction) {
  if (radix == 1) return {input(0)};
  Points y = fused_in_time(radix / 2, decimated(input, radix, 0, 2), twiddle, direction);
  const Points odd = fused_in_time(radix / 2, decimated(input, radix, 1, 2), twiddle, direction);
  y.resize(radix, y[0]);
  for (int k = 0; k < radix / 2; ++k) {
    const Complex even = y[k];
    if (twiddle) {  // the six-FMA butterfly
      const auto [entry, turned] = stage_entry(radix, k);
      y[k] = even.plus_product(turned ? odd[k].quarter_turn(direction) : odd[k], twiddle(entry));
      y[k + radix / 2] = even * 2 - y[k];
    } else {
      const Complex product = odd[k].times(root(k, radix, direction));
      y[k] = even + product;
      y[k + radix / 2] = even - product;
    }
  }
  return y;
}

Points fused_in_frequency(const Points& x, const StageTwiddle& twiddle, Direction direction) {
  const auto radix = static_cast<int>(x.size());
  if (radix == 1) return x;
  std::array<Points, 2> halves;
  for (int k = 0; k < radix / 2; ++k) {
    const auto [entry, turned] = stage_entry(radix, k);
    halves[0].push_back(x[k] + x[k + radix / 2]);
    const Complex difference = (x[k] - x[k + radix / 2]).times(twiddle(entry));
    halves[1].push_back(turned ? difference.quarter_turn(direction) : difference);
  }
  for (Points& half : halves) half = fused_in_frequency(half, twiddle, direction);
  Points y;
  y.reserve(radix);
  for (int point = 0; point < radix; ++point) y.push_back(halves[point % 2][point / 2]);
  return y;
}

}  // namespace spfft::jit
