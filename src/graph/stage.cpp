#include "src/graph/stage.hpp"

namespace spfft {

using jit::Parts;
using jit::Second;

View View::from(Count element) const {
  View view = *this;
  view.at.offset += element * stride;
  view.second_at.offset += side().second_reversed() ? -element * stride : element * stride;
  return view;
}

View View::reversed(Count n) const {
  View view = from(n - 1);
  view.stride = -stride;
  return view;
}

View View::real_parts() const { return {.at = at, .stride = stride, .line = line, .parts = Parts::Real}; }

View View::imaginary_parts() const {
  View view = real_parts();
  view.at.offset += imaginary;
  if (is_split()) view.at = second_at;
  return view;
}

View View::paired() const { return {.at = at, .stride = 2 * stride, .line = line, .imaginary = stride}; }

View View::halved(Count half) const { return {.at = at, .stride = stride, .line = line, .imaginary = half * stride}; }

View View::folded(Count last) const {
  return {.at = at, .stride = stride, .line = line, .second = Second::ReversedImaginary, .second_at = from(last).at};
}

jit::Side View::side() const { return {.point = stride, .imaginary = imaginary, .parts = parts, .second = second}; }

Stage Stage::transposed() const {
  Stage stage = *this;
  std::swap(stage.pass.source, stage.pass.target);
  std::swap(stage.pass.before, stage.pass.after);
  for (jit::Loop& loop : stage.pass.loops.items) std::swap(loop.source, loop.target);
  std::swap(stage.lanes.source, stage.lanes.target);
  stage.locations = {locations[1], locations[0], locations[3], locations[2]};
  return stage;
}

std::vector<Stage> vectorised(const Stage& stage) {
  const jit::Loop& lanes = stage.lanes;
  const int capacity = stage.pass.capacity();
  const Count whole = lanes.count / capacity;
  std::vector<Stage> parts;
  if (whole > 0) {
    jit::Pass& pass = parts.emplace_back(stage).pass;
    pass.lanes = capacity;
    pass.loops.push({whole, lanes.source * capacity, lanes.target * capacity, lanes.position * capacity});
  }
  if (const Count skipped = whole * capacity; skipped < lanes.count) {
    Stage& rest = parts.emplace_back(stage);
    rest.pass.lanes = static_cast<int>(lanes.count - skipped);
    rest.pass.first_position += skipped * lanes.position;
    const auto advance = [&](std::size_t first, const jit::Side& side, Offset step) {
      rest.locations[first].offset += skipped * step;
      rest.locations[first + 2].offset += skipped * (side.second_reversed() && lanes.position != 0 ? -step : step);
    };
    advance(0, stage.pass.source, lanes.source);
    advance(1, stage.pass.target, lanes.target);
  }
  return parts;
}

}  // namespace spfft
