// A batch that is written transposed, T (I (x) F), a few rows at a time: they are transformed into a tile in Work, each
// with vectors along it and in the first cache, and the tile is then transposed. A batch that is read transposed takes
// the two sweeps the other way round.
#include "src/algorithms/row_tiles.hpp"

#include <algorithm>

namespace spfft {
namespace {

// Stored paths rely on these. The best come first: those whose columns are the longest runs of whole cache lines.
constexpr std::array<Count, 8> kTileRows{64, 32, 16, 8, 20, 12, 10, 4};
constexpr Count kMostBytesOfManyRows = 160 << 10;  // 32 or more
constexpr Count kMostRowTileBytes = 4 << 20;

Offset& stride_at(Dimension& dimension, End end) { return end == End::Input ? dimension.in : dimension.out; }

// Puts that end of a sweep in the tile, whose rows are those of its innermost loop.
void end_in_tile(AxisSweep& axis, End end, Offset unit, Offset pitch) {
  Sweep& sweep = axis.sweep;
  (end == End::Input ? sweep.source : sweep.target) = jit::Buffer::Work;
  for (Dimension& loop : sweep.loops) stride_at(loop, end) = 0;
  stride_at(sweep.loops.back(), end) = pitch;
  stride_at(axis.axis, end) = unit;
}

}  // namespace

std::optional<SweepOrder> in_row_tiles(const Problem& problem, const AxisSweep& whole) {
  if (whole.sweep.loops.empty() || problem.placement == Placement::InPlace || problem.storage == Storage::Split)
    return std::nullopt;
  const Dimension lines = whole.sweep.loops.back();
  const auto has_rows = [&](End end) { return whole.axis.stride(end) == problem.element_scalars(end); };
  const End columns = has_rows(End::Input) ? End::Output : End::Input;
  const End rows = columns == End::Input ? End::Output : End::Input;
  const Offset unit = problem.element_scalars(columns);
  if (!has_rows(rows) || has_rows(columns) || lines.stride(columns) != unit) return std::nullopt;
  // An odd number of cache lines keeps the rows out of each other's cache sets.
  const Count length = problem.stored_length(columns);
  const Count line_scalars = jit::kCacheLineBytes / jit::scalar_bytes(problem.precision);
  const Offset pitch = jit::round_up(length * unit, 2 * line_scalars) + line_scalars;
  // With one tile, the two sweeps would have no loop in common to keep it in one thread.
  const auto tile = std::find_if(kTileRows.begin(), kTileRows.end(), [&](Count count) {
    const Count bytes = count * pitch * jit::scalar_bytes(problem.precision);
    return lines.n % count == 0 && lines.n > count && bytes <= (count >= 32 ? kMostBytesOfManyRows : kMostRowTileBytes);
  });
  if (tile == kTileRows.end()) return std::nullopt;

  AxisSweep transform = whole;
  Sweep& sweep = transform.sweep;
  sweep.loops.pop_back();
  sweep.loops.push_back({lines.n / *tile, *tile * lines.in, *tile * lines.out, lines.kind, *tile * lines.factor});
  sweep.plane_loops = sweep.loops.size();
  sweep.loops.push_back({*tile, lines.in, lines.out, lines.kind, lines.factor});
  sweep.tile_scalars = *tile * pitch;
  transform.name = "rows";

  const Elements elements = columns == End::Input ? whole.source : whole.target;
  AxisSweep move{.name = "move",
                 .axis = {length, whole.axis.in, whole.axis.out},
                 .sweep = sweep,
                 .source = elements,
                 .target = elements};
  end_in_tile(transform, columns, unit, pitch);
  end_in_tile(move, rows, unit, pitch);
  return SweepOrder{.sweeps = columns == End::Output ? std::vector{transform, move} : std::vector{move, transform},
                    .staged = Staged::RowTile};
}

}  // namespace spfft
