// A real-to-real kind K on a tile of t contiguous rows, by way of a line in each lane:
// I_t (x) K = T^-1 (K (x) I_t) T, where T transposes.
//
// The kinds visit a row out of order, so without T they move one scalar at a time across rows.
#include "src/algorithms/real_to_real.hpp"

namespace spfft {
namespace {

// From contiguous rows to a line in each lane, a square at a time.
std::vector<Stage> transposing(const Line& line, Count n, const View& rows, const View& lanes) {
  return line.squares(n, line.lanes(), rows, lanes, lanes.addressing());
}

}  // namespace

void add_transposed_rows(Line line, Between nodes, const Transform& transform) {
  const bool has_rows = transform.source.stride == 1 || transform.target.stride == 1;
  if (!transform.as<RealToReal>() || !line.across() || !has_rows || !line.wants("transpose")) return;
  Transform inner = transform;
  if (transform.source.stride == 1) {
    inner.source = line.real_work(transform.n);
    nodes.from = line.then(nodes.from, {"transpose", transposing(line, transform.n, transform.source, inner.source)});
  }
  if (transform.target.stride == 1) {
    inner.target = line.real_work(transform.n);
    const NodeId end = std::exchange(nodes.to, line.node());
    line.connect({nodes.to, end},
                 {"transpose", transposed(transposing(line, transform.n, transform.target, inner.target))});
  }
  add_transform(line, nodes, inner);
}

}  // namespace spfft
