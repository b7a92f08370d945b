#include "src/planner/quick_radices.hpp"

namespace spfft {
namespace {

bool twiddles_in_registers(Count radix, const jit::Kit& kit) {
  return radix <= kit.largest_radix &&
         kit.butterflies[radix][jit::Twiddling::Before][jit::Layout::Split][jit::Layout::Split] != nullptr;
}

}  // namespace

// Large primes go first, where their tables are smallest. The rest take as few passes as they can, of even sizes.
int next_radix(Count left, const jit::Kit& kit) {
  if (const Count prime = largest_prime(left); prime > 7) return static_cast<int>(prime);
  if (twiddles_in_registers(left, kit)) return static_cast<int>(left);
  const auto size = static_cast<int>(left);
  for (int radix = 3; size <= 256 && radix <= kit.largest_radix; ++radix) {
    if (2 * radix * radix >= size && size % radix == 0 && twiddles_in_registers(radix, kit) &&
        twiddles_in_registers(size / radix, kit))
      return radix;
  }
  const int twos = std::countr_zero(static_cast<unsigned>(size));
  for (const int odd : {9, 7, 5, 3}) {
    if (size % odd != 0) continue;
    return twos % 3 == 1 && twiddles_in_registers(2 * odd, kit) ? 2 * odd : odd;
  }
  return twos % 3 == 0 ? 8 : twos % 3 == 1 && kit.largest_radix >= 16 ? 16 : 4;
}

int first_radix_across(Count n, const jit::Kit& kit) {
  return n <= jit::kMostUnrolledRadix ? static_cast<int>(n) : next_radix(n, kit);
}

double butterfly_trips(int radix) {
  return radix > jit::kMostUnrolledRadix || (radix > 7 && is_prime(radix))
             ? 0.3 * radix
             : 0.5 * std::bit_width(static_cast<unsigned>(radix - 1));
}

double later_trips(Count left, const jit::Kit& kit) {
  double trips = 0;
  for (int radix = 1; left > 1; left /= radix) {
    radix = next_radix(left, kit);
    trips += (twiddles_in_registers(radix, kit) ? 1.5 : 2.5) + butterfly_trips(radix);
  }
  return trips;
}

}  // namespace spfft
