// A real-to-real kind K on a tile of t contiguous rows, by way of a line in each lane:
// I_t (x) K = T^-1 (K (x) I_t) T, where T transposes.
//
// The kinds visit a row out of order, so without T they move one scalar at a time across rows.
#include "src/algorithms/real_to_real.hpp"

namespace spfft {
namespace {

// From contiguous rows to a line in each lane, a square at a time.
std::vector<Stage> transposing(const Line& line, Count n, const View& rows, const View& lanes) {
  const auto squares = [&](Count first, Count side, Count count) {
    jit::Pass pass{.work = jit::Work::Move,
                   .radix = static_cast<int>(side),
                   .source = rows.addressing(),
                   .target = lanes.addressing()};
    return line.stage(pass, {count, side, side * lanes.stride}, rows.from(first), lanes.from(first));
  };
  const Count side = line.lanes();
  const Count rest = n % side;
  return {squares(0, side, n / side), squares(n - rest, rest, std::min<Count>(rest, 1))};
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
