#include "src/program/lower/vectorise.hpp"

namespace spfft {

std::vector<Stage> vectorised(Stage stage, Remainders remainders) {
  const jit::Loop lanes = stage.lanes;
  const int capacity = stage.pass.capacity();
  const bool is_one_part = remainders == Remainders::Together && lanes.count > capacity;
  const Count whole = is_one_part ? jit::ceil_div(lanes.count, capacity) : lanes.count / capacity;
  std::vector<Stage> parts;
  if (whole > 0) {
    jit::Pass& pass = parts.emplace_back(stage).pass;
    pass.lanes = capacity;
    pass.loops.push({whole, lanes.source * capacity, lanes.target * capacity, lanes.position * capacity});
  }
  if (const Count skipped = whole * capacity; skipped < lanes.count) {
    Stage& rest = parts.emplace_back(std::move(stage));
    rest.pass.lanes = static_cast<int>(lanes.count - skipped);
    rest.pass.first_position += skipped * lanes.position;
    const auto advance = [&](std::size_t first, const jit::Addressing& addressing, Offset step) {
      rest.locations[first].offset += skipped * step;
      rest.locations[first + 2].offset +=
          skipped * (addressing.second_reversed() && lanes.position != 0 ? -step : step);
    };
    advance(0, rest.pass.source, lanes.source);
    advance(1, rest.pass.target, lanes.target);
    if (auto* const product = jit::find<jit::Product>(rest.pass.operations)) product->start += skipped * product->line;
    rest.pass.warmed_bytes = 0;
  }
  return parts;
}

}  // namespace spfft
