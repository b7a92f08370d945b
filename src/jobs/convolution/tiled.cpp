// Overlap-save in any rank. A tile goes depth first: each row is transformed as it is read, and each slab as soon as
// its rows are done. Rows and slabs that lie outside the input are not transformed, nor are those outside the output
// brought back.
#include <algorithm>

#include "src/jobs/common/crew.hpp"
#include "src/jobs/convolution/tile_kernel.hpp"
#include "src/problem/error.hpp"

namespace spfft::convolution {
namespace {

constexpr Count kAheadBytes = 2 << 10;  // of rows, between the one in hand and the one that is prefetched

// One of the loops over tiles: along an axis, or along the batch.
struct TileLoop {
  Dimension steps;  // in bytes
  std::optional<std::size_t> axis;
};

// The part of a tile that lies in the arrays.
struct Tile {
  const std::byte* in;  // its first element that is present
  std::byte* out;
  std::byte* kernel_spectrum;
  std::array<Range, kMaxDimensions> present;
  std::array<Count, kMaxDimensions> wanted;
};

class Tiled final : public Method {
 public:
  Tiled(const MethodRequest& request, const SpectrumLayout& layout)
      : axes_(request.geometry.axes),
        tiling_(request.tiling.axes),
        scalar_(request.geometry.scalar_bytes()),
        plans_(request, layout),
        kernel_(request, layout, plans_),
        spectrum_(parts_.take(axes_.size() == 1 ? 0 : layout.tile_scalars * scalar_)),
        input_row_(parts_.take(plans_.input_rows().bytes())),
        output_row_(parts_.take(plans_.output_rows().bytes())),
        scratch_(parts_.take(plans_.workspace_bytes())),
        rows_ahead_(jit::ceil_div(kAheadBytes, plans_.input_rows().bytes())),
        crew_(request.threading, layout.tile_scalars / 2, parts_.bytes()) {
    for (std::size_t at = 0; at < layout.batch.size(); ++at) {
      const Dimension& rows = request.geometry.batch[at];
      loops_.push_back(
          {{rows.n, rows.in * scalar_, rows.out * scalar_, Kind::Fourier, layout.batch[at] * scalar_}, {}});
    }
    for (std::size_t at = 0; at < axes_.size(); ++at) {
      axes_[at].in *= scalar_;
      axes_[at].out *= scalar_;
      slab_bytes_.push_back(layout.axes[at].factor * scalar_);
      loops_.push_back({{tiling_[at].count, axes_[at].in, tiling_[at].given * axes_[at].out}, at});
    }
    // Interleaved channels then take turns while their part of the arrays is in the cache.
    std::stable_sort(loops_.begin(), loops_.end(), [](const TileLoop& a, const TileLoop& b) {
      return std::abs(a.steps.out) < std::abs(b.steps.out);
    });
    for (const TileLoop& loop : loops_) tile_count_ *= loop.steps.n;
  }

  void transform_kernel(const std::byte* kernel, std::byte* spectrum) const override {
    const Crew::Shift shift = crew_.shift_alone();
    kernel_.transform(kernel, spectrum, {shift.workspace() + input_row_, shift.workspace() + scratch_});
  }

  void run(const void* in, void* out, std::byte* kernel_spectrum) const override {
    crew_.shift_for(tile_count_).share(tile_count_, [&](Range share, std::byte* workspace) {
      Tile tile;  // NOLINT(cppcoreguidelines-pro-type-member-init): only as many axes as there are get set
      for (Count number = share.first; number < share.end; ++number) {
        tile.in = static_cast<const std::byte*>(in);
        tile.out = static_cast<std::byte*>(out);
        tile.kernel_spectrum = kernel_spectrum;
        move_to(tile, number);
        axes_.size() == 1 ? convolve_row(tile, workspace) : convolve_slabs(tile, workspace);
      }
    });
  }

  [[nodiscard]] Count workspace_bytes() const override { return crew_.bytes(); }

  [[nodiscard]] std::string text() const override {
    std::string lengths;
    for (const AxisTiles& own : tiling_) lengths += fmt::format("{}{}", lengths.empty() ? "" : "x", own.length);
    return fmt::format("{} tile{} of {}{}: {}", tile_count_, tile_count_ == 1 ? "" : "s", lengths,
                       crew_.threads() > 1 ? fmt::format(", {} threads", crew_.threads()) : "", plans_.text());
  }

