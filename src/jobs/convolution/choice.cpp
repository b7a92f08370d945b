// Wisdom needs no entry of its own for the tiles. Only the winner's plans are measured, so it is the tiling whose plans
// are all known.
#include "src/jobs/convolution/choice.hpp"

#include "src/planner/interruption.hpp"
#include "src/planner/trial_arrays.hpp"
#include "src/planner/wisdom/wisdom.hpp"
#include "src/problem/error.hpp"
#include "src/process/lock.hpp"

namespace spfft::convolution {
namespace {

constexpr int kRounds = 5;
constexpr double kTurnNs = 2e5;
constexpr double kUsualRaceSeconds = 1;
constexpr double kRaceShare = 0.25;  // of a budget
constexpr Count kMostRacedBytes = Count{256} << 20;
constexpr Count kFewestCompiledPoints = 1 << 10;
constexpr Count kMostStandardPoints = 1 << 21;
// One plan for the whole array can take an item of the batch, or a short row, in each lane.
constexpr Count kFewestItemsAcross = 16;
constexpr Count kLongestRowAcross = 32;
constexpr Count kMostStandardPointsAcross = 1 << 15;
// The copies of a larger tile would leave the caches.
constexpr Count kLongestStandardLine = 1 << 17;
constexpr Count kMostStandardTilePoints = 1 << 19;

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

// A compiled tile is three times as fast as a pre-assembled one. Standard tiles make that worth its milliseconds, since
// other shapes use the same plans.
std::unique_ptr<Convolver> quickly(const Geometry& geometry, Request how, const Threading& threading, const Log& log) {
  const Count points = geometry.points();
  const auto best = [&](Fit fit) { return promising_tilings(geometry, fit, host_cpu().caches).front(); };
  Count items = 1;
  for (const Dimension& rows : geometry.batch) items = bounded_product(items, rows.n);
  const bool goes_across = items >= kFewestItemsAcross || geometry.axes.back().shortest_length() <= kLongestRowAcross;
  Tiling tiling =
      best(points > (goes_across ? kMostStandardPointsAcross : kMostStandardPoints) ? Fit::Tailored : Fit::Standard);
  const Count most_tile_points = tiling.axes.size() == 1 ? kLongestStandardLine : kMostStandardTilePoints;
  if (tiling.fit == Fit::Standard && tiling.product(&AxisTiles::length) > most_tile_points)
    tiling = best(Fit::Tailored);
  if (points >= kFewestCompiledPoints) how.options.effort = Effort::Estimate;
  return std::make_unique<Convolver>(MethodRequest{geometry, tiling, how, threading, log});
}

}  // namespace

std::unique_ptr<Convolver> plan_convolver(const Geometry& geometry, const Request& how, Recall recall,
                                          const Threading& threading, const Log& log) {
  const bool measures = how.options.effort >= Effort::Measure;
  const bool recalls = (measures || recall == Recall::Preferred) && may_have_wisdom(how.wisdom_file);
  const bool is_quick = how.options.effort == Effort::Quick;
  const std::vector<Tiling> tilings =
      recalls || !is_quick ? promising_tilings(geometry, Fit::Tailored, host_cpu().caches) : std::vector<Tiling>{};
  for (std::size_t at = 0; recalls && at < tilings.size(); ++at) {
    if (std::unique_ptr<Convolver> known = recalled({geometry, tilings[at], how, threading, log})) return known;
  }
  if (is_quick) return quickly(geometry, how, threading, log);
  if (!measures || how.options.wisdom_only)
    return std::make_unique<Convolver>(MethodRequest{geometry, tilings[0], how, threading, log});
  Request rest = how;
  const double seconds = how.options.budget ? kRaceShare * how.options.budget->count() : kUsualRaceSeconds;
  if (rest.options.budget) *rest.options.budget *= 1 - kRaceShare;
  return std::make_unique<Convolver>(
      MethodRequest{geometry, race(geometry, tilings, how, threading, seconds), rest, threading, log});
}

}  // namespace spfft::convolution
