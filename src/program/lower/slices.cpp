#include "src/program/lower/slices.hpp"

#include <algorithm>

#include "src/program/lower/phases.hpp"

namespace spfft {
namespace {

constexpr Count kMostSlicePoints = 2048;  // about half a microsecond
constexpr Count kMostPeeledGroups = 64;   // each becomes a function of its own

Count points_of(const jit::Step& step) {
  const auto points_in = [](const jit::Pass& pass) { return Count{pass.radix} * pass.lanes * pass.loops.iterations(); };
  Count points = 0;
  if (const auto* pass = std::get_if<jit::Pass>(&step.block)) {
    points = points_in(*pass) / (pass->loops.depth == 0 ? 1 : pass->loops.items[0].count);
  } else {
    for (const jit::UnrolledPass& unrolled : std::get<jit::RegisterBlock>(step.block).passes)
      points += points_in(unrolled.pass);
  }
  for (const jit::Repeat& repeat : step.nest) points *= repeat.count;
  return points * step.own.count;
}

bool is_plain_loop(const jit::Step& step) {
  const auto* const pass = std::get_if<jit::Pass>(&step.block);
  return pass != nullptr && pass->loops.depth > 0 && pass->warmed_bytes == 0 && pass->warmed_rows == 0 &&
         step.realigned_to == 0 && step.spare_lanes == 0;
}

// Whether the loops around the step only carry on its own, as those that run passes block by block do.
bool can_be_unnested(const jit::Step& step) {
  const jit::ByteLoop* inner = &step.own;
  for (auto outer = step.nest.rbegin(); outer != step.nest.rend(); inner = &*outer++) {
    const auto carries_on = [&](jit::Register pointer) {
      return outer->step[pointer] == inner->count * inner->step[pointer];
    };
    if (outer->tile != 0 || !std::all_of(jit::kPointers.begin(), jit::kPointers.end(), carries_on)) return false;
  }
  return is_plain_loop(step) && step.own.step[jit::Register::Target] != 0;
}

jit::Step unnested(jit::Step step) {
  for (const jit::Repeat& repeat : step.nest) step.own.count *= repeat.count;
  step.nest.clear();
  return step;
}

// A pass over a few long groups becomes a step for each group, whose outermost loop is that over its columns.
void add_peeled(const jit::Step& step, std::vector<jit::Step>& steps) {
  if (std::get<jit::Pass>(step.block).loops.depth == 1 || step.own.count > kMostPeeledGroups ||
      points_in_iteration({&step, 1}) <= kMostSlicePoints)
    return steps.push_back(step);
  jit::Step group = step;
  jit::Pass& pass = std::get<jit::Pass>(group.block);
  const jit::Loops loops = std::exchange(pass.loops, {});
  for (const jit::Loop& loop : loops.all().subspan(1)) pass.loops.push(loop);
  group.own = jit::byte_loops(pass)[0];
  for (Count left = step.own.count; left > 0; --left) {
    steps.push_back(group);
    for (const jit::Register pointer : jit::kPointers) group.bindings[pointer].bytes += step.own.step[pointer];
  }
}

}  // namespace

Count points_in_iteration(std::span<const jit::Step> steps) {
  Count points = 0;
  for (const jit::Step& step : steps) points += points_of(step);
  return std::max<Count>(points / steps[0].outermost().count, 1);
}

Program finely_sliced(Program program) {
  const std::vector<jit::Step> coarse = std::exchange(program.steps, {});
  for (const Phase& phase : program.phases) {
    const auto steps = std::span(coarse).subspan(phase.begin, phase.end - phase.begin);
    if (points_in_iteration(steps) > kMostSlicePoints && std::all_of(steps.begin(), steps.end(), can_be_unnested)) {
      for (const jit::Step& step : steps) add_peeled(unnested(step), program.steps);
    } else {
      program.steps.insert(program.steps.end(), steps.begin(), steps.end());
    }
  }
  program.phases = phases_of(program.steps);
  return program;
}

}  // namespace spfft
