#include "src/preassembled/recipe.hpp"

#include <bit>

#include "jit/ops/arithmetic.hpp"
#include "src/algorithms/transform.hpp"

namespace spfft::preassembled {
namespace {

constexpr double kCallOperations = 40;
constexpr Count kCrowdingBytes = 2048;
constexpr Count kLongestInterleavedBytes = 6 << 10;

// On whole complex numbers, as jit/preassembled/butterflies.hpp derives them.
constexpr auto kButterflyOperations = [] {
  std::array<int, jit::kMostRadix + 1> table{0, 0, 2};
  for (int n = 3; n < std::ssize(table); ++n) {
    int prime = 2;
    while (n % prime != 0) ++prime;
    const int rest = n / prime;
    table[n] =
        rest == 1 ? n / 2 * (4 + n) : prime * table[rest] + rest * table[prime] + (rest % prime == 0 ? n / 4 : 0);
  }
  return table;
}();

bool is_unrolled(const jit::Kit& kit, Count radix) {
  return radix <= jit::kMostFirstRadix && kit.last[radix] != nullptr;
}

// For each block of Mid.
double later_operations(const jit::Kit& kit, int radix) {
  const double vectors = kit.is_split() ? 2 : 1;
  if (!is_unrolled(kit, radix)) return 13 * vectors + (kit.is_split() ? 1.75 : 1.15) * radix;
  const double twiddling = (kit.is_split() ? 5 : 3) * (radix - 1);
  return vectors * (radix > (kit.is_split() ? 8 : 12) ? 3.5 : 2) +
         (vectors * kButterflyOperations[radix] + twiddling + 4) / radix;
}

// Adds passes until they multiply to n more: the odd ones first, since they have the most twiddles, and eights last.
void add_later_radices(Count n, Radices& radices) {
  const auto add = [&](Count radix) { radices.values[radices.count++] = static_cast<std::uint8_t>(radix); };
  if (is_unrolled(*radices.kit, n)) return add(n);
  for (Count radix = 3; n <= 256 && radix <= jit::kMostFirstRadix; ++radix) {
    const bool is_even_split = 2 * radix * radix >= n && n % radix == 0;
    if (is_even_split && is_unrolled(*radices.kit, radix) && is_unrolled(*radices.kit, n / radix)) {
      add(radix);
      return add(n / radix);
    }
  }
  int twos = std::countr_zero(static_cast<std::uint64_t>(n));
  n >>= twos;
  for (; n % 9 == 0; n /= 9) add(9);
  for (Count prime = 3; n > 1; prime += 2) {
    for (; n % prime == 0; n /= prime) {
      const bool takes_a_two = twos % 3 == 1 && is_unrolled(*radices.kit, 2 * prime);
      twos -= takes_a_two ? 1 : 0;
      add(takes_a_two ? 2 * prime : prime);
    }
  }
  if (twos == 1) add(2);
  for (; twos > 1 && twos % 3 != 0; twos -= 2) add(4);
  for (; twos >= 3; twos -= 3) add(8);
}

void add_later_costs(Radices& radices, Count blocks) {
  for (const int radix : radices.all().subspan(1))
    radices.cost += kCallOperations + static_cast<double>(blocks) * later_operations(*radices.kit, radix);
}

void keep_cheaper(std::optional<Radices>& best, const Radices& other) {
  if (!best || other.cost < best->cost) best = other;
}

Radices in_one_call(Count n, const jit::Kit& kit) {
  const auto size = static_cast<int>(n);
  if (!jit::is_power_of_two(n) || size < jit::kMostFirstRadix)
    return {&kit, {static_cast<std::uint8_t>(n)}, 1, kCallOperations + kButterflyOperations[n]};
  const int first = jit::fixed_first_radix(size);
  return {&kit,
          {static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(size / first)},
          2,
          kCallOperations + 30.0 * size / kit.lanes,
          true};
}

// Of the first pass. A prime that is too large for one takes a last pass and a transposition by single elements.
double first_operations(const jit::Kit& kit, int radix, Count columns) {
  const int points = kit.block_points;
  const Count blocks = jit::ceil_div(radix, points);
  if (radix > jit::kMostFirstRadix) {
    return 3 * kCallOperations +
           static_cast<double>(jit::ceil_div(columns, points) * radix) * later_operations(kit, radix) +
           static_cast<double>(4 * columns * blocks * points);
  }
  const Count transposing = blocks * points * std::bit_width(static_cast<unsigned>(points));
  const Count iteration = 8 + (radix > 12 ? 2 : 1) * radix + kButterflyOperations[radix] + transposing;
  // More rows than a cache set has ways lose their lines before the next iteration.
  const bool is_crowded = radix > 8 && 2 * columns * kit.scalar_bytes % kCrowdingBytes == 0;
  return kCallOperations * (radix < points ? 3 : 1) +
         static_cast<double>(jit::ceil_div(2 * columns, kit.lanes) * iteration) * (is_crowded ? 1.4 : 1);
}

std::optional<Radices> radices_along(Count n, Kits kits) {
  const int power = std::countr_zero(static_cast<std::uint64_t>(n));
  const bool is_fixed =
      jit::is_power_of_two(n) && power <= jit::kMostFixedPower && kits.back()->fixed[power][0] != nullptr;
  if (n == 1 || is_fixed || (n <= jit::kMostRadix && kits.back()->whole[n] != nullptr))
    return in_one_call(n, *kits.back());
  const Count prime = largest_prime(n);
  if (prime > jit::kMostLoopedPrime) return std::nullopt;
  std::optional<Radices> best;
  const auto consider = [&](const jit::Kit& kit, int first) {
    const Count columns = n / first;
    Radices radices{&kit, {static_cast<std::uint8_t>(first)}, 1, first_operations(kit, first, columns)};
    add_later_radices(columns, radices);
    add_later_costs(radices, columns * jit::ceil_div(first, kit.block_points));
    // Interleaved twiddles are twice as large, which counts once they crowd the first cache.
    if (!kit.is_split() && 2 * n * kit.scalar_bytes > kLongestInterleavedBytes) radices.cost *= 1.15;
    keep_cheaper(best, radices);
  };
  for (const jit::Kit* kit : kits) {
    for (int first = 2; first <= jit::kMostFirstRadix; ++first) {
      if (kit->first[first] != nullptr && n % first == 0 && 2 * n >= Count{kit->lanes} * first) consider(*kit, first);
    }
    if (prime > jit::kMostFirstRadix && n / prime >= std::max(kit->block_points, 2))
      consider(*kit, static_cast<int>(prime));
  }
  return best;
}

}  // namespace

std::string Radices::text() const {
  std::string text;
  for (const int radix : all()) text.append(text.empty() ? "R" : " R").append(std::to_string(radix));
  return text;
}

std::string Recipe::text() const {
  return (way == Way::CooleyTukey ? "" : way == Way::Rader ? "rader " : "bluestein ") + radices.text();
}

Recipe recipe_for(Count n, Kits kits) {
  std::optional<Recipe> best;
  double least = 0;
  // A convolution is two transforms, and so many operations for each of their points.
  const auto consider = [&](Way way, Count length, double for_each_point) {
    const std::optional<Radices> radices = radices_along(length, kits);
    if (!radices) return;
    const double cost = way == Way::CooleyTukey
                            ? radices->cost
                            : 2 * radices->cost + 4 * kCallOperations + for_each_point * static_cast<double>(length);
    if (best && cost >= least) return;
    best = {way, length, *radices};
    least = cost;
  };
  consider(Way::CooleyTukey, n, 0);
  const Count prime = largest_prime(n);
  if (best && prime <= 13) return *best;
  const double multiplying = 12.0 / kits.front()->lanes;
  if (prime == n) consider(Way::Rader, n - 1, 8 + multiplying);
  for (Count length : {16, 24, 40, 56, 72, 120}) {
    while (length < 2 * n - 1) length *= 2;
    consider(Way::Bluestein, length, 2.2 * multiplying);
  }
  return best.value();
}

std::optional<Radices> radices_across(Count n, Count columns, Kits kits) {
  const jit::Kit& kit = *kits.back();
  if (columns < kit.block_points || largest_prime(n) > jit::kMostLoopedPrime) return std::nullopt;
  // In place, a single pass must not meet any column twice.
  if (!kit.is_split() && n <= jit::kMostFirstRadix && kit.entering[n] != nullptr && columns % kit.block_points == 0)
    return Radices{&kit, {static_cast<std::uint8_t>(n)}, 1};
  std::optional<Radices> best;
  for (int first = 1; first < n && first <= jit::kMostFirstRadix; ++first) {
    if (n % first != 0 || kit.entering[first] == nullptr) continue;
    Radices radices{&kit, {static_cast<std::uint8_t>(first)}, 1};
    add_later_radices(n / first, radices);
    add_later_costs(radices, n);
    const Count operations =
        n / first * (kit.is_split() ? 2 : 1) * ((first > 12 ? 3 : 2) * first + kButterflyOperations[first]);
    radices.cost += static_cast<double>(operations);
    keep_cheaper(best, radices);
  }
  return best;
}

}  // namespace spfft::preassembled
