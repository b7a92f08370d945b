#include "src/jobs/convolution/method.hpp"

#include "src/problem/error.hpp"

namespace spfft::convolution {

Request MethodRequest::request_for(Problem problem) const {
  problem.precision = geometry.precision;
  settle_framing(problem);
  validate(problem);
  Request request = how;
  request.problem = std::move(problem);
  return request;
}

SpectrumLayout::SpectrumLayout(const Geometry& geometry, const Tiling& tiling)
    : axes(tiling.size()), batch(geometry.batch.size()) {
  constexpr Count kShortestPaddedBytes = 256;
  const Count line = jit::kCacheLineBytes / geometry.scalar_bytes();
  const auto take = [&](Count n) { return std::exchange(scalars, bounded_product(scalars, n)); };
  const auto add_batch = [&](auto is_due) {
    for (std::size_t at = batch.size(); at-- > 0;) {
      const Dimension& rows = geometry.batch[at];
      if (rows.factor != 0 && batch[at] == 0 && is_due(rows)) batch[at] = take(rows.n);
    }
  };
  // Vectors then run across channels, so their factors must be neighbours too.
  if (axes.size() == 1 && is_whole(tiling))
    add_batch([&](const Dimension& rows) { return std::abs(rows.out) < std::abs(geometry.axes[0].out); });
  for (std::size_t at = axes.size(); at-- > 0;) {
    const bool is_halved = at + 1 == axes.size() && geometry.domain == Domain::Real;
    // An odd number of cache lines keeps a column out of its own cache sets.
    if (at + 1 < axes.size() && scalars * geometry.scalar_bytes() >= kShortestPaddedBytes)
      scalars = (jit::ceil_div(scalars, line) | 1) * line;
    axes[at].n = is_halved ? tiling[at].length / 2 + 1 : tiling[at].length;
    axes[at].factor = take(axes[at].n);
  }
  tile_scalars = scalars;
  add_batch([](const Dimension& /*rows*/) { return true; });
  if (scalars * geometry.scalar_bytes() > kMaxSpanBytes)
    refuse("the shape overflows: the kernel's spectrum is past the limit of 2^46 bytes");
}

}  // namespace spfft::convolution
