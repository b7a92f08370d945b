#pragma once

#include "src/planner/planner.hpp"
#include "src/planner/workbench.hpp"

namespace spfft {

struct PlayOffRules {
  int rounds;
  double sample_ns;
};

// Times whole functions and sorts the candidates, fastest first. They take turns, so that a slow
// spell hits them all, and the hopeless drop out early. `may_go_on` is asked before each timing.
void play_off(std::vector<Candidate>& candidates, Workbench& bench, PlayOffRules rules,
              const std::function<bool()>& may_go_on);

}  // namespace spfft
