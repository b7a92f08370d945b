#include "src/planner/play_off.hpp"

#include <algorithm>
#include <map>

namespace spfft {
namespace {

double lower_median(std::vector<double> values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

double time_of(const Candidate& candidate) { return candidate.measured_ns.value_or(kInfinity); }

}  // namespace

// The machine's speed changes in spells, and the least time would crown whoever ran in a fast one.
// So each round is scaled to the speed of the first, and a candidate's time is its median.
void play_off(std::vector<Candidate>& candidates, int rounds, const TimePath& time_path) {
  std::map<Path, std::vector<double>> samples;
  std::span<Candidate> left = candidates;
  for (int round = 0; round < rounds && left.size() > 1; ++round) {
    std::vector<double> times;
    std::vector<double> slowdowns;
    for (const Candidate& candidate : left) {
      const std::optional<double> ns = time_path(candidate.path);
      if (!ns) break;
      times.push_back(std::max(*ns, 0.1));
      slowdowns.push_back(times.back() / candidate.measured_ns.value_or(times.back()));
    }
    if (times.empty()) return;
    const double slowdown = lower_median(slowdowns);
    for (std::size_t at = 0; at < times.size(); ++at) {
      std::vector<double>& own = samples[left[at].path];
      own.push_back(times[at] / slowdown);
      left[at].measured_ns = lower_median(own);
    }
    std::stable_sort(left.begin(), left.end(),
                     [](const Candidate& a, const Candidate& b) { return time_of(a) < time_of(b); });
    const double cut = time_of(left[0]) * (1.03 + 2.0 / (2 + round * round));
    while (time_of(left.back()) > cut) left = left.first(left.size() - 1);
  }
}

}  // namespace spfft
