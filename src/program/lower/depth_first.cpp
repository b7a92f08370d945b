#include "src/program/lower/depth_first.hpp"

#include <numeric>

namespace spfft {
namespace {

Count point_bytes(const Stage& stage) { return Count{2} * jit::scalar_bytes(stage.pass.precision); }

void run_in_blocks(std::span<jit::Step> steps, std::span<const Stage* const> origins, Count limit, int& next_loop) {
  for (std::size_t begin = 0, end = 0; begin < steps.size(); begin = std::max(end, begin + 1)) {
    Count block = 1;
    const Count points = steps[begin].own.count * origins[begin]->block_points;
    for (end = begin; end < steps.size() && origins[end]->block_points != 0; ++end) {
      const Count wider = std::lcm(block, origins[end]->block_points);
      if (wider > limit || steps[end].own.count * origins[end]->block_points != points) break;
      block = wider;
    }
    if (end == begin || origins[begin] == origins[end - 1] || points <= 2 * limit) continue;
    for (const Count prime : jit::prime_factors(points / block)) block *= block * prime <= limit ? prime : 1;
    const auto id = jit::LoopId{next_loop++};
    for (std::size_t at = begin; at < end; ++at) {
      jit::Step& step = steps[at];
      step.own.count = block / origins[at]->block_points;
      jit::Repeat repeat{{points / block}, id};
      for (const jit::Register pointer : jit::kPointers) repeat.step[pointer] = step.own.count * step.own.step[pointer];
      step.nest.push_back(repeat);
    }
  }
}

}  // namespace

std::optional<Count> block_bytes(const Stage& stage, const jit::Caches& caches) {
  std::optional<Count> bytes;
  for (const Count limit : block_limits(caches)) {
    const bool fits = stage.block_points != 0 && stage.block_points * point_bytes(stage) <= limit;
    if (fits && stage.points * point_bytes(stage) > 2 * limit) bytes = limit;
  }
  return bytes;
}

Count block_count(const Stage& stage, const jit::Caches& caches) {
  const std::optional<Count> bytes = block_bytes(stage, caches);
  return bytes ? stage.points * point_bytes(stage) / *bytes : 1;
}

void run_depth_first(std::span<jit::Step> steps, std::span<const Stage* const> origins, const jit::Caches& caches,
                     int& next_loop) {
  if (steps.empty()) return;
  for (const Count limit : block_limits(caches))
    run_in_blocks(steps, origins, limit / point_bytes(*origins[0]), next_loop);
}

}  // namespace spfft