 private:
  void move_to(Tile& tile, Count number) const {
    for (const auto& [steps, axis] : loops_) {
      const Count index = std::exchange(number, number / steps.n) % steps.n;
      tile.out += index * steps.out;
      tile.kernel_spectrum += index * steps.factor;
      if (!axis) {
        tile.in += index * steps.in;
        continue;
      }
      const AxisTiles& own = tiling_[*axis];
      const Count first = index * own.given - own.lead;
      tile.present[*axis] = {std::max<Count>(-first, 0), std::min(own.length, axes_[*axis].n - first)};
      tile.wanted[*axis] = std::min(own.given, axes_[*axis].results - index * own.given);
      tile.in += std::max<Count>(first, 0) * steps.in;
    }
  }

  [[nodiscard]] std::size_t last() const { return axes_.size() - 1; }

  const std::byte* readable(const Tile& tile, const std::byte* row, std::byte* workspace) const {
    if (plans_.input_rows().is_direct(tile.present[last()])) return row;
    plans_.input_rows().gather(row, tile.present[last()], workspace + input_row_);
    return workspace + input_row_;
  }

  // Runs a plan whose result is that row of the output.
  void write_row(const Tile& tile, const Subplan& plan, Arrays arrays, Ahead ahead, std::byte* workspace) const {
    const Count wanted = tile.wanted[last()];
    arrays.is_cold = true;
    if (plans_.output_rows().is_direct({0, wanted})) return plan(arrays, ahead, workspace + scratch_);
    auto* const row = static_cast<std::byte*>(std::exchange(arrays.out, workspace + output_row_));
    plan(arrays, ahead, workspace + scratch_);
    plans_.output_rows().scatter(workspace + output_row_, wanted, row);
  }

  void convolve_row(const Tile& tile, std::byte* workspace) const {
    write_row(tile, plans_.product(),
              {.in = readable(tile, tile.in, workspace), .out = tile.out, .own_tables = tile.kernel_spectrum},
              ahead_of(tile.in, rows_ahead_ * tiling_[0].given, axes_[0].in), workspace);
  }

  void convolve_slabs(const Tile& tile, std::byte* workspace) const {
    std::byte* const spectrum = workspace + spectrum_;
    read_slab(tile, 0, tile.in, spectrum, workspace);
    plans_.product().run_in(spectrum, workspace + scratch_, tile.kernel_spectrum);
    write_slab(tile, 0, spectrum, tile.out, workspace);
  }

  // Transforms it along all later axes.
  void read_slab(const Tile& tile, std::size_t axis, const std::byte* in, std::byte* slab, std::byte* workspace) const {
    const Range present = tile.present[axis];
    const Offset pitch = slab_bytes_[axis];
    const TilePlan& plan = plans_.forward(axis + 1);
    std::fill_n(slab, present.first * pitch, std::byte{});
    for (Count at = present.first; at < present.end; ++at) {
      const std::byte* const from = in + (at - present.first) * axes_[axis].in;
      std::byte* const to = slab + at * pitch;
      if (axis + 1 == last()) {
        plan({readable(tile, from, workspace), to}, ahead_of(from, rows_ahead_, axes_[axis].in), workspace + scratch_);
      } else {
        read_slab(tile, axis + 1, from, to, workspace);
        plan.run_in(to, workspace + scratch_);
      }
    }
    std::fill(slab + present.end * pitch, slab + tiling_[axis].length * pitch, std::byte{});
  }

  void write_slab(const Tile& tile, std::size_t axis, std::byte* slab, std::byte* out, std::byte* workspace) const {
    const TilePlan& plan = plans_.backward(axis + 1);
    for (Count at = 0; at < tile.wanted[axis]; ++at) {
      std::byte* const from = slab + at * slab_bytes_[axis];
      std::byte* const to = out + at * axes_[axis].out;
      if (axis + 1 == last()) {
        write_row(tile, plan, {from, to}, ahead_of(to, rows_ahead_, axes_[axis].out), workspace);
      } else {
        plan.run_in(from, workspace + scratch_);
        write_slab(tile, axis + 1, from, to, workspace);
      }
    }
  }

  std::vector<Axis> axes_;  // with their strides in bytes
  std::vector<AxisTiles> tiling_;
  Count scalar_;
  TilePlans plans_;
  TileKernel kernel_;
  WorkspaceParts parts_;
  Offset spectrum_;
  Offset input_row_;
  Offset output_row_;
  Offset scratch_;
  Count rows_ahead_;
  Crew crew_;
  std::vector<Offset> slab_bytes_;  // from one index to the next, along each axis of the spectrum
  std::vector<TileLoop> loops_;     // innermost first
  Count tile_count_ = 1;
};

}  // namespace

std::unique_ptr<Method> make_tiled(const MethodRequest& request, const SpectrumLayout& layout) {
  return std::make_unique<Tiled>(request, layout);
}

}  // namespace spfft::convolution
