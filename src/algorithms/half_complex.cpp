// The half-complex and Hartley kinds are a real transform X, stored another way:
//
//   half-complex: y[k] = Re X[k], y[n - k] = Im X[k];   Hartley: y[k] + i y[n - k] = (1 + i) X[k].
#include "src/algorithms/real_to_real.hpp"

namespace spfft {
namespace {

// `operations` apply to the bins that have an imaginary part; `ends` holds the others.
std::vector<Stage> packing(const Line& line, Count n, const View& bins, const View& ends, const View& packed,
                           const Operations& operations) {
  return {line.map((n - 1) / 2, bins.from(1), packed.folded(n).from(1), operations), line.map(1, ends, packed),
          line.map(1 - n % 2, ends.from(n / 2), packed.from(n / 2))};
}

}  // namespace

void add_half_complex(Line line, Between nodes, const Transform& transform) {
  const Kind kind = kind_of(transform);
  if (kind != Kind::ToHalfComplex && kind != Kind::FromHalfComplex && kind != Kind::Hartley) return;
  const auto& [task, n, direction, x, y, scale, before, after, origins] = transform;
  const View bins = line.complex_work(n / 2 + 1);
  if (kind == Kind::FromHalfComplex) {
    const NodeId unpacked = line.then(nodes.from, {"unpack", transposed(packing(line, n, bins, bins, x, {}))});
    return add_transform(line, {unpacked, nodes.to}, {RealDft{}, n, Direction::Backward, bins, y, scale});
  }
  const Operations turn =
      kind == Kind::Hartley ? Operations{turning({8, 0, 1}, Direction::Backward, kRoot2)} : Operations{};
  const NodeId transformed = line.until(nodes.to, {"pack", packing(line, n, bins, bins.real_parts(), y, turn)});
  add_transform(line, {nodes.from, transformed}, {RealDft{}, n, Direction::Forward, x, bins, scale});
}

}  // namespace spfft
