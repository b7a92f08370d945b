#include "tests/support/reference.hpp"

#include <array>
#include <bit>
#include <numbers>
#include <random>
#include <utility>

namespace testing {
namespace {

// Each is a series, so a table is built from few of them.
Signal turns(std::size_t n, int sign) {
  Signal table(n, 1);
  for (std::size_t k = 1; k < n; ++k)
    table[k] = std::has_single_bit(k) ? turn(k, n, sign) : table[std::bit_floor(k)] * table[k - std::bit_floor(k)];
  return table;
}

Signal power_of_two(Signal x, int sign) {
  const std::size_t n = x.size();
  const Signal w = turns(n, sign);
  Signal y(n);
  for (std::size_t run = 1; run < n; run *= 2, x.swap(y)) {
    for (std::size_t at = 0; at < n / 2; ++at) {
      const std::size_t first = at - at % run;
      y[at + first] = x[at] + x[at + n / 2];
      y[at + first + run] = (x[at] - x[at + n / 2]) * w[first];
    }
  }
  return x;
}

struct Chirp {
  Signal turns;
  Signal gains;
};

// The latest is kept, since one size comes many times in a row.
const Chirp& chirp_of(std::size_t n, int sign) {
  thread_local std::pair<std::size_t, int> latest;
  thread_local Chirp chirp;
  if (std::exchange(latest, {n, sign}) == std::pair{n, sign}) return chirp;
  chirp.turns = turns(2 * n, sign);
  Signal taps(std::bit_ceil(2 * n));
  for (std::size_t j = 0; j < n; ++j) {
    taps[j] = taps[(taps.size() - j) % taps.size()] =
        chirp.turns[j * j % (2 * n)].conj().times(1 / static_cast<double>(taps.size()));
  }
  chirp.gains = power_of_two(std::move(taps), -1);
  return chirp;
}

// Each is a part of the sum of x[j] exp(2 pi i (j + a) (k + b) / m), where a and b are 0, 1/2 or 1.
Signal cosine_or_sine(const Signal& x, spfft_kind kind, bool orthonormal) {
  constexpr std::array<std::pair<std::size_t, std::size_t>, 8> kHalves{
      {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 2}, {1, 2}, {2, 1}, {1, 1}}};
  const auto [a, b] = kHalves[kind - SPFFT_DCT1];
  const std::size_t n = x.size();
  const auto m = static_cast<std::size_t>(logical_length(n, kind));
  const Signal w = turns(4 * m, 1);
  const Precise edge = orthonormal ? square_root(Precise(2)) : 1;
  // A point on an axis of symmetry has no mirror image.
  const auto is_single = [&](std::size_t at, std::size_t halves) { return (2 * at + halves) % m == 0; };
  Signal y(m);
  for (std::size_t j = 0; j < n; ++j) y[j] = w[2 * j * b % (4 * m)].times(x[j].re * (is_single(j, a) ? edge : 2));
  y = dft(y, 1);
  y.resize(n);
  for (std::size_t k = 0; k < n; ++k) {
    const Exact sum = y[k] * w[a * (2 * k + b) % (4 * m)];
    y[k] = (kind <= SPFFT_DCT4 ? sum.re : sum.im) / (is_single(k, b) ? edge : 1);
  }
  return y;
}

Signal half_complex_or_hartley(Signal x, spfft_kind kind) {
  const std::size_t n = x.size();
  for (std::size_t j = 0; j < n && kind == SPFFT_FROM_HALF_COMPLEX; ++j) {
    const Precise weighted = x[j].re * (2 * j % n == 0 ? 1 : 2);
    x[j] = 2 * j <= n ? Exact(weighted, 0) : Exact(0, -weighted);
  }
  Signal y = dft(x, 1);
  for (std::size_t k = 0; k < n; ++k) {
    y[k] = kind == SPFFT_HARTLEY ? y[k].re + y[k].im : kind == SPFFT_TO_HALF_COMPLEX && 2 * k > n ? y[k].im : y[k].re;
  }
  return y;
}

}  // namespace

// A sixteenth of the angle by the exponential's series, squared four times.
Exact turn(std::size_t k, std::size_t n, int sign) {
  const Precise pi = Precise(std::numbers::pi) + 1.2246467991473532e-16;
  const Precise angle = pi * static_cast<double>(k % n) / static_cast<double>(8 * n) * sign;
  Exact root = 1;
  for (int power = 20; power > 0; --power) root = Exact(1) + Exact(-root.im, root.re).times(angle / power);
  for (int squaring = 0; squaring < 4; ++squaring) root *= root;
  return root;
}

// By the series of the inverse hyperbolic tangent, for a power of two and what is left.
Precise precise_logarithm(double x) {
  const auto near_one = [](double number) {
    const Precise ratio = (Precise(number) - 1) / (Precise(number) + 1);
    Precise sum;
    for (int odd = 51; odd > 0; odd -= 2) sum = sum * ratio * ratio + Precise(2) / odd;
    return sum * ratio;
  };
  static const Precise of_two = near_one(2);
  const int exponent = std::ilogb(x) + (std::scalbn(x, -std::ilogb(x)) > 1.5 ? 1 : 0);
  return near_one(std::scalbn(x, -exponent)) + of_two * exponent;
}

