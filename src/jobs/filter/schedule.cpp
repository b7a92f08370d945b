#include "src/jobs/filter/schedule.hpp"

#include <cmath>

namespace spfft::filter {
namespace {

constexpr double kGatheringPart = 0.05;  // of a transform's time

// Hands out the samples of a block in order.
class Timetable {
 public:
  Timetable(Count size, double total_ns) : size_(size), samples_per_ns_(static_cast<double>(size) / total_ns) {}

  Slot take(double ns) {
    const double samples = ns * samples_per_ns_;
    const double start = std::exchange(next_, next_ + samples);
    return {start, 1 / samples, std::min(static_cast<Count>(std::ceil(next_)), size_)};
  }

  void add_transform(const Compiled& plan, Count channel, double ns, std::vector<Chore>& chores) {
    if (plan.phases.empty()) return chores.push_back({Chore::Kind::Transform, channel, nullptr, 1, take(ns)});
    double total = 0;
    for (const SharedPhase& phase : plan.phases) total += weight_of(phase);
    for (const SharedPhase& phase : plan.phases)
      chores.push_back(
          {Chore::Kind::Transform, channel, &phase, phase.iterations, take(ns * weight_of(phase) / total)});
  }

 private:
  static double weight_of(const SharedPhase& phase) {
    return static_cast<double>(phase.points_each * phase.iterations);
  }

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
