// A streaming filter and all that is done with it, drawn from one seed.
#pragma once

#include <functional>

#include "tests/support/filter_case.hpp"

namespace testing {

struct DrawnFilter {
  FilterShape shape;
};

DrawnFilter draw_filter(std::uint64_t seed, std::size_t most_points);

// Calls of every length and arrangement, with new taps, copies and resets between them. It throws at the first fault.
void play_filter(const FilterShape& shape, std::uint64_t seed, const std::function<void(const spfft_filter*)>& on_job);

}  // namespace testing
