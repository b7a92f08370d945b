// Which ways to take a large prime are promising. Each place of its pass in a chain brings a whole graph for its
// columns, so there are few.
#include <algorithm>
#include <set>

#include "src/algorithms/rader.hpp"
#include "src/planner/model/pruner.hpp"

namespace spfft {
namespace {

using jit::Packing;

// A prime's butterfly grows with its square. Between these two, it may be faster in registers or in the Column buffer.
constexpr Count kLargestSurelyInRegisters = 19;
constexpr Count kLargestInRegisters = 31;
constexpr Count kEnoughColumns = 32;  // for a pass to beat Bluestein's algorithm on the whole line, surely

// The product of the factors of n that may stay in registers.
Count easy_part(Count n) {
  while (largest_prime(n) > kLargestInRegisters) n /= largest_prime(n);
  return n;
}

Count lanes_along(const Line& line) { return !line.across() ? line.lanes() : 1; }

}  // namespace

bool Pruner::is_hard(const Line& line, const Transform& transform) const {
  if (is_quick() && transform.n <= jit::kMaxRadix) return line.is_column();
  const Count largest_easy = is_quick() || (transform.as<RealDft>() && !is_wide()) ? kLargestInRegisters : 13;
  return line.is_column() || largest_prime(transform.n) > largest_easy;
}

bool Pruner::admits_rader_across(Count prime) const { return !is_quick() || largest_prime(prime - 1) <= 13; }

bool Pruner::admits_bluestein(const Line& line, const Transform& transform) const {
  const Count n = transform.n;
  const Count prime = largest_prime(n);
  if (prime == n) {
    // Across lines, Rader's algorithm has half the length, and no gathering to pay for.
    const bool has_rader = line.across() && !line.unrolled() && !transform.as<RealDft>() &&
                           largest_prime(n - 1) <= 13 && suits_rader(transform);
    return is_wide() || !has_rader;
  }
  if (n / prime < kEnoughColumns || !can_loop_over_columns(line, transform)) return true;
  return n < kShortestLean && (is_wide() || (n <= kLongestShort && !is_quick()));
}

bool Pruner::must_loop(const Chain& chain, Count radix) {
  return chain.can_loop() && largest_prime(radix) > kLargestInRegisters;
}

bool Pruner::has_columns(const Chain& chain) { return must_loop(chain, chain.n()); }

// The twiddles of a second large prime can be as large as Mid, padding and all.
bool Pruner::cannot_afford_padding(const Chain& chain) {
  return chain.n() >= kShortestLean && must_loop(chain, chain.n() / largest_prime(chain.n()));
}

// Interleaved arithmetic gains nothing in the Column buffer, and doubles the twiddles. It serves where columns are few.
bool Pruner::suits_primes(const Chain& chain, const Layout& layout) const {
  const Line& line = chain.line();
  if (!has_columns(chain) || line.across() || layout.packing == Packing::Blocked) return true;
  if (layout.packing == Packing::Exact && chain.mid().is_split()) return true;
  return chain.n() / largest_prime(chain.n()) < kEnoughColumns || (is_wide() && chain.n() < kShortestLean);
}

// A large prime goes as early as its columns fill vectors, where its block is small and so is its table.
bool Pruner::leaves_room_for_primes(const Chain& chain, Count done, int radix) const {
  if (must_loop(chain, radix)) return true;
  const Count lanes = lanes_along(chain.line());
  const bool could_go = done > 1 && done >= lanes && must_loop(chain, chain.n() / done);
  return !could_go || (lanes > 1 && done * radix <= (is_wide() ? 256 : 64));
}

bool Pruner::admits_columns(const Chain& chain, const Layout& layout, Count done, const Variant& variant) const {
  const Count n = chain.n();
  const Count lanes = lanes_along(chain.line());
  const Count columns = n / variant.radix;
  if (variant.radix <= kLargestInRegisters) {
    // Its butterfly can go anywhere, so the Column buffer needs only the best places.
    const bool is_early = done >= lanes && done <= 64 && (layout.packing == Packing::Blocked || lanes == 1);
    return !is_quick() && is_early && (is_wide() || (variant.radix > kLargestSurelyInRegisters && !has_columns(chain)));
  }
  if (variant.butterflies == Butterflies::AlongColumns) return columns < 2 * lanes;
  if (done > 1) return 2 * done >= lanes;
  const Count easy = easy_part(n);
  return 2 * columns >= lanes && (easy < 4 * lanes || easy % lanes != 0 || lanes == 1);
}

// The shortest length of each of a few shapes that vectorise well.
std::vector<Count> Pruner::padded_lengths(const Line& line, Count shortest) const {
  const auto padded = [&](Count length) {
    while (length < shortest) length *= 2;
    return length;
  };
  const Count power_of_two = padded(1);
  std::set<Count> lengths{power_of_two};
  const Count unit = shortest > kLongestShort ? 256 : line.across() ? 4 : 16;
  for (const Count odd : {3, 5, 7, 9, 15, 25, 27, 45, 75, 81, 135})
    lengths.insert(std::min(padded(unit * odd), power_of_two));
  if (is_quick()) return {shortest > kLongestShort || line.is_column() ? *lengths.begin() : power_of_two};
  // A column has no use for a power of two, unless it is among the shortest.
  if (line.is_column())
    lengths.erase(std::next(lengths.begin(), std::min<Count>(std::ssize(lengths), is_wide() ? 3 : 2)), lengths.end());
  while (lengths.size() > (breadth_ == Breadth::Wide ? 5 : 3)) lengths.erase(std::prev(lengths.end(), 2));
  return {lengths.begin(), lengths.end()};
}

}  // namespace spfft
