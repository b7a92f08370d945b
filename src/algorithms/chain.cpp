#include "src/algorithms/chain.hpp"

#include "src/algorithms/frame.hpp"
#include "src/algorithms/rader.hpp"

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

Decimation decimation_of(const Transform& transform) {
  const bool forward = transform.direction == Direction::Forward;
  if (transform.as<Convolution>() || transform.as<RaderConvolution>()) return Decimation::ThereAndBack;
  // The natural end of an unordered transform, and the half spectrum of a real one, are the outer array.
  if (transform.as<UnorderedDft>()) return forward ? Decimation::InFrequency : Decimation::InTime;
  return transform.as<RealDft>() && !forward ? Decimation::InFrequency : Decimation::InTime;
}

struct ColumnTile {
  Count high;
  Count low;
};

// Stored paths rely on which sizes can be tiled, so a tile may only shrink.
ColumnTile column_tile(int radix, Precision precision) {
  const Count points = kTileBytes / jit::scalar_bytes(precision) / 2;
  return {std::max<Count>(2, points / radix), points};
}

// Splits the columns m = (high, middle, low) so that both the reads, along `low`, and the writes,
// along `high`, come in runs.
void tile_columns(Stage& stage) {
  const auto [high, low] = column_tile(stage.pass.radix, stage.pass.precision);
  const Count columns = stage.lanes.count;
  const Offset step = stage.lanes.source;
  stage.pass.loops.push({columns / (high * low), low * step, 0, low});
  stage.pass.loops.push({high, columns / high * step, 0, columns / high});
  stage.lanes.count = low;
}

}  // namespace

bool can_loop_over_columns(const Line& line, const Transform& transform) {
  return !line.unrolled() && !line.is_column() && (transform.is_plain_dft() || transform.as<RealDft>());
}

Chain::Chain(Line& line, const Transform& transform)
    : line_(line),
      transform_(transform),
      decimation_(decimation_of(transform)),
      id_(line.new_chain()),
      inner_(decimation_ == Decimation::InTime ? transform.source : transform.target),
      outer_(decimation_ == Decimation::InTime ? transform.target : transform.source),
      mid_(line.complex_array(Place::Mid)) {
  if (const auto* dft = transform.as<ComplexDft>()) {
    on_input_ = dft->on_input;
    on_output_ = dft->on_output;
  }
  if (const auto* convolution = transform.as<Convolution>()) on_output_ = convolution->spectrum;
  if (rader() != nullptr) on_output_ = rader()->spectrum;
  if (outer_.is_split() && !is_real() && !line.across() && !line.unrolled()) {
    mid_ = {.at = {Place::Mid}, .second = jit::Second::Imaginary, .second_at = {Place::Mid, true}};
  }
}

bool Chain::can_tile(int radix) const {
  const auto [high, low] = column_tile(radix, line_.precision());
  return jit::is_power_of_two(n()) && n() / radix >= high * low && !transform_.is_framed(End::Input);
}

// The second target pointer must be free to run along the output.
bool Chain::can_warm() const {
  const View& target = transform_.target;
  return decimation_ == Decimation::InTime && reorders() && line_.vectors_along() && line_.sweep().is_one_line() &&
         target.at.place == Place::Target && target.addressing().interleaved() && target.stride == 2 &&
         !transform_.as<FramedDft>();
}

void Chain::warm(Stage& stage) const {
  jit::Pass& pass = stage.pass;
  const Count point_bytes = Count{is_real() ? 1 : 2} * jit::scalar_bytes(pass.precision);
  const Count step_bytes = pass.capacity() * point_bytes;
  if (inner_.at.place == Place::Source)
    pass.source.prefetch = static_cast<int>(jit::ceil_div(jit::kCacheLineBytes, step_bytes));
  pass.warmed_bytes = step_bytes * pass.radix;
  stage.locations[3] = transform_.target.at;
}

Count Chain::mid_scalars(const Layout& layout) const {
  return line_.complex_scalars(layout.row == 0 ? transform_.n : transform_.n / layout.row * layout.pitch);
}

MidRoom Chain::mid_room(const Layout& layout) const {
  const View& target = transform_.target;
  const bool alike = target.is_split() ? layout.packing == Packing::Exact && mid_.is_split() && target.stride == 1
                                       : target.addressing().interleaved() && target.stride == 2;
  const bool fills_output = line_.sweep().is_one_line() && line_.sweep().target == jit::Buffer::Out;
  const bool is_whole_target = target.at.place == Place::Target && target.at.offset == 0 &&
                               transform_.source.at.place != Place::Target && !transform_.is_framed(End::Output);
  return alike && layout.row == 0 && fills_output && is_whole_target ? MidRoom::Output : MidRoom::Workspace;
}

