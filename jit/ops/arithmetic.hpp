// Whole numbers and roots of unity.
#pragma once

#include <bit>
#include <optional>
#include <span>
#include <vector>

#include "jit/exact/wide.hpp"
#include "jit/ir/loop_body.hpp"

namespace spfft::jit {

enum class Direction : std::uint8_t { Forward, Backward };

constexpr Direction opposite(Direction direction) {
  return direction == Direction::Forward ? Direction::Backward : Direction::Forward;
}

constexpr Count ceil_div(Count value, Count unit) { return (value + unit - 1) / unit; }
constexpr Count round_up(Count value, Count unit) { return ceil_div(value, unit) * unit; }
// A pitch of an odd number of cache lines keeps a column out of its own cache sets.
constexpr Count round_up_to_odd(Count value, Count unit) { return (ceil_div(value, unit) | 1) * unit; }
constexpr bool is_power_of_two(Count value) { return value > 0 && (value & (value - 1)) == 0; }

// Smallest first, each as often as it divides n.
std::vector<Count> prime_factors(Count n);

// Reads `index` in the mixed radix `digits`, least significant first, and reverses its digits.
Count reverse_digits(Count index, std::span<const Count> digits);

// exp(-2 pi i k / n). The angle is reduced in whole numbers, so symmetric roots are exactly symmetric.
WideRoot unit_root(Count k, Count n);

}  // namespace spfft::jit
