#include "src/graph/chain_stages.hpp"

namespace spfft {

using jit::Factor;
using jit::Form;
using jit::Indexing;
using jit::Packing;
using jit::Pass;
using jit::PointOrder;

namespace {

constexpr int kRowsAhead = 2;
constexpr int kVectorsAhead = 4;
constexpr Count kTileBytes = 1024;

Factor spaced(Factor factor, Count spacing) {
  factor.spacing = spacing;
  return factor;
}

// Splits the columns m = (high, middle, low) so that both the reads, along `low`, and the writes,
// along `high`, come in runs.
void tile_columns(Stage& stage) {
  const Count row_bytes = Count{2} * stage.pass.radix * jit::scalar_bytes(stage.pass.precision);
  const Count high = std::max<Count>(2, kTileBytes / row_bytes);
  const Count low = kTileBytes / jit::scalar_bytes(stage.pass.precision) / 2;
  const Count columns = stage.lanes.count;
  const Offset step = stage.lanes.source;
  stage.pass.loops.push({columns / (high * low), low * step, 0, low});
  stage.pass.loops.push({high, columns / high * step, 0, columns / high});
  stage.lanes.count = low;
}

}  // namespace

ChainStages::ChainStages(Line& line, const Transform& transform, Flow flow, Inner inner)
    : line_(line),
      transform_(transform),
      flow_(flow),
      order_(inner),
      id_(line.new_chain()),
      inner_(flow == Flow::InTime ? transform.source : transform.target),
      outer_(flow == Flow::InTime ? transform.target : transform.source),
      mid_(line.complex_array(Place::Mid)) {
  if (outer_.is_split() && inner != Inner::Real && !line.across() && !line.unrolled()) {
    mid_ = {.at = {Place::Mid}, .second = jit::Second::Imaginary, .second_at = {Place::Mid, true}};
  }
}

Count ChainStages::mid_scalars(const Layout& layout) const {
  return line_.complex_scalars(layout.row == 0 ? transform_.n : transform_.n / layout.row * layout.pitch);
}

MidUse ChainStages::mid_use(const Layout& layout) const {
  const View& target = transform_.target;
  const bool alike = target.is_split() ? layout.packing == Packing::Exact && mid_.is_split() && target.stride == 1
                                       : target.side().interleaved() && target.stride == 2;
  if (!alike || layout.row != 0 || !line_.sweep().is_one_line() || target.at.place != Place::Target ||
      target.at.offset != 0) {
    return MidUse::Workspace;
  }
  const View& source = transform_.source;
  const bool stays_put =
      (flow_ == Flow::ThereAndBack || order_ == Inner::BitReversed) && source.stride == target.stride;
  return stays_put || source.at.place != Place::Source ? MidUse::AnyOutput : MidUse::DistinctOutput;
}

Offset ChainStages::mid_stride(const Layout& layout) const {
  return layout.packing == Packing::Blocked ? 2 : mid_.stride;
}

jit::Side ChainStages::mid_side(const Layout& layout, Offset point) const {
  jit::Side side = mid_.side();
  if (layout.packing == Packing::Blocked)
    side = {.imaginary = layout.vector_bytes / jit::scalar_bytes(line_.precision())};
  side.packing = layout.packing;
  side.point = point;
  return side;
}

Pass ChainStages::blank(const Variant& variant) const {
  return {.work = variant.work, .direction = transform_.direction, .radix = variant.radix};
}

void ChainStages::fit(Stage& stage, const Layout& layout) const {
  stage.chain = id_;
  if (layout.packing == Packing::Exact) return;
  stage.pass.vector_bytes = layout.vector_bytes;
  if (layout.packing != Packing::Blocked) return;
  stage.pass.form = Form::Split;
  if (outer_.side().interleaved() && order_ != Inner::Real) stage.pass.lane_order = jit::LaneOrder::Unzipped;
}

Stage ChainStages::whole(const Variant& variant) const {
  Pass pass = blank(variant);
  pass.source = inner_.side();
  pass.target = outer_.side();
  if (order_ == Inner::BitReversed) pass.source.order = PointOrder::DigitReversed;
  pass.target.half = order_ == Inner::Real;
  pass.scale = transform_.scale;
  pass.before = spaced(transform_.on_input, 1);
  pass.after = spaced(transform_.on_output, 1);
  if (flow_ == Flow::ThereAndBack) pass.work = jit::Work::Convolve;
  return line_.stage(pass, {}, inner_, outer_);
}

Stage ChainStages::first(const Layout& layout, const Variant& variant) const {
  const Count rows = transform_.n / variant.radix;
  const Offset pitch = (layout.row == 0 ? variant.radix : layout.pitch) * mid_stride(layout);
  Pass pass = blank(variant);
  pass.target = mid_side(layout, layout.packing == Packing::Blocked ? 1 : mid_.stride);
  pass.target.half = order_ == Inner::Real;
  pass.source = inner_.side();
  if (flow_ == Flow::InFrequency) pass.scale = transform_.scale;
  jit::Loop columns{rows, variant.radix * inner_.stride, pitch, 1};
  const bool reorders = flow_ != Flow::ThereAndBack && order_ != Inner::BitReversed;
  if (flow_ == Flow::ThereAndBack) {
    pass.work = jit::Work::Convolve;
    pass.after = spaced(transform_.on_output, rows);
    pass.source = pass.target;
    columns.source = pitch;
  } else if (reorders) {
    pass.before = spaced(transform_.on_input, rows);
    pass.source.point = rows * inner_.stride;
    pass.target.indexing = line_.across() ? Indexing::EachVector : Indexing::EachLane;
    columns = {rows, inner_.stride, 0, 1};
  } else {
    pass.source.order = PointOrder::DigitReversed;
  }
  if (variant.prefetches) pass.source.prefetch = pass.target.prefetch = kRowsAhead;

  Stage stage = line_.stage(pass, columns, flow_ == Flow::ThereAndBack ? mid_ : inner_, mid_);
  fit(stage, layout);
  if (variant.interleaved) stage.pass.form = Form::Interleaved;
  if (variant.narrow) stage.pass.vector_bytes /= 2;
  const int lanes = stage.pass.capacity();
  if (reorders) stage.indices = {IndexRule::Kind::DigitReversal, rows, pitch};
  if (reorders && !line_.across() && jit::is_power_of_two(rows) && rows >= lanes && lanes > 1) {
    stage.pass.target.indexing = Indexing::BitReversedLanes;
    stage.pass.target.lane = rows / lanes * pitch;
  }
  if (!reorders && !line_.across() && rows % lanes == 0) stage.block_points = Count{lanes} * variant.radix;
  if (variant.tiled) tile_columns(stage);
  return stage;
}

Stage ChainStages::later(const Layout& layout, Count done, const Variant& variant, const View& outer) const {
  const Count span = done * variant.radix;
  const bool last = span == transform_.n && order_ != Inner::Real;
  const Count row = layout.row == 0 ? done : layout.row;
  const Offset stride = mid_stride(layout);
  const Offset pitch = (layout.row == 0 ? done : layout.pitch) * stride;
  const Offset point = done / row * pitch;

  Pass pass = blank(variant);
  pass.source = mid_side(layout, point);
  pass.target = last ? outer.side() : pass.source;
  pass.source.order = PointOrder::DigitReversed;
  const Factor::Kind stored = variant.work == jit::Work::Fused ? Factor::Kind::Staged : Factor::Kind::Twiddle;
  pass.before = {.kind = variant.derived ? Factor::Kind::Derived : stored,
                 .sequence = {.order = span},
                 .direction = transform_.direction};
  if (last) pass.target.point = done * outer.stride;
  if (last && flow_ == Flow::InTime) pass.after = spaced(transform_.on_output, done);
  if (span == transform_.n && flow_ == Flow::InTime) pass.scale = transform_.scale;
  if (variant.prefetches) pass.source.prefetch = kVectorsAhead;
  pass.loops.push({transform_.n / span, point * variant.radix, point * variant.radix, 0});
  pass.loops.push({done / row, pitch, last ? row * outer.stride : pitch, row});
  const Count lanes = layout.row == 0 ? done : last ? layout.kept : layout.pitch;

  Stage stage = line_.stage(pass, {lanes, stride, last ? outer.stride : stride, 1}, mid_, last ? outer : mid_);
  fit(stage, layout);
  if (layout.packing == Packing::Blocked) stage.pass.source.lane = 1;
  if (layout.packing == Packing::Blocked && !last) stage.pass.target.lane = 1;
  if (span < transform_.n && !line_.across()) stage.block_points = span;
  return stage;
}

Stage ChainStages::pass(const Layout& layout, Count done, const Variant& variant) const {
  Stage stage = variant.radix == transform_.n ? whole(variant)
                : done == 1                   ? first(layout, variant)
                                              : later(layout, done, variant, outer_);
  stage.done = done;
  stage.points = transform_.n;
  return flow_ == Flow::InTime ? stage : stage.transposed();
}

Stage ChainStages::returning(const Layout& layout, Count done, const Variant& variant) const {
  Stage stage = later(layout, done, variant, transform_.target);
  stage.chain = ChainId::None;
  stage.points = transform_.n;
  stage.pass.direction = stage.pass.before.direction = jit::opposite(transform_.direction);
  return stage;
}

// Row j holds bins row * j + (0 to kept - 1). The rows past the middle give, conjugated, the bins
// that the rows before it lack.
std::vector<Stage> ChainStages::unfolding(const Layout& layout) const {
  const Count rows = transform_.n / layout.row;
  const Count direct = rows / 2 + 1;
  const Offset stride = mid_stride(layout);
  View mid = mid_;
  mid.stride = stride;
  const auto copy = [&](Count count, const View& source, const View& target, Pass pass) {
    pass.source = mid_side(layout, stride);
    pass.target = target.side();
    pass.loops.push({count, layout.pitch * stride, layout.row * target.stride, 0});
    Stage stage = line_.stage(pass, {layout.kept, stride, target.stride, 1}, source, target);
    fit(stage, layout);
    stage.chain = ChainId::None;
    if (layout.packing == Packing::Blocked) stage.pass.source.lane = 1;
    return flow_ == Flow::InTime ? stage : stage.transposed();
  };
  std::vector stages{copy(rows - direct, mid.from(direct * layout.pitch),
                          outer_.reversed((rows - direct) * layout.row + 1), {.conjugates = true}),
                     copy(direct, mid, outer_, {})};
  if (flow_ == Flow::InFrequency) {  // the imaginary part of bin 0 is ignored
    mid.imaginary = mid_side(layout, stride).imaginary;
    stages.push_back(line_.map(1, outer_.real_parts(), mid));
  }
  return stages;
}

}  // namespace spfft
