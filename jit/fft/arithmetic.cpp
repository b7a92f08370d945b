#include "jit/fft/arithmetic.hpp"

#include <cmath>
#include <numbers>

namespace spfft::jit {

std::vector<Count> prime_factors(Count n) {
  std::vector<Count> factors;
  for (Count prime = 2; prime * prime <= n; prime += prime == 2 ? 1 : 2) {
    for (; n % prime == 0; n /= prime) factors.push_back(prime);
  }
  if (n > 1) factors.push_back(n);
  return factors;
}

Count reverse_digits(Count index, std::span<const Count> digits) {
  Count reversed = 0;
  for (const Count digit : digits) {
    reversed = reversed * digit + index % digit;
    index /= digit;
  }
  return reversed;
}

Exact unit_root(Count k, Count n) {
  const Count quarters = 4 * ((k % n + n) % n);
  const Count inside = quarters % n;
  const bool upper = 2 * inside > n;
  const long double angle = std::numbers::pi_v<long double> / 2 *
                            (static_cast<long double>(upper ? n - inside : inside) / static_cast<long double>(n));
  long double cosine = std::cos(angle);
  long double sine = 2 * inside == n ? cosine : std::sin(angle);
  if (upper) std::swap(cosine, sine);
  switch (quarters / n) {
    case 0: return {cosine, -sine};
    case 1: return {-sine, -cosine};
    case 2: return {-cosine, sine};
    default: return {sine, cosine};
  }
}

}  // namespace spfft::jit