Signal random_signal(std::size_t n, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<float> uniform(-1, 1);
  Signal x(n);
  for (Exact& value : x) value = {uniform(random), uniform(random)};
  return x;
}

Signal dft_by_definition(const Signal& x, int sign) {
  const Signal w = turns(x.size(), sign);
  Signal y(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    for (std::size_t j = 0; j < x.size(); ++j) y[k] += x[j] * w[j * k % x.size()];
  }
  return y;
}

Signal dft(const Signal& x, int sign) {
  const std::size_t n = x.size();
  if (std::has_single_bit(n)) return power_of_two(x, sign);
  if (n < 64) return dft_by_definition(x, sign);
  const auto& [w, gains] = chirp_of(n, sign);
  Signal y(gains.size());
  for (std::size_t j = 0; j < n; ++j) y[j] = x[j] * w[j * j % (2 * n)];
  y = power_of_two(std::move(y), -1);
  for (std::size_t k = 0; k < y.size(); ++k) y[k] *= gains[k];
  y = power_of_two(std::move(y), 1);
  y.resize(n);
  for (std::size_t k = 0; k < n; ++k) y[k] *= w[k * k % (2 * n)];
  return y;
}

double logical_length(std::size_t n, spfft_kind kind) {
  return static_cast<double>(kind == SPFFT_DCT1   ? 2 * n - 2
                             : kind == SPFFT_DST1 ? 2 * n + 2
                             : kind <= SPFFT_DST4 ? 2 * n
                                                  : n);
}

Signal real_to_real_by_definition(const Signal& x, spfft_kind kind, bool orthonormal) {
  const std::size_t n = x.size();
  // Every angle is a whole number of these steps.
  const auto steps = 4 * static_cast<std::size_t>(logical_length(n, kind));
  const Signal w = turns(steps, 1);
  const auto cosine = [&](std::size_t at) { return w[at % steps].re; };
  const auto sine = [&](std::size_t at) { return w[at % steps].im; };
  const Precise edge = orthonormal ? square_root(Precise(2)) : 1;
  const auto weight = [&](std::size_t j, std::size_t k) -> Precise {
    const auto is_end = [&](std::size_t at) { return at == 0 || at == n - 1; };
    switch (kind) {
      case SPFFT_DCT1: return (is_end(j) ? edge : 2) * cosine(4 * j * k) / (is_end(k) ? edge : 1);
      case SPFFT_DCT2: return 2 * cosine(2 * (2 * j + 1) * k) / (k == 0 ? edge : 1);
      case SPFFT_DCT3: return (j == 0 ? edge : 2) * cosine(2 * j * (2 * k + 1));
      case SPFFT_DCT4: return 2 * cosine((2 * j + 1) * (2 * k + 1));
      case SPFFT_DST1: return 2 * sine(4 * (j + 1) * (k + 1));
      case SPFFT_DST2: return 2 * sine(2 * (2 * j + 1) * (k + 1)) / (k == n - 1 ? edge : 1);
      case SPFFT_DST3: return (j == n - 1 ? edge : 2) * sine(2 * (j + 1) * (2 * k + 1));
      case SPFFT_DST4: return 2 * sine((2 * j + 1) * (2 * k + 1));
      case SPFFT_TO_HALF_COMPLEX: return 2 * k <= n ? cosine(4 * j * k) : sine(4 * j * k);
      case SPFFT_FROM_HALF_COMPLEX:
        return (2 * j % n == 0 ? 1 : 2) * (2 * j <= n ? cosine(4 * j * k) : sine(4 * j * k));
      case SPFFT_HARTLEY: break;
    }
    return cosine(4 * j * k) + sine(4 * j * k);
  };
  Signal y(n);
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t j = 0; j < n; ++j) y[k].re = y[k].re + x[j].re * weight(j, k);
  }
  return y;
}

Signal real_to_real(const Signal& x, spfft_kind kind, bool orthonormal) {
  const std::size_t n = x.size();
  if (n < 32) return real_to_real_by_definition(x, kind, orthonormal);
  return kind <= SPFFT_DST4 ? cosine_or_sine(x, kind, orthonormal) : half_complex_or_hartley(x, kind);
}

Signal convolution(const Signal& x, const Signal& kernel, spfft_job job) {
  Signal product = dft(x, -1);
  const Signal spectrum = dft(kernel, -1);
  for (std::size_t k = 0; k < x.size(); ++k)
    product[k] *= (job == SPFFT_CONVOLVE ? spectrum[k] : spectrum[k].conj()).over(static_cast<double>(x.size()));
  return dft(product, 1);
}

double norm_of(const Signal& x) {
  double sum = 0;
  for (const Exact value : x) sum += value.norm();
  return std::sqrt(sum);
}

double relative_error(const Signal& actual, const Signal& expected) {
  double error = 0;
  for (std::size_t at = 0; at < expected.size(); ++at) error += (actual.at(at) - expected[at]).norm();
  return std::isnan(error) ? INFINITY : error == 0 ? 0 : std::sqrt(error) / norm_of(expected);
}

}  // namespace testing
