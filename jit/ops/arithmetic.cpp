#include "jit/ops/arithmetic.hpp"

#include <utility>

namespace spfft::jit {
namespace {

// Butterflies ask for these again and again, and a series is slow.
constexpr Count kListedOrder = 64;
constexpr auto kFirstOctant = [] {
  std::array<WideRoot, kListedOrder / 8 + 1> roots;
  for (Count k = 0; k < std::ssize(roots); ++k) roots[k] = wide_root(k, kListedOrder);
  return roots;
}();

WideRoot octant_root(Count k, Count n) {
  return k * kListedOrder % n == 0 ? kFirstOctant[k * kListedOrder / n] : wide_root(k, n);
}

}  // namespace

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

WideRoot unit_root(Count k, Count n) {
  const Count quarters = 4 * ((k % n + n) % n);
  const Count inside = quarters % n;
  const bool upper = 2 * inside > n;
  const WideRoot root = octant_root(upper ? n - inside : inside, 4 * n);
  Wide cosine = root.re;
  Wide sine = 2 * inside == n ? cosine : -root.im;
  if (upper) std::swap(cosine, sine);
  switch (quarters / n) {
    case 0: return {cosine, -sine};
    case 1: return {-sine, -cosine};
    case 2: return {-cosine, sine};
    default: return {sine, cosine};
  }
}

}  // namespace spfft::jit
