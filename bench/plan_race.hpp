// Races finished plans for one problem, as a program would run them.
#pragma once

#include "src/runtime/compiled.hpp"

namespace spfft::tool {

struct RaceLength {
  int rounds;
  double turn_ns;
};

// The nanoseconds of each path. Each round is scaled to the typical one, since the machine's speed changes in spells.
std::vector<double> race_paths(const Problem& problem, Isa isa, const std::vector<std::string>& paths,
                               RaceLength length);

// The candidates of a fresh search, the winner first.
std::vector<std::string> searched_paths(const Problem& problem, Isa isa, Effort effort);

}  // namespace spfft::tool
