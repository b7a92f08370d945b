// A short-time transform and a call of it, drawn from one seed. A new field of its descriptor is drawn here.
#pragma once

#include "tests/properties/hostile_call.hpp"
#include "tests/support/stft_case.hpp"

namespace testing {

struct DrawnStft {
  StftCase own;
  Hostility hostility{};
  bool takes_random_path = false;
};

DrawnStft draw_stft(std::uint64_t seed, std::size_t most_points);

}  // namespace testing
