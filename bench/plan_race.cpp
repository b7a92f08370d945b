#include "bench/plan_race.hpp"

#include <cmath>
#include <deque>

#include "src/interfaces/tool/stopwatch.hpp"
#include "src/planner/trial_arrays.hpp"
#include "src/process/lock.hpp"
#include "src/runtime/plan.hpp"

namespace spfft::tool {

// The last cache takes several runs to favour new arrays, which would count against the first plan of a round.
constexpr int kSettlingRuns = 6;

std::vector<double> race_paths(const Problem& problem, Isa isa, const std::vector<std::string>& paths,
                               RaceLength length) {
  const std::vector<Number> kernel(problem.takes_numbers() ? problem.axes[0].n : 0);  // zeros, in either precision
  std::deque<PlanInstance> plans;
  for (const std::string& path : paths)
    plans.emplace_back(Request{problem, {.isa = isa, .path = path}}, Threading{}, kernel.data(), Log{});

  std::vector<std::vector<double>> shares(paths.size());
  std::vector<double> levels;
  std::deque<TrialArrays> arrays;
  for (int round = 0; round < length.rounds; ++round) {
    // Where an array's pages fall in the caches is luck, which a few arrays average out.
    if (round < 3) arrays.emplace_back(problem);
    const Arrays& data = arrays[round % 3].get();
    for (int run = 0; run < kSettlingRuns; ++run) plans[(round + run) % plans.size()].execute(data);
    std::vector<double> times;
    double logarithms = 0;
    for (const PlanInstance& plan : plans) {
      times.push_back(nanoseconds_each([&] { plan.execute(data); }, length.turn_ns));
      logarithms += std::log(times.back());
    }
    levels.push_back(std::exp(logarithms / static_cast<double>(times.size())));
    for (std::size_t at = 0; at < times.size(); ++at) shares[at].push_back(times[at] / levels.back());
  }
  std::vector<double> times(paths.size());
  std::transform(shares.begin(), shares.end(), times.begin(),
                 [level = median(levels)](const auto& own) { return level * median(own); });
  return times;
}

std::vector<std::string> searched_paths(const Problem& problem, Isa isa, Effort effort) {
  CodeMaker maker(problem.precision);
  const Choice choice =
      choose(problem, machine_for(isa, host_cpu()), {.isa = isa, .effort = effort}, maker, steady_nanoseconds);
  std::vector<std::string> paths;
  paths.reserve(choice.candidates.size());
  for (const Candidate& candidate : choice.candidates) paths.push_back(path_text(choice.graph, candidate.path));
  return paths;
}

}  // namespace spfft::tool
