// A problem, a way to plan it and a way to call it, all drawn from one seed. A new feature gets a field here.
#pragma once

#include <cstdint>

#include "tests/properties/hostile_call.hpp"

namespace testing {

struct Drawn {
  Shape shape;
  Framed framed{};
  Call call{};
  Hostility hostility{};
  bool takes_random_path = false;  // through the whole graph, where a planner would hardly go
  bool forces_threads = false;     // on a plan that is too quick for them to pay
  std::size_t interrupted_at = 0;  // if set, a first search is given up at that check
};

// The same on every machine, but for the target, which is one of this CPU's.
Drawn draw_from(std::uint64_t seed, std::size_t most_points);

}  // namespace testing
