#pragma once

#include <optional>

#include "src/planner/search/search.hpp"

namespace spfft {

struct Candidate {
  Path path;
  double predicted_ns = 0;
  std::optional<double> measured_ns{};
};

// Runs a whole path, and returns its nanoseconds; nothing once there is no time left for that.
using TimePath = std::function<std::optional<double>(const Path& path)>;

// Times whole functions and sorts the candidates, fastest first. They take turns, so that a slow
// spell hits them all, and the hopeless drop out early.
void play_off(std::vector<Candidate>& candidates, int rounds, const TimePath& time_path);

}  // namespace spfft
