#include "src/jobs/filter/schedule.hpp"

#include <cmath>
#include <numeric>

namespace spfft::filter {
namespace {

constexpr double kGatheringPart = 0.15;  // of a transform's time
// The first phases of a transform scatter their results, and find them out of the cache.
constexpr double kColdPart = 0.25;
constexpr double kColdness = 2.5;

// Hands out the samples of a block in order.
class Timetable {
 public:
  Timetable(Count size, double total_ns) : size_(size), samples_per_ns_(static_cast<double>(size) / total_ns) {}

  Slot take(double ns) {
    const double samples = ns * samples_per_ns_;
    const double start = std::exchange(next_, next_ + samples);
    return {{std::min(static_cast<Count>(start), size_ - 1), std::min(static_cast<Count>(std::ceil(next_)), size_)},
            start,
            1 / samples};
  }

  void add_transform(const Compiled& plan, Count channel, double ns, std::vector<Chore>& chores) {
    if (plan.phases.empty()) return chores.push_back({Chore::Kind::Transform, channel, nullptr, 1, take(ns)});
    std::vector<double> weights;
    for (const SharedPhase& phase : plan.phases)
      weights.push_back(static_cast<double>(phase.points_each * phase.iterations));
    double cold = kColdPart * std::reduce(weights.begin(), weights.end());
    for (auto weight = weights.begin(); cold > 0; *weight++ *= kColdness) cold -= *weight;
    const double total = std::reduce(weights.begin(), weights.end());
    for (std::size_t at = 0; at < weights.size(); ++at) {
      const SharedPhase& phase = plan.phases[at];
      chores.push_back({Chore::Kind::Transform, channel, &phase, phase.iterations, take(ns * weights[at] / total)});
    }
  }

 private:
  Count size_;
  double samples_per_ns_;
  double next_ = 0;
};

}  // namespace

Schedule make_schedule(const Task& task, const Rung& rung, const BlockCost& cost, const Compiled& forward,
                       const Compiled& backward) {
  Timetable timetable(rung.size, cost.total() + kGatheringPart * cost.forward);
  Schedule schedule;
  const double forward_ns = cost.forward / static_cast<double>(task.inputs);
  for (Count input = 0; input < task.inputs; ++input) {
    schedule.forward.push_back({Chore::Kind::Gather, input, nullptr,
                                jit::ceil_div(rung.length, Schedule::kGatheredSamples),
                                timetable.take(kGatheringPart * forward_ns)});
    timetable.add_transform(forward, input, forward_ns, schedule.forward);
  }
  schedule.products = timetable.take(cost.products);
  for (Count output = 0; output < task.outputs; ++output)
    timetable.add_transform(backward, output, cost.backward / static_cast<double>(task.outputs), schedule.backward);
  return schedule;
}

}  // namespace spfft::filter
