// A convolver or a multiplier, a way to plan it and a way to call it, all drawn from one seed.
#pragma once

#include "tests/properties/hostile_call.hpp"
#include "tests/support/operator_case.hpp"

namespace testing {

struct DrawnConvolver {
  ConvolverCase own;
  Hostility hostility{};
};

struct DrawnMultiplier {
  MultiplierCase own;
  Hostility hostility{};
  bool takes_random_path = false;
};

DrawnConvolver draw_convolver(std::uint64_t seed, std::size_t most_points);
DrawnMultiplier draw_multiplier(std::uint64_t seed, std::size_t most_points);

}  // namespace testing
