#pragma once

#include <nlohmann/json.hpp>

#include "bench/peers.hpp"

namespace bench {

using Json = nlohmann::ordered_json;

// Checks every contestant's output, then times them in turns on the same arrays. A ratio is the
// median, over the rounds, of the other's time divided by ours.
Json race(const Job& job, const std::vector<Library>& peers, Rivals rivals);

// Planning time, the cache, wisdom and memory, each beside its target.
Json planning();
Json footprints();

// Another build's planning times over ours.
Json planning_against(const Build& other);

}  // namespace bench
