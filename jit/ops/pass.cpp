#include "jit/ops/pass.hpp"

#include <utility>

namespace spfft::jit {

int Pass::points(End end) const {
  if (const auto* padding = find<Padding>(operations); padding != nullptr && end == End::Input)
    return static_cast<int>(padding->count);
  if (const auto* cropping = find<Cropping>(operations); cropping != nullptr && end == End::Output)
    return static_cast<int>(cropping->count);
  return addressing(end).half ? radix / 2 + 1 : radix;
}

bool Pass::turns() const {
  const auto is_butterfly = [](const Operation& operation) { return std::holds_alternative<Butterfly>(operation); };
  return std::count_if(operations.begin(), operations.end(), is_butterfly) == 2;
}

bool Pass::has_factors_by_column() const {
  return std::any_of(operations.begin(), operations.end(), [](const Operation& operation) {
    return factors_of(operation) != nullptr && factors_of(operation)->spread == Spread::ByColumn;
  });
}

int slot_of(const Addressing& addressing, int radix, int point) {
  point += addressing.rotation - (point + addressing.rotation < radix ? 0 : radix);
  if (addressing.order == PointOrder::Natural) return point;
  if (addressing.order == PointOrder::Folded) return 2 * point < radix ? point : radix + radix / 2 - 1 - point;
  int slot = 0;
  for (int prime = 2; radix > 1; ++prime) {
    for (; radix % prime == 0; radix /= prime, point /= prime) slot = slot * prime + point % prime;
  }
  return slot;
}

FactorLayout::FactorLayout(const Pass& pass, const Factors& factors) : entries(factors.entries) {
  const Count lane_step = factors.spread == Spread::ByColumn ? pass.lane_column : pass.lane_position;
  if (lane_step != 0 && factors.spread != Spread::ByVector) lanes = pass.capacity();
  row = lanes * (pass.form == Form::Split ? 1 : 2);
  const bool is_paired =
      std::holds_alternative<WindowWeights>(factors.sequence) || pass.factor_form == FactorForm::Paired;
  if (pass.form == Form::Interleaved && is_paired) rows = 1;
}

Count factor_scalars(const Pass& pass, const Operation& operation) {
  const Factors* const factors = factors_of(operation);
  return factors == nullptr ? 0 : FactorLayout(pass, *factors).scalars();
}

Count factor_scalars_per_iteration(const Pass& pass) {
  Count scalars = 0;
  for (const Operation& operation : pass.operations) scalars += factor_scalars(pass, operation);
  return scalars;
}

int indices_per_iteration(const Pass& pass) {
  switch (pass.indexing()) {
    case Indexing::None:
    case Indexing::EachBlock: return 0;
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

std::vector<ByteLoop> byte_loops(const Pass& pass) {
  const Offset size = scalar_bytes(pass.precision);
  const auto second_step = [&](const Addressing& addressing, Offset step, const Loop& loop) {
    return addressing.second == Second::Nothing
               ? 0
               : size * (addressing.second_reversed() && loop.position != 0 ? -step : step);
  };
  std::vector<ByteLoop> loops(pass.loops.depth);
  const Count factor_bytes = factor_scalars_per_iteration(pass) * size;
  const auto* const product = find<Product>(pass.operations);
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
    if (pass.warmed_rows != 0)
      step[Register::SourceSecond] =
          size * (level + 1 < pass.loops.depth ? loop.source : pass.warmed_rows * pass.source.point);
    if (loop.position == 0 && find<BlockTwiddle>(pass.operations) != nullptr)
      step[Register::Indices] = Offset{2} * pass.vector_bytes;
    if (loop.position == 0 && pass.indexing() == Indexing::EachBlock)
      step[Register::Indices] = 2 * Offset{sizeof(std::int32_t)};
    // Beside a product, the only loop that keeps the position is the one over vectors of lines.
    if (product != nullptr)
      step[Register::Factors] =
          size * (loop.position == 0 ? pass.capacity() * product->line : loop.position * product->stride);
    if (loop.position == 0) continue;
    if (product == nullptr) step[Register::Factors] = iterations * factor_bytes;
    step[Register::Indices] = iterations * indices_per_iteration(pass) * Offset{sizeof(std::int32_t)};
    iterations *= loop.count;
  }
  return loops;
}

}  // namespace spfft::jit