Offset Chain::mid_stride(const Layout& layout) const { return layout.packing == Packing::Blocked ? 2 : mid_.stride; }

jit::Addressing Chain::mid_addressing(const Layout& layout, Offset point) const {
  jit::Addressing addressing = mid_.addressing();
  if (layout.packing == Packing::Blocked)
    addressing = {.imaginary = layout.vector_bytes / jit::scalar_bytes(line_.precision())};
  if (layout.packing != Packing::Exact) addressing.packing = layout.packing;
  addressing.point = point;
  return addressing;
}

Pass Chain::blank(const Variant& variant) const {
  return {.work = variant.work, .direction = transform_.direction, .radix = variant.radix};
}

void Chain::fit(Stage& stage, const Layout& layout) const {
  stage.chain = id_;
  if (layout.packing == Packing::Exact) return;
  stage.pass.vector_bytes = layout.vector_bytes;
  if (layout.packing != Packing::Blocked) return;
  stage.pass.form = Form::Split;
  if (outer_.addressing().interleaved() && !is_real()) stage.pass.lane_order = jit::LaneOrder::Unzipped;
}

Stage Chain::whole(const Variant& variant) const {
  Pass pass = blank(variant);
  pass.source = inner_.addressing();
  pass.target = outer_.addressing();
  if (is_bit_reversed()) pass.source.order = PointOrder::DigitReversed;
  pass.target.half = is_real();
  pass.scale = transform_.scale;
  pass.before = spaced(on_input_, 1);
  pass.after = spaced(on_output_, 1);
  if (decimation_ == Decimation::ThereAndBack) pass.work = jit::Work::Convolve;
  return line_.stage(pass, {}, inner_, outer_);
}

Stage Chain::first(const Layout& layout, const Variant& variant) const {
  const Count rows = transform_.n / variant.radix;
  const Offset pitch = (layout.row == 0 ? variant.radix : layout.pitch) * mid_stride(layout);
  Pass pass = blank(variant);
  pass.target = mid_addressing(layout, layout.packing == Packing::Blocked ? 1 : mid_.stride);
  pass.target.half = is_real();
  pass.source = inner_.addressing();
  if (decimation_ == Decimation::InFrequency) pass.scale = transform_.scale;
  jit::Loop columns{rows, variant.radix * inner_.stride, pitch, 1};
  if (decimation_ == Decimation::ThereAndBack) {
    pass.work = jit::Work::Convolve;
    pass.after = spaced(on_output_, rows);
    pass.source = pass.target;
    columns.source = pitch;
  } else if (reorders()) {
    pass.before = spaced(on_input_, rows);
    pass.source.point = rows * inner_.stride;
    pass.target.indexing = line_.across() ? Indexing::EachVector : Indexing::EachLane;
    columns = {rows, inner_.stride, 0, 1};
  } else {
    pass.source.order = PointOrder::DigitReversed;
  }
  if (variant.prefetches) pass.source.prefetch = pass.target.prefetch = kRowsAhead;

  Stage stage = line_.stage(pass, columns, decimation_ == Decimation::ThereAndBack ? mid_ : inner_, mid_);
  fit(stage, layout);
  if (variant.interleaved) stage.pass.form = Form::Interleaved;
  if (variant.narrow) stage.pass.vector_bytes /= 2;
  const int lanes = stage.pass.capacity();
  if (reorders()) stage.indices = {IndexRule::Kind::DigitReversal, rows, pitch};
  if (reorders() && !line_.across() && jit::is_power_of_two(rows) && rows >= lanes && lanes > 1) {
    stage.pass.target.indexing = Indexing::BitReversedLanes;
    stage.pass.target.lane = rows / lanes * pitch;
  }
  if (!reorders() && !line_.across() && rows % lanes == 0) stage.block_points = Count{lanes} * variant.radix;
  if (variant.tiled) tile_columns(stage);
  if (variant.warms) warm(stage);
  return stage;
}

