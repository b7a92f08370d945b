#pragma once

#include <nlohmann/json.hpp>

#include "bench/peers.hpp"

namespace bench {

using Json = nlohmann::ordered_json;

// How our own contestant is called.
enum class Entry { Direct, DropIn };

// Checks every contestant's output, then times them in turns on the same arrays. A ratio is the
// median, over the rounds, of the other's time divided by ours.
Json race(const Job& job, const std::vector<Library>& peers, Rivals rivals, Entry entry);

// Adds to a group's `result`, and prints, the geometric mean and the lowest of its jobs' ratios.
void summarise(Json& result);

// Each plan and execute is timed in a new process: this program again, with the option, a library and a job's number.
constexpr std::string_view kFirstUseOption = "--first-use";
Json first_use();
void report_first_use(const std::string& name, int number);

Json ordinary();
Json frames(const std::vector<Library>& peers);
Json short_time(const std::vector<Library>& peers);

// Planning time, the cache, wisdom and memory, each beside its target.
Json planning();
Json footprints();

// Another build's planning times over ours.
Json planning_against(const Build& other);

}  // namespace bench
