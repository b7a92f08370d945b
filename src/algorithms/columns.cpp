#include "src/algorithms/columns.hpp"

#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

using jit::Addressing;
using jit::Indexing;

constexpr Count kMostColumnPoints = Count{1} << 27;  // offsets into the Column buffer are 32 bits wide

View column_of(const Addressing& addressing, Place place) {
  return {.at = {place},
          .stride = addressing.point,
          .line = addressing.lane,
          .imaginary = addressing.imaginary,
          .parts = addressing.parts,
          .second = addressing.second,
          .second_at = {place, true},
          .packing = addressing.packing};
}

// From `count` bins in the Column buffer to the rows that the first pass's index table names: across columns, a square
// at a time.
std::vector<Stage> placing(const Line& columns, Count count, const View& bins, Addressing rows, Place place) {
  rows.half = false;
  View row = column_of(rows, place);
  if (rows.packing == jit::Packing::Blocked) row.stride = 2;
  const Count side = columns.across() ? std::max<Count>(columns.sweep().tile, 4) : 1;
  std::vector<Stage> stages = columns.squares(count, side, bins, row, rows);
  for (Stage& stage : stages) stage.indices.kind = IndexRule::Kind::OfColumn;
  return stages;
}

// The first pass has no twiddles, but reorders.
void add_first_columns(Line& columns, Between nodes, const jit::Pass& pass, Transform transform) {
  const bool in_time = pass.target.indexing != Indexing::None;
  const Addressing& rows = in_time ? pass.target : pass.source;
  const Count count = pass.points(in_time ? End::Output : End::Input);
  const View bins = columns.complex_work(count);
  const std::vector<Stage> stages = placing(columns, count, bins, rows, in_time ? Place::Target : Place::Source);
  if (rows.half) transform.task = RealDft{};
  (in_time ? transform.target : transform.source) = bins;
  const NodeId middle = columns.node();
  columns.connect(in_time ? Between{middle, nodes.to} : Between{nodes.from, middle},
                  {"place", in_time ? stages : transposed(stages)});
  add_transform(columns, in_time ? Between{nodes.from, middle} : Between{middle, nodes.to}, transform);
}

}  // namespace

void add_columns(Line& line, Between nodes, Edge edge, Butterflies butterflies) {
  Stage stage = std::exchange(edge.stages, {}).front();
  jit::Pass& pass = stage.pass;
  if (butterflies == Butterflies::AlongColumns) {
    pass.vector_bytes = 0;
    for (Addressing* end : {&pass.source, &pass.target}) end->indexing = std::min(end->indexing, Indexing::EachVector);
  }
  if (Count{pass.radix} * pass.capacity() > kMostColumnPoints) return;
  Line columns = line.columns_of(stage, edge.mid_room);
  nodes.from = line.then(nodes.from, std::move(edge));
  Transform transform{ComplexDft{}, pass.radix, jit::find<jit::Butterfly>(pass.operations)->direction,
                      column_of(pass.source, Place::Source), column_of(pass.target, Place::Target)};
  if (const auto* scale = jit::find<jit::Scale>(pass.operations)) transform.scale = scale->constant;
  if (stage.done == 1) return add_first_columns(columns, nodes, pass, transform);
  transform.task = TwiddledDft{stage.done * pass.radix,
                               std::holds_alternative<jit::Butterfly>(pass.operations[0]) ? End::Output : End::Input};
  add_transform(columns, nodes, transform);
}

}  // namespace spfft
