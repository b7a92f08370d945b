#include "src/jobs/convolution/tile_kernel.hpp"

namespace spfft::convolution {

TileKernel::TileKernel(const MethodRequest& request, const SpectrumLayout& layout, const TilePlans& plans)
    : precision_(request.geometry.precision),
      element_scalars_(request.geometry.element_scalars()),
      conjugates_(request.geometry.conjugates_kernel) {
  const Geometry& geometry = request.geometry;
  const Count scalar = geometry.scalar_bytes();
  for (std::size_t at = 0; at < layout.batch.size(); ++at) {
    const Dimension& rows = geometry.batch[at];
    if (layout.batch[at] != 0)
      levels_.push_back({rows.n, rows.n, 0, rows.factor * scalar, layout.batch[at] * scalar, nullptr});
  }
  for (std::size_t at = 0; at < layout.axes.size(); ++at) {
    const AxisTiles& tiles = request.tiling.axes[at];
    levels_.push_back({geometry.axes[at].taps, tiles.length, tiles.origin, geometry.axes[at].kernel * scalar,
                       layout.axes[at].factor * scalar, &plans.forward(at)});
    scale_ /= static_cast<double>(tiles.length);
  }
}

// The taps from the origin on come first, and those before it come last.
template <class Scalar>
void TileKernel::fill_row(const std::byte* kernel, std::byte* row) const {
  const Level& level = levels_.back();
  const auto real_scale = static_cast<Scalar>(scale_);
  const Scalar imaginary_scale = conjugates_ ? -real_scale : real_scale;
  const auto place = [&](Range taps, Scalar* to) {
    const auto* const from = reinterpret_cast<const Scalar*>(kernel + taps.first * level.kernel);
    const Offset stride = level.kernel / Offset{sizeof(Scalar)};
    if (element_scalars_ == 1) {
      for (Count at = 0; at < taps.count(); ++at) to[at] = real_scale * from[at * stride];
      return;
    }
    for (Count at = 0; at < taps.count(); ++at) {
      to[2 * at] = real_scale * from[at * stride];
      to[2 * at + 1] = imaginary_scale * from[at * stride + 1];
    }
  };
  auto* const first = reinterpret_cast<Scalar*>(row);
  Scalar* const wrapped = first + (level.length - level.origin) * element_scalars_;
  place({level.origin, level.taps}, first);
  std::fill(first + (level.taps - level.origin) * element_scalars_, wrapped, Scalar{});
  place({0, level.origin}, wrapped);
}

void TileKernel::take(std::size_t depth, const std::byte* kernel, std::byte* slab, Room room) const {
  const Level& level = levels_[depth];
  if (depth + 1 == levels_.size()) {
    precision_ == Precision::Single ? fill_row<float>(kernel, room.row) : fill_row<double>(kernel, room.row);
    return (*level.plan)({room.row, slab}, ahead_of(room.row, 0, 0), room.scratch);
  }
  for (Count tap = 0; tap < level.taps; ++tap) {
    const Count place = tap - level.origin + (tap < level.origin ? level.length : 0);
    take(depth + 1, kernel + tap * level.kernel, slab + place * level.spectrum, room);
  }
  std::fill_n(slab + (level.taps - level.origin) * level.spectrum, (level.length - level.taps) * level.spectrum,
              std::byte{});
  if (level.plan != nullptr) level.plan->run_in(slab, room.scratch);
}

}  // namespace spfft::convolution
