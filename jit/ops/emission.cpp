#include "jit/ops/emission.hpp"

#include "jit/ops/access.hpp"

namespace spfft::jit {

Multiplier Emission::entry(const Factors& factors, int number) const {
  const FactorLayout layout(pass, factors);
  const Offset row_bytes = Offset{layout.row} * builder.scalar_size();
  const Address first = table.plus(layout.rows * row_bytes * number);
  const Value re = builder.broadcast(first, layout.row);
  if (layout.rows == 2) return {re, builder.broadcast(first.plus(row_bytes), layout.row), factors.direction};
  if (std::holds_alternative<WindowWeights>(factors.sequence)) return {re, {}, factors.direction};
  return {{re.node, kRealParts}, re, factors.direction};
}

Multiplier Emission::lane_roots(const Factors& factors, int multiplier) const {
  std::vector<Wide> re;
  std::vector<Wide> im;
  const std::array<int, kMaxLanes> numbers = lane_numbers(pass);
  const Count order = std::get<RootPowers>(factors.sequence).order;
  const Count step = multiplier * pass.lane_position;
  // A product is much quicker than a series, but would miss the exact zero of a quarter turn.
  std::array<WideRoot, kMaxLanes> roots;
  for (int lane = 1; lane < pass.capacity(); ++lane)
    roots[lane] = lane > 1 && 4 * lane * step < order ? roots[lane - 1] * roots[1] : unit_root(lane * step, order);
  for (const int lane : std::span(numbers).first(pass.capacity())) {
    const WideRoot& root = roots[lane];
    re.insert(re.end(), pass.form == Form::Split ? 1 : 2, root.re);
    if (pass.form == Form::Interleaved) im.push_back(-root.im);
    im.push_back(root.im);
  }
  const Value real_row = builder.constant(re);
  return {real_row, builder.constant(im), factors.direction};
}

Complex Emission::zero() const { return Complex::zero(builder, pass.form); }

}  // namespace spfft::jit
