#include "src/jobs/convolution/method.hpp"

#include "src/problem/error.hpp"

namespace spfft::convolution {
namespace {

Count pitch(Count bytes) {
  constexpr Count kShortestPaddedBytes = 256;
  return bytes < kShortestPaddedBytes ? bytes : jit::round_up_to_odd(bytes, jit::kCacheLineBytes);
}

// One of a few, so that a plan of columns serves rows of many lengths.
Count standard_pitch(Count bytes, Count rows) {
  constexpr Count kMostTileBytes = 1 << 20;
  Count lines = 16;
  while ((lines + 3) * jit::kCacheLineBytes < bytes) lines *= 2;
  const Count standard = (lines + 3) * jit::kCacheLineBytes;
  return bounded_product(standard, rows) <= kMostTileBytes ? standard : pitch(bytes);
}

}  // namespace

Request MethodRequest::request_for(Problem problem) const {
  problem.precision = geometry.precision;
  settle_framing(problem);
  validate(problem);
  Request request = how;
  request.problem = std::move(problem);
  return request;
}

SpectrumLayout::SpectrumLayout(const MethodRequest& request)
    : axes(request.tiling.axes.size()),
      batch(request.geometry.batch.size()),
      strip_columns(
          std::max<Count>(jit::Engine{request.how.options.isa}.traits().vector_bytes, jit::kCacheLineBytes / 2) /
          request.geometry.scalar_bytes()) {
  const Geometry& geometry = request.geometry;
  const Tiling& tiling = request.tiling;
  const auto take = [&](Count n) { return std::exchange(scalars, bounded_product(scalars, n)); };
  const auto add_batch = [&](auto is_due) {
    for (std::size_t at = batch.size(); at-- > 0;) {
      const Dimension& rows = geometry.batch[at];
      if (rows.factor != 0 && batch[at] == 0 && is_due(rows)) batch[at] = take(rows.n);
    }
  };
  // Vectors then run across channels, so their factors must be neighbours too.
  if (axes.size() == 1 && tiling.is_whole())
    add_batch([&](const Dimension& rows) { return std::abs(rows.out) < std::abs(geometry.axes[0].out); });
  for (std::size_t at = axes.size(); at-- > 0;) {
    const bool is_halved = at + 1 == axes.size() && geometry.domain == Domain::Real;
    axes[at].n = is_halved ? tiling.axes[at].length / 2 + 1 : tiling.axes[at].length;
    if (at + 2 == axes.size() && tiling.fit == Fit::Standard) scalars = jit::round_up(scalars, 2 * strip_columns);
    if (at + 1 < axes.size()) {
      const Count bytes = scalars * geometry.scalar_bytes();
      scalars = (at == 0 && tiling.fit == Fit::Standard ? standard_pitch(bytes, axes[at].n) : pitch(bytes)) /
                geometry.scalar_bytes();
    }
    axes[at].factor = take(axes[at].n);
  }
  tile_scalars = scalars;
  add_batch([](const Dimension& /*rows*/) { return true; });
  if (scalars * geometry.scalar_bytes() > kMaxSpanBytes)
    refuse("the shape overflows: the kernel's spectrum is past the limit of 2^46 bytes");
}

}  // namespace spfft::convolution
