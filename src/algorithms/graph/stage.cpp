#include "src/algorithms/graph/stage.hpp"

namespace spfft {

using jit::Parts;
using jit::Second;

View View::from(Count element) const {
  View view = *this;
  view.at.offset += element * stride;
  view.second_at.offset += addressing().second_reversed() ? -element * stride : element * stride;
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

View View::zeros() const {
  View view = *this;
  view.parts = Parts::Neither;
  return view;
}

View View::paired() const { return {.at = at, .stride = 2 * stride, .line = line, .imaginary = stride}; }

View View::halved(Count half) const { return {.at = at, .stride = stride, .line = line, .imaginary = half * stride}; }

View View::folded(Count last) const {
  return {.at = at, .stride = stride, .line = line, .second = Second::ReversedImaginary, .second_at = from(last).at};
}

jit::Addressing View::addressing() const {
  return {.point = stride, .imaginary = imaginary, .parts = parts, .second = second, .packing = packing};
}

void Stage::transpose() {
  std::swap(pass.source, pass.target);
  std::reverse(pass.operations.begin(), pass.operations.end());
  for (jit::Loop& loop : pass.loops.items) std::swap(loop.source, loop.target);
  std::swap(lanes.source, lanes.target);
  locations = {locations[1], locations[0], locations[3], locations[2]};
}

std::vector<Stage> transposed(std::vector<Stage> stages) {
  for (Stage& stage : stages) stage.transpose();
  return stages;
}

void free_spare_lanes(jit::Pass& pass, const std::array<Location, 4>& locations) {
  for (const auto& [end, location] : {std::pair{&pass.source, locations[0]}, {&pass.target, locations[1]}}) {
    if (location.place >= Place::Mid && end->packing == jit::Packing::Exact) end->packing = jit::Packing::Padded;
  }
}

}  // namespace spfft
