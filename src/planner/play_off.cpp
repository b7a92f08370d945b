#include "src/planner/play_off.hpp"

#include <algorithm>
#include <limits>

namespace spfft {

void play_off(std::vector<Candidate>& candidates, Workbench& bench, PlayOffRules rules,
              const std::function<bool()>& may_go_on) {
  const auto time_of = [](const Candidate& candidate) {
    return candidate.measured_ns.value_or(std::numeric_limits<double>::infinity());
  };
  auto end = candidates.end();
  for (int round = 0; round < rules.rounds && end - candidates.begin() > 1; ++round) {
    for (auto candidate = candidates.begin(); candidate != end && may_go_on(); ++candidate) {
      candidate->measured_ns = std::min(time_of(*candidate), bench.time_path(candidate->path, rules.sample_ns));
    }
    std::stable_sort(candidates.begin(), end,
                     [&](const Candidate& a, const Candidate& b) { return time_of(a) < time_of(b); });
    const double cut = time_of(candidates[0]) * (1.02 + 1.0 / (1 + round * round));
    end = std::find_if(candidates.begin(), end, [&](const Candidate& candidate) { return time_of(candidate) > cut; });
  }
}

}  // namespace spfft
