#include "tests/properties/lengths.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "jit/preassembled/kit.hpp"
#include "src/algorithms/columns.hpp"
#include "src/planner/model/pruner.hpp"
#include "src/planner/quick.hpp"
#include "src/program/engine/workspace.hpp"

namespace testing {
namespace {

// Powers of two are drawn besides, and most limits are one. These are in points.
constexpr std::array<std::size_t, 16> kThresholds{spfft::kSmallestLoopedPrime,
                                                  19,  // the largest prime that is surely left in registers,
                                                  31,  // and the largest that may be
                                                  spfft::jit::kMostUnrolledRadix,
                                                  spfft::jit::kLongestWholeReal,
                                                  spfft::jit::kMaxRadix,
                                                  512,  // the longest row that a quick plan transposes

                                                  192,   // warming starts at 1536 bytes,
                                                  2560,  // and ends at 20 KiB
                                                  320,   // unrolling ends at 160 vectors
                                                  96,    // and the longest complex one that fills vectors
                                                  768,   // a real line of whole vectors untangles inside its last pass
                                                  spfft::kStackWorkspaceBytes / 8,
                                                  spfft::kLongestShort,
                                                  spfft::kShortestLean,
                                                  spfft::kMostQuickPoints};

std::size_t largest_factor(std::size_t n) {
  for (std::size_t factor = 2; factor * factor <= n; ++factor) {
    while (n % factor == 0 && n > factor) n /= factor;
  }
  return n;
}

bool is_prime(std::size_t n) { return largest_factor(n) == n; }
bool is_smooth(std::size_t n) { return largest_factor(n) <= 7; }
bool is_any(std::size_t /*n*/) { return true; }

std::size_t at_or_below(std::size_t n, bool (*is_wanted)(std::size_t)) {
  while (n > 1 && !is_wanted(n)) --n;
  return n;
}

std::size_t above(std::size_t n, bool (*is_wanted)(std::size_t)) {
  while (!is_wanted(++n)) {
  }
  return n;
}

// Each power of two is as likely as any other.
std::size_t any_magnitude(Dice& dice, std::size_t most) {
  const std::size_t lowest = std::size_t{1} << dice.below(std::bit_width(most));
  return dice.between(lowest, std::min(most, 2 * lowest - 1));
}

std::size_t beside(Dice& dice, std::size_t threshold) {
  if (dice.one_in(3)) return threshold;
  const auto is_wanted = dice.one_of({is_any, is_prime, is_smooth});
  return dice.one_in(2) ? above(threshold, is_wanted) : at_or_below(std::max<std::size_t>(threshold - 1, 1), is_wanted);
}

// A limit in bytes, or on the complex half of a real line, comes at half or twice as many points too.
std::size_t near_threshold(Dice& dice, std::size_t most) {
  if (dice.one_in(2)) return beside(dice, std::bit_floor(any_magnitude(dice, most)));
  const std::size_t threshold = kThresholds[dice.below(kThresholds.size())];
  return beside(dice, threshold * dice.one_of({1, 2, 2, 4}) / 2);
}

std::size_t multiple_of_prime(Dice& dice, std::size_t prime, std::size_t most) {
  return prime * any_magnitude(dice, std::max<std::size_t>(most / prime, 1));
}

std::size_t candidate(Dice& dice, std::size_t most) {
  switch (dice.below(8)) {
    case 0: return 1;
    case 1: return dice.between(2, 20);
    case 2: return at_or_below(any_magnitude(dice, most), is_prime);
    case 3: return multiple_of_prime(dice, at_or_below(dice.between(11, 130), is_prime), most);
    case 4: return at_or_below(any_magnitude(dice, most), is_smooth);
    case 5: return dice.between(1, most);
    default: return near_threshold(dice, most);
  }
}

std::size_t long_candidate(Dice& dice, std::size_t most) {
  const std::size_t n = dice.between(most / 2 + 1, most);
  switch (dice.below(5)) {
    case 0: return n;
    case 1: return at_or_below(n, is_smooth);
    case 2: return beside(dice, std::bit_floor(most));
    default: break;
  }
  // A few columns of a large prime, or many of a small one.
  const std::size_t columns = any_magnitude(dice, n / 17 + 1);
  return columns * at_or_below(n / columns, is_prime);
}

}  // namespace

std::size_t awkward_length(Dice& dice, std::size_t most) {
  for (;;) {
    if (const std::size_t n = candidate(dice, most); n >= 1 && n <= most) return n;
  }
}

std::size_t long_length(Dice& dice, std::size_t most) {
  for (;;) {
    if (const std::size_t n = long_candidate(dice, most); 2 * n > most && n <= most) return n;
  }
}

}  // namespace testing
