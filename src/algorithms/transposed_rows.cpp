// A transform K of a tile of t contiguous rows, by way of a line in each lane:
// I_t (x) K = T^-1 (K (x) I_t) T, where T transposes.
//
// Passes visit a row out of order, so without T most of them move one element at a time across rows.
#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

bool has_rows(const View& view) { return view.stride == (view.addressing().interleaved() ? 2 : 1); }

}  // namespace

bool can_transpose_rows(const Line& line, const Transform& transform) {
  return line.across() && !line.is_column() && transform.source.at.place == Place::Source &&
         transform.target.at.place == Place::Target && (has_rows(transform.source) || has_rows(transform.target)) &&
         !transform.as<TuckedRealDft>() && !transform.as<SquareTranspose>() && !transform.as<Copy>();
}

// Any algorithm works in place, so both ends share one array.
void add_transposed_rows(Line line, Between nodes, const Transform& transform) {
  if (!can_transpose_rows(line, transform) || !line.wants("transpose")) return;
  const auto is_real = [&](End end) { return transform.view(end).parts == jit::Parts::Real; };
  const auto pairs = [&](End end) { return jit::ceil_div(transform.count(end), is_real(end) ? 2 : 1); };
  const View room = line.complex_work(std::max(pairs(End::Input), pairs(End::Output)));
  Transform inner = transform;
  for (const End end : {End::Input, End::Output}) {
    const View& rows = transform.view(end);
    if (!has_rows(rows)) continue;
    const View lanes = is_real(end) ? line.real_array(room.at) : room;
    const Count side = line.generates() ? line.lanes() : jit::kMaxRadix;
    Edge edge{"transpose", line.squares(transform.count(end), side, rows, lanes, lanes.addressing())};
    (end == End::Input ? inner.source : inner.target) = lanes;
    if (end == End::Input)
      nodes.from = line.then(nodes.from, std::move(edge));
    else
      nodes.to = line.until(nodes.to, {edge.name, transposed(std::move(edge.stages))});
  }
  add_transform(line, nodes, inner);
}

}  // namespace spfft
