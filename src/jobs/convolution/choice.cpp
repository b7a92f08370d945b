// Wisdom needs no entry of its own for the tiles. Only the winner's plans are measured, so it is the tiling whose plans
// are all known.
#include "src/jobs/convolution/choice.hpp"

#include "src/planner/interruption.hpp"
#include "src/planner/trial_arrays.hpp"
#include "src/planner/wisdom/wisdom.hpp"
#include "src/problem/error.hpp"

namespace spfft::convolution {
namespace {

constexpr int kRounds = 5;
constexpr double kTurnNs = 2e5;
constexpr double kUsualRaceSeconds = 1;
constexpr double kRaceShare = 0.25;  // of a budget
constexpr Count kMostRacedBytes = Count{256} << 20;

// One with the same arrays.
Problem stand_in_for(const Geometry& geometry) {
  Problem problem{
      .precision = geometry.precision, .domain = geometry.domain, .job = Job::Convolve, .batch = geometry.batch};
  for (const Axis& axis : geometry.axes) {
    problem.axes.push_back({std::max(axis.n, axis.results), axis.in, axis.out});
    problem.framing.counts.push_back({axis.n, axis.results});
  }
  return problem;
}

std::unique_ptr<Convolver> recalled(const MethodRequest& wanted) {
  MethodRequest request = wanted;
  request.how.options.effort = std::max(request.how.options.effort, Effort::Measure);
  request.how.options.wisdom_only = true;
  try {
    return std::make_unique<Convolver>(request);
  } catch (const Failure& failure) {
    if (failure.fault() != Fault::Unsupported) throw;
    return nullptr;
  }
}

// With estimated plans, for as long as there is time.
const Tiling& race(const Geometry& geometry, const std::vector<Tiling>& tilings, Request how,
                   const Threading& threading, double seconds) {
  const double deadline = steady_nanoseconds() + 1e9 * seconds;
  const Problem arrays_like = stand_in_for(geometry);
  if (tilings.size() == 1 || trial_bytes(arrays_like) > kMostRacedBytes || !is_fine_enough(steady_nanoseconds))
    return tilings[0];
  const TrialArrays trial(arrays_like);
  const Arrays arrays = trial.get();
  how.options.effort = Effort::Estimate;
  const Tiling* best = tilings.data();
  double least_ns = kInfinity;
  for (const Tiling& tiling : tilings) {
    if (steady_nanoseconds() > deadline) break;
    const Log silent;
    Convolver convolver({geometry, tiling, how, threading, silent});
    convolver.zero_kernel();
    const double start = steady_nanoseconds();
    for (int round = 0;
         round < 2 || (steady_nanoseconds() < deadline && (round < kRounds || steady_nanoseconds() < start + kTurnNs));
         ++round) {
      stop_if_interrupted();
      const double before = steady_nanoseconds();
      convolver.run(arrays.in, arrays.out);
      const double ns = steady_nanoseconds() - before;
      if (ns < least_ns) best = &tiling;
      least_ns = std::min(least_ns, ns);
    }
  }
  return *best;
}

}  // namespace

std::unique_ptr<Convolver> plan_convolver(const Geometry& geometry, const Request& how, Recall recall,
                                          const Threading& threading, const Log& log) {
  const std::vector<Tiling> tilings = promising_tilings(geometry, host_cpu().caches);
  const bool measures = how.options.effort >= Effort::Measure;
  if ((measures || recall == Recall::Preferred) && may_have_wisdom(how.wisdom_file)) {
    for (const Tiling& tiling : tilings) {
      if (std::unique_ptr<Convolver> known = recalled({geometry, tiling, how, threading, log})) return known;
    }
  }
  if (!measures || how.options.wisdom_only)
    return std::make_unique<Convolver>(MethodRequest{geometry, tilings[0], how, threading, log});
  Request rest = how;
  const double seconds = how.options.budget ? kRaceShare * how.options.budget->count() : kUsualRaceSeconds;
  if (rest.options.budget) *rest.options.budget *= 1 - kRaceShare;
  return std::make_unique<Convolver>(
      MethodRequest{geometry, race(geometry, tilings, how, threading, seconds), rest, threading, log});
}

}  // namespace spfft::convolution