Stage Chain::later(const Layout& layout, Count done, const Variant& variant, const View& outer) const {
  const Count span = done * variant.radix;
  const bool last = span == transform_.n && !is_real();
  const Count row = layout.row == 0 ? done : layout.row;
  const Offset stride = mid_stride(layout);
  const Offset pitch = (layout.row == 0 ? done : layout.pitch) * stride;
  const Offset point = done / row * pitch;

  Pass pass = blank(variant);
  pass.source = mid_addressing(layout, point);
  pass.target = last ? outer.addressing() : pass.source;
  pass.source.order = PointOrder::DigitReversed;
  const Factor::Kind stored = variant.work == jit::Work::Fused ? Factor::Kind::Staged : Factor::Kind::Twiddle;
  pass.before = {.kind = variant.derived ? Factor::Kind::Derived : stored,
                 .sequence = {.order = span},
                 .direction = transform_.direction};
  if (last) pass.target.point = done * outer.stride;
  if (last && decimation_ == Decimation::InTime) pass.after = spaced(on_output_, done);
  if (span == transform_.n && decimation_ == Decimation::InTime) pass.scale = transform_.scale;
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

// The outermost pass of Rader's convolution, in time, for the end whose array it reaches through an index table.
Stage Chain::permuted(Stage stage, Count done, End end) const {
  const bool in = end == End::Input;
  stage.pass.target.indexing = Indexing::EachPoint;
  stage.pass.target.point = 0;
  for (jit::Loop& loop : stage.pass.loops.items) loop.target = 0;
  stage.pass.after = spaced(in ? rader()->on_input : rader()->on_output, done);
  stage.pass.scale = in ? 1 : transform_.scale;
  stage.indices = {in ? IndexRule::Kind::GeneratorPowers : IndexRule::Kind::InverseGeneratorPowers, n() + 1,
                   (in ? transform_.source : transform_.target).stride, done};
  return stage;
}

Stage Chain::pass(const Layout& layout, Count done, const Variant& variant) const {
  Stage stage = variant.radix == transform_.n ? whole(variant)
                : done == 1                   ? first(layout, variant)
                                              : later(layout, done, variant, outer_);
  if (rader() != nullptr && done * variant.radix == n()) stage = permuted(stage, done, End::Input);
  stage.done = done;
  stage.points = transform_.n;
  return decimation_ == Decimation::InTime ? stage : stage.transposed();
}

std::vector<Stage> Chain::passes(const Layout& layout, Count done, const Variant& variant) const {
  std::vector stages{pass(layout, done, variant)};
  const FramedDft* const frame = transform_.as<FramedDft>();
  if (done == 1 && transform_.is_framed(End::Input))
    stages = cut_to_frame(stages[0], End::Input, frame->input, n() / variant.radix);
  if (done * variant.radix < n() || !transform_.is_framed(End::Output)) return stages;
  stages[0].pass.measure = frame->measure;
  return cut_to_frame(stages[0], End::Output, frame->output, done);
}

Stage Chain::returning(const Layout& layout, Count done, const Variant& variant) const {
  Stage stage = later(layout, done, variant, transform_.target);
  stage.chain = ChainId::None;
  stage.points = transform_.n;
  stage.pass.direction = stage.pass.before.direction = jit::opposite(transform_.direction);
  return rader() != nullptr && done * variant.radix == n() ? permuted(stage, done, End::Output) : stage;
}

// Bin 0 exists only inside the first row's butterflies, so that row takes them one at a time.
std::vector<Stage> Chain::with_origin(const Stage& turn) const {
  Stage back = turn;
  back.chain = ChainId::None;
  back.pass.work = jit::Work::Radix;
  back.pass.loops = {};
  Stage there = back;
  there.pass.before = {};
  back.pass.direction = jit::opposite(turn.pass.direction);

  Stage others = turn;
  jit::Loop rows = turn.pass.loops.items[0];
  --rows.count;
  others.pass.loops = {};
  others.pass.loops.push(rows);
  others.pass.first_position = 1;
  for (Location& location : others.locations) location.offset += rows.source;
  return {there, others, mixing_origin(line_, rader()->origin, mid_, n()), back};
}

// Row j holds bins row * j + (0 to kept - 1). The rows past the middle give, conjugated, the bins
// that the rows before it lack.
std::vector<Stage> Chain::unfolding(const Layout& layout) const {
  const Count rows = transform_.n / layout.row;
  const Count direct = rows / 2 + 1;
  const Offset stride = mid_stride(layout);
  View mid = mid_;
  mid.stride = stride;
  const auto copy = [&](Count count, const View& source, const View& target, Pass pass) {
    pass.source = mid_addressing(layout, stride);
    pass.target = target.addressing();
    pass.loops.push({count, layout.pitch * stride, layout.row * target.stride, 0});
    Stage stage = line_.stage(pass, {layout.kept, stride, target.stride, 1}, source, target);
    fit(stage, layout);
    stage.chain = ChainId::None;
    if (layout.packing == Packing::Blocked) stage.pass.source.lane = 1;
    return decimation_ == Decimation::InTime ? stage : stage.transposed();
  };
  std::vector stages{copy(rows - direct, mid.from(direct * layout.pitch),
                          outer_.reversed((rows - direct) * layout.row + 1), {.conjugates = true}),
                     copy(direct, mid, outer_, {})};
  if (decimation_ == Decimation::InFrequency) {  // the imaginary part of bin 0 is ignored
    mid.imaginary = mid_addressing(layout, stride).imaginary;
    stages.push_back(line_.map(1, outer_.real_parts(), mid));
  }
  return stages;
}

}  // namespace spfft
