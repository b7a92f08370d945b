#include "src/jobs/filter/design.hpp"

#include "src/jobs/filter/search.hpp"
#include "src/planner/wisdom/wisdom.hpp"
#include "src/problem/error.hpp"
#include "src/process/lock.hpp"

namespace spfft::filter {
namespace {

Request without_search(Request request, Effort most) {
  request.options.effort = std::min(request.options.effort, most);
  request.options.wisdom_only = false;
  return request;
}

// Only the gear for the usual count is worth a search. Wisdom from a release that chose other partitions lacks some
// sizes, so only a program with no wisdom at all is refused. A response that direct sums could take needs none.
std::unique_ptr<const CachedPlan> fastest_plan(const Request& request, const Task& task, const Rung& rung,
                                               const Log& log) {
  try {
    if (rung.serves_block) return std::make_unique<const CachedPlan>(request, log);
  } catch (const Failure& failure) {
    const bool may_estimate = task.taps <= kMostDirectTaps || may_have_wisdom(request.wisdom_file);
    if (failure.fault() != Fault::Unsupported || !request.options.wisdom_only || !may_estimate) throw;
  }
  return std::make_unique<const CachedPlan>(without_search(request, Effort::Estimate), log);
}

Transform plan_transform(Request request, const Task& task, const Rung& rung, Direction direction, const Log& log) {
  request.problem = {
      .precision = task.precision, .direction = direction, .domain = task.domain, .axes = {{rung.length}}};
  fill_dense_strides(request.problem);
  request.options.is_sliced = rung.is_sliced();
  std::unique_ptr<const CachedPlan> plan = fastest_plan(request, task, rung, log);
  // An unrolled plan has no loop to slice, and would make one short call much longer than the others.
  const auto& phases = plan->get().phases;
  if (rung.is_sliced() && phases.size() == 1 && phases[0].iterations == 1)
    plan = std::make_unique<const CachedPlan>(without_search(std::move(request), Effort::Quick), log);
  return Transform(std::move(plan));
}

}  // namespace

Design::Design(const Task& task, const Request& request, const Log& log)
    : isa_(request.options.isa),
      kit_(*jit::kits_for(isa_, task.precision).front()),
      model_(task, kit_.vector_bytes(), host_cpu().caches),
      ladder_(choose_ladder(model_)),
      spectral_(ladder_.size()) {
  const auto shortest = static_cast<std::size_t>(
      std::find_if(ladder_.begin(), ladder_.end(), [](const Rung& rung) { return rung.kind == Rung::Kind::Direct; }) -
      ladder_.begin());
  std::size_t planned = 0;
  for (std::size_t at = 0; at < ladder_.size(); ++at) {
    const Rung& rung = ladder_[at];
    if (rung.kind == Rung::Kind::Direct) continue;
    Transform forward = plan_transform(request, task, rung, Direction::Forward, log);
    Transform backward = plan_transform(request, task, rung, Direction::Backward, log);
    Schedule schedule;
    if (rung.lead == Rung::Lead::Two)
      schedule =
          make_schedule(task, rung, model_.block(ladder_, shortest, at), forward.compiled(), backward.compiled());
    spectral_[at] = std::make_unique<const Spectral>(
        Spectral{planned++, task, rung, kit_.filter, Count{jit::kChunkVectors} * kit_.vector_bytes(),
                 std::move(forward), std::move(backward), std::move(schedule)});
  }
}

}  // namespace spfft::filter
