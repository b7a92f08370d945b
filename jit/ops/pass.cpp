#include "jit/ops/pass.hpp"

#include <bit>
#include <utility>

namespace spfft::jit {

std::vector<int> point_slots(const Addressing& addressing, int radix) {
  const std::vector<Count> digits = prime_factors(radix);
  std::vector<int> slots(addressing.points(radix));
  for (int point = 0; point < std::ssize(slots); ++point) {
    slots[point] = addressing.order == PointOrder::Natural ? point : static_cast<int>(reverse_digits(point, digits));
  }
  return slots;
}

FactorLayout::FactorLayout(const Pass& pass, const Factor& factor) {
  switch (factor.kind) {
    case Factor::Kind::None: break;
    case Factor::Kind::Twiddle:
    case Factor::Kind::Derived: entries = pass.radix - 1; break;
    case Factor::Kind::Staged: entries = pass.radix / 2; break;
    case Factor::Kind::Element:
    case Factor::Kind::Column: entries = pass.radix; break;
    case Factor::Kind::Weight:
      entries = factor.weighted_points;
      rows = pass.form == Form::Split ? 2 : 1;
      break;
    case Factor::Kind::Shared:
    case Factor::Kind::SharedDerived: entries = 1; break;
  }
  const Count lane_step = factor.kind == Factor::Kind::Column ? pass.lane_column : pass.lane_position;
  if (lane_step != 0 && !factor.is_derived()) lanes = pass.capacity();
  row = lanes * (pass.form == Form::Split ? 1 : 2);
}

Entry table_entry(const Pass& pass, const Factor& factor, int number) {
  if (factor.kind == Factor::Kind::Twiddle || factor.kind == Factor::Kind::Derived) return {number + 1, 0};
  if (factor.kind != Factor::Kind::Staged) return {1, number * factor.spacing};
  // Entry 0 serves the stage of 2 points, and entries s / 4 to s / 2 - 1 the stage of s points.
  const int stage = number == 0 ? 2 : 4 * static_cast<int>(std::bit_floor(static_cast<unsigned>(number)));
  const Count multiplier = pass.radix / stage;
  return {multiplier, multiplier * (number - stage / 4) * (factor.sequence.order / pass.radix)};
}

Count factor_scalars_per_iteration(const Pass& pass) {
  return FactorLayout(pass, pass.before).scalars() + FactorLayout(pass, pass.after).scalars();
}

int indices_per_iteration(const Pass& pass) {
  switch (pass.indexing()) {
    case Indexing::None: return 0;
    case Indexing::EachPoint: return pass.radix;
    case Indexing::EachLane: return pass.lanes;
    default: return 1;
  }
}

Count table_iterations(const Pass& pass) {
  Count iterations = 1;
  for (const Loop& loop : pass.loops.all()) iterations *= loop.position == 0 ? 1 : loop.count;
  return iterations;
}

void check_factors(const Pass& pass) {
  const auto applies = [&](const Factor& factor) {
    switch (factor.kind) {
      case Factor::Kind::None: return pass.work != Work::Untangle || &factor == &pass.after;
      case Factor::Kind::Staged: return pass.work == Work::Fused;
      case Factor::Kind::Shared:
      case Factor::Kind::SharedDerived: return pass.work == Work::Untangle && &factor == &pass.before;
      default: break;
    }
    if (pass.work == Work::Swap) return false;
    const bool takes_points_as_they_are = pass.work == Work::Untangle || pass.work == Work::Move ||
                                          pass.work == Work::Mix || pass.after.kind == Factor::Kind::Staged;
    return &factor == &pass.after || !takes_points_as_they_are;
  };
  expect(applies(pass.before) && applies(pass.after), "a pass has a factor that its work would not apply");
}

std::vector<ByteLoop> byte_loops(const Pass& pass) {
  const Offset size = scalar_bytes(pass.precision);
  const auto second_step = [&](const Addressing& addressing, Offset step, const Loop& loop) {
    return addressing.second == Second::Nothing
               ? 0
               : size * (addressing.second_reversed() && loop.position != 0 ? -step : step);
  };
  std::vector<ByteLoop> loops(pass.loops.depth);
  Count iterations = 1;
  Count warmed_bytes = pass.warmed_bytes;
  for (int level = pass.loops.depth - 1; level >= 0; --level) {
    const Loop& loop = pass.loops.items[level];
    PerPointer<Offset>& step = loops[level].step;
    loops[level].count = loop.count;
    step[Register::Source] = loop.source * size;
    step[Register::Target] = loop.target * size;
    step[Register::SourceSecond] = second_step(pass.source, loop.source, loop);
    step[Register::TargetSecond] = second_step(pass.target, loop.target, loop);
    if (warmed_bytes != 0) step[Register::TargetSecond] = std::exchange(warmed_bytes, warmed_bytes * loop.count);
    if (loop.position == 0) continue;
    step[Register::Factors] = iterations * factor_scalars_per_iteration(pass) * size;
    step[Register::Indices] = iterations * indices_per_iteration(pass) * Offset{sizeof(std::int32_t)};
    iterations *= loop.count;
  }
  return loops;
}

}  // namespace spfft::jit
