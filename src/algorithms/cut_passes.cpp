// With count = q * spacing + rest, the positions below `rest` have q + 1 of their points, and the others q. Vectors and
// rows stay whole, so the pass of the others starts a little early; it runs first, and is then corrected.
#include "src/algorithms/cut_passes.hpp"

namespace spfft {
namespace {

// The loop over rows of positions, or across lines over single ones. Null if the lanes take them all.
jit::Loop* position_loop(Stage& stage) {
  jit::Loops& loops = stage.pass.loops;
  return loops.depth > 0 && loops.items[loops.depth - 1].position != 0 ? &loops.items[loops.depth - 1] : nullptr;
}

void skip(Stage& stage, jit::Loop step, Count count) {
  stage.pass.first_position += count * step.position;
  for (std::size_t at = 0; at < stage.locations.size(); ++at)
    stage.locations[at].offset += count * (at % 2 == 0 ? step.source : step.target);
}

// Whole iterations of the position loop, or else lanes of one.
Stage positions(Stage stage, Count first, Count end) {
  if (jit::Loop* const own = position_loop(stage)) {
    jit::Loop loop = std::exchange(*own, {});
    --stage.pass.loops.depth;
    skip(stage, loop, first / loop.position);
    loop.count = jit::ceil_div(end - first, loop.position);
    stage.pass.loops.push(loop);
    if (end - first < loop.position) stage.lanes.count = end - first;
  } else if (stage.lanes.position != 0) {
    skip(stage, stage.lanes, first);
    stage.lanes.count = end - first;
  }
  jit::Addressing& target = stage.pass.target;
  if (target.indexing == jit::Indexing::BitReversedLanes && stage.lanes.count % stage.pass.capacity() != 0) {
    target.indexing = jit::Indexing::EachLane;
    target.lane = 0;
  }
  return stage;
}

}  // namespace

std::vector<CutPass> cut_passes(const Stage& whole, Count count, Count spacing) {
  Stage model = whole;
  const jit::Loop* const rows = position_loop(model);
  const auto points = static_cast<int>(count / spacing);
  const Count rest = count % spacing;
  const Count boundary = rest - rest % (rows != nullptr ? rows->position : whole.pass.capacity());
  std::vector<CutPass> parts;
  const auto add = [&](Count first, Count last, int present) {
    if (first != last) parts.push_back({positions(whole, first, last), present});
  };
  add(boundary, spacing, points);
  add(0, rows != nullptr ? boundary : rest, points + 1);
  if (rows != nullptr) add(boundary, rest, points + 1);
  return parts;
}

}  // namespace spfft
