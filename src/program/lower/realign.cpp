#include "src/program/lower/realign.hpp"

#include <numeric>

namespace spfft {

bool gains_by_realigning(const Stage& part, const jit::Caches& caches) {
  constexpr Count kWayBytes = 4096;
  constexpr Count kFewestIterations = 32;
  const jit::Pass& pass = part.pass;
  const bool reorders_input = part.indices.reverses_digits() && !pass.target.has_lanes_in_order() &&
                              part.locations[0].place == Place::Source && pass.source.interleaved() &&
                              pass.source.lane == 2;
  const bool is_plain =
      pass.lanes > 1 && !jit::has_table(pass.operations) && pass.warmed_bytes == 0 && pass.loops.depth == 1;
  const Offset row_bytes = pass.source.point * jit::scalar_bytes(pass.precision);
  return reorders_input && is_plain && pass.loops.items[0].count >= kFewestIterations &&
         pass.radix * std::gcd(row_bytes, kWayBytes) > caches.level1;
}

Stage ready_to_realign(Stage part) {
  part.pass.target.indexing = jit::Indexing::EachLane;
  return part;
}

std::array<jit::Step, 3> realigned(const jit::Step& step) {
  std::array steps{step, step, step};
  auto& [loop, first, last] = steps;
  first.own.count = last.own.count = 1;
  --loop.own.count;
  for (const jit::Register pointer : jit::kPointers)
    last.bindings[pointer].bytes += loop.own.count * step.own.step[pointer];
  loop.realigned_to = std::min(step.own.step[jit::Register::Source], jit::kCacheLineBytes);
  return steps;
}

}  // namespace spfft
