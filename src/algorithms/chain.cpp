#include "src/algorithms/chain.hpp"

#include "src/algorithms/cut_passes.hpp"
#include "src/algorithms/rader.hpp"
#include "src/algorithms/shifted.hpp"
#include "src/algorithms/staggered_rows.hpp"
#include "src/algorithms/untangled_real.hpp"

namespace spfft {

using jit::Form;
using jit::Indexing;
using jit::Packing;
using jit::Pass;
using jit::PointOrder;

namespace {

constexpr int kRowsAhead = 2;
constexpr Count kRunBytes = 1024;
constexpr Count kFewestStaggeredRows = 64;

Decimation decimation_of(const Transform& transform) {
  const bool forward = transform.direction == Direction::Forward;
  if (transform.as<Convolution>() || transform.as<RaderConvolution>()) return Decimation::ThereAndBack;
  // The natural end of an unordered transform, and the half spectrum of a real one, are the outer array.
  if (transform.as<UnorderedDft>()) return forward ? Decimation::InFrequency : Decimation::InTime;
  return (transform.as<RealDft>() || transform.as<UntangledDft>()) && !forward ? Decimation::InFrequency
                                                                               : Decimation::InTime;
}

struct ColumnRuns {
  Count high;
  Count low;
};

// Stored paths rely on which sizes can write runs, so a run may only shrink.
ColumnRuns column_runs(int radix, Precision precision) {
  const Count points = kRunBytes / jit::scalar_bytes(precision) / 2;
  return {std::max<Count>(2, points / radix), points};
}

// Splits the columns m = (high, middle, low) so that both the reads, along `low`, and the writes,
// along `high`, come in runs.
void order_in_runs(Stage& stage) {
  const auto [high, low] = column_runs(stage.pass.radix, stage.pass.precision);
  const Count columns = stage.lanes.count;
  const Offset step = stage.lanes.source;
  stage.pass.loops.push({columns / (high * low), low * step, 0, low});
  stage.pass.loops.push({high, columns / high * step, 0, columns / high});
  stage.lanes.count = low;
}

jit::Operation twiddle_of(const Variant& variant, jit::Factors factors) {
  if (variant.twiddles == Twiddles::Derived) {
    factors.spread = jit::Spread::ByVector;
    return jit::DerivedTwiddle{factors};
  }
  if (variant.twiddles != Twiddles::Tangents) return jit::Twiddle{factors};
  factors.tangents = jit::TangentTwiddle::tangents_of(variant.radix);
  return jit::TangentTwiddle{factors};
}

}  // namespace

bool can_loop_over_columns(const Line& line, const Transform& transform) {
  return !line.unrolled() && !line.is_column() && transform.is_bare() &&
         (transform.as<ComplexDft>() || transform.as<RealDft>());
}

Chain::Chain(Line& line, const Transform& transform)
    : line_(line),
      transform_(transform),
      decimation_(decimation_of(transform)),
      id_(line.new_chain()),
      inner_(decimation_ == Decimation::InTime ? transform.source : transform.target),
      outer_(decimation_ == Decimation::InTime ? transform.target : transform.source),
      mid_(line.complex_array(Place::Mid)) {
  if (outer_.is_split() && !is_real() && !line.across() && !line.unrolled()) {
    mid_ = {.at = {Place::Mid}, .second = jit::Second::Imaginary, .second_at = {Place::Mid, true}};
  }
  // An odd number of cache lines keeps the two rows out of each other's cache sets.
  const Count line_scalars = jit::kCacheLineBytes / jit::scalar_bytes(line.precision());
  if (has_split_rows())
    mid_ = line.real_array({Place::Mid}).halved(jit::round_up(n(), 2 * line_scalars) + line_scalars);
}

bool Chain::can_write_runs(int radix) const {
  const auto [high, low] = column_runs(radix, line_.precision());
  return jit::is_power_of_two(n()) && n() / radix >= high * low && !transform_.is_cut(End::Input);
}

// The second pass must stay in Mid, and have two halves of blocks.
bool Chain::can_stagger(const Layout& layout, int radix) const {
  return line_.generates() && !line_.unrolled() && !line_.across() && !line_.is_column() && reorders() &&
         jit::is_power_of_two(n()) && layout.row == 0 && n() / radix >= kFewestStaggeredRows;
}

// The second target pointer must be free to run along the output.
bool Chain::can_warm() const {
  const View& target = transform_.target;
  return decimation_ == Decimation::InTime && reorders() && line_.generates() && !line_.across() &&
         line_.sweep().is_one_line() && target.at.place == Place::Target && target.addressing().interleaved() &&
         target.stride == 2 && !transform_.is_cut(End::Input) && !transform_.is_cut(End::Output);
}

// Blocks then lie in bit-reversed order, whatever the outer radices.
bool Chain::can_lead(const Layout& layout, Count span) const {
  return layout.packing == Packing::Blocked && layout.row == 0 && layout.unit == line_.lanes() && line_.generates() &&
         !line_.unrolled() && span < n() && jit::is_power_of_two(n() / span) && !transform_.is_cut(End::Input) &&
         !transform_.is_cut(End::Output);
}

// The pre-assembled loop for it does nothing but a butterfly.
bool Chain::can_start_interleaved(const Layout& layout) const {
  if (has_split_rows()) return inner_.addressing().interleaved();
  if (layout.packing != Packing::Blocked || decimation_ == Decimation::ThereAndBack ||
      !inner_.addressing().interleaved())
    return false;
  return line_.generates() ? std::max(layout.unit, layout.pitch) > 2
                           : reorders() && inner_.stride == 2 && transform_.before.empty();
}

// Blocks are stored whole, so the vector that holds the end of the input could not be corrected.
bool Chain::suits_ends(const Layout& layout, Count done, const Variant& variant) const {
  if (transform_.is_shifted()) {
    const PassShift shift(transform_, done, variant.radix);
    if (variant.interleaved && !line_.generates()) return !shift.rotates_results();
    return !shift.changes_twiddles() || (!variant.fused && variant.twiddles == Twiddles::Table);
  }
  return decimation_ != Decimation::ThereAndBack || layout.packing == Packing::Exact || done * variant.radix < n() ||
         transform_.count(End::Input) % layout.unit == 0;
}

bool Chain::turns_in_order() const {
  const auto* const convolution = transform_.as<Convolution>();
  return convolution != nullptr && std::holds_alternative<jit::Product>(convolution->product);
}

void Chain::warm(Stage& stage) const {
  jit::Pass& pass = stage.pass;
  const Count point_bytes = Count{is_real() ? 1 : 2} * jit::scalar_bytes(pass.precision);
  const Count step_bytes = pass.capacity() * point_bytes;
  pass.warmed_bytes = step_bytes * pass.radix;
  stage.locations[3] = transform_.target.at;
  if (inner_.at.place != Place::Source) return;
  const auto visits = static_cast<int>(jit::ceil_div(jit::kCacheLineBytes, step_bytes));
  const Count columns = Count{visits} * pass.capacity();
  // Narrow vectors come to each cache line many times, and would prefetch it as often.
  const bool takes_turns = visits >= 4 && pass.radix % visits == 0 && stage.lanes.count % columns == 0 &&
                           pass.source.second == jit::Second::Nothing;
  if (!takes_turns) {
    pass.source.prefetch = visits;
    return;
  }
  pass.loops.push({stage.lanes.count / columns, columns * stage.lanes.source, columns * stage.lanes.target, columns});
  stage.lanes.count = columns;
  pass.warmed_rows = pass.radix / visits;
  stage.locations[2] = inner_.at;
}

Count Chain::mid_scalars(const Layout& layout) const {
  if (has_split_rows()) return mid_.imaginary + n();
  return line_.complex_scalars(layout.row == 0 ? transform_.n : transform_.n / layout.row * layout.pitch);
}

MidRoom Chain::mid_room(const Layout& layout) const {
  const View& target = transform_.target;
  const bool alike = target.is_split() ? layout.packing == Packing::Exact && mid_.is_split() && target.stride == 1
                                       : target.addressing().interleaved() && target.stride == 2;
  const bool fills_output = line_.sweep().is_one_line() && line_.sweep().target == jit::Buffer::Out;
  const bool is_whole_target = target.at.place == Place::Target && target.at.offset == 0 &&
                               transform_.source.at.place != Place::Target && transform_.after.empty();
  const bool can_work_in_place = untangled() == nullptr || (decimation_ == Decimation::InTime && !has_split_rows());
  return alike && can_work_in_place && layout.row == 0 && fills_output && is_whole_target ? MidRoom::Output
                                                                                          : MidRoom::Workspace;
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

Operations Chain::combining(Count done, const Variant& variant, Direction direction, Decimation decimation) const {
  const bool in_time = decimation == Decimation::InTime;
  jit::Factors twiddles{jit::RootPowers{done * variant.radix}, direction};
  if (variant.fused) {
    twiddles.entries = done == 1 ? 0 : variant.radix / 2;
    if (in_time || done == 1) return {jit::StagesInTime{twiddles}};
    return {jit::StagesInFrequency{{twiddles}}};
  }
  const jit::Butterfly butterfly{direction};
  if (done == 1) return {butterfly};
  twiddles.entries = variant.radix - 1;
  Operations operations{twiddle_of(variant, twiddles), butterfly};
  if (variant.twiddles == Twiddles::Leading)
    operations.insert(operations.begin(),
                      jit::BlockTwiddle{{n(), n() / done / variant.radix, line_.lanes()}, direction});
  if (!in_time) std::reverse(operations.begin(), operations.end());
  return operations;
}

Operations Chain::at_end(End end, int radix, int points) const {
  Operations own = jit::spaced(transform_.operations(end), points, n() / radix);
  return end == End::Input ? own : jit::scaled(transform_.scale) + own;
}

void Chain::fit(Stage& stage, const Layout& layout) const {
  stage.chain = id_;
  if (layout.packing == Packing::Exact) return;
  stage.pass.vector_bytes = layout.vector_bytes;
  if (layout.packing != Packing::Blocked) return;
  stage.pass.form = Form::Split;
  if (outer_.addressing().interleaved() && !is_real() && line_.generates())
    stage.pass.lane_order = jit::LaneOrder::Unzipped;
}

Stage Chain::whole(const Variant& variant) const {
  Pass pass{.radix = variant.radix, .source = inner_.addressing(), .target = outer_.addressing()};
  if (is_bit_reversed()) pass.source.order = PointOrder::DigitReversed;
  pass.target.half = is_real();
  return line_.stage(std::move(pass), {}, inner_, outer_);
}

Stage Chain::first(const Layout& layout, const Variant& variant) const {
  const Count rows = transform_.n / variant.radix;
  const Offset pitch = (layout.row == 0 ? variant.radix : layout.pitch) * mid_stride(layout);
  Pass pass{.radix = variant.radix};
  pass.target = mid_addressing(layout, layout.packing == Packing::Blocked ? 1 : mid_.stride);
  pass.target.half = is_real();
  pass.source = inner_.addressing();
  jit::Loop columns{rows, variant.radix * inner_.stride, pitch, 1};
  const bool is_indexed = reorders() || turns_in_order();
  if (is_indexed) pass.target.indexing = line_.across() ? Indexing::EachVector : Indexing::EachLane;
  if (decimation_ == Decimation::ThereAndBack) {
    pass.source = pass.target;
    columns.source = columns.target = is_indexed ? 0 : pitch;
  } else if (reorders()) {
    pass.source.point = rows * inner_.stride;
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
  if (is_indexed) stage.indices = {IndexRule::Kind::DigitReversal, rows, pitch};
  if (is_indexed && line_.generates() && !line_.across() && jit::is_power_of_two(rows) && rows >= lanes && lanes > 1) {
    stage.pass.target.indexing = Indexing::BitReversedLanes;
    stage.pass.target.lane = rows / lanes * pitch;
    if (turns_in_order()) stage.pass.source = stage.pass.target;
  }
  if (!is_indexed && !line_.across() && rows % lanes == 0) stage.block_points = Count{lanes} * variant.radix;
  if (variant.in_runs) order_in_runs(stage);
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

  Pass pass{.radix = variant.radix};
  pass.source = mid_addressing(layout, point);
  pass.target = last ? outer.addressing() : pass.source;
  pass.source.order = PointOrder::DigitReversed;
  if (last) pass.target.point = done * outer.stride;
  if (variant.prefetches) pass.source.prefetch = kVectorsAhead;
  pass.loops.push({transform_.n / span, point * variant.radix, point * variant.radix, 0});
  pass.loops.push({done / row, pitch, last ? row * outer.stride : pitch, row});
  const Count lanes = layout.row == 0 ? done : last ? layout.kept : layout.pitch;

  Stage stage = line_.stage(pass, {lanes, stride, last ? outer.stride : stride, 1}, mid_, last ? outer : mid_);
  fit(stage, layout);
  if (layout.packing == Packing::Blocked) stage.pass.source.lane = 1;
  if (layout.packing == Packing::Blocked && !last) stage.pass.target.lane = 1;
  if (variant.twiddles == Twiddles::Shared) stage.pass.lane_position = 0;
  if (span < transform_.n && !line_.across()) stage.block_points = span;
  return stage;
}

// The outermost pass of Rader's convolution, in time, for the end whose array it reaches through an index table.
void Chain::permute(Stage& stage, Count done, End end) const {
  stage.pass.target.indexing = Indexing::EachPoint;
  stage.pass.target.point = 0;
  for (jit::Loop& loop : stage.pass.loops.items) loop.target = 0;
  stage.indices = {end == End::Input ? IndexRule::Kind::GeneratorPowers : IndexRule::Kind::InverseGeneratorPowers,
                   n() + 1, transform_.view(end).stride, done};
}

std::vector<Stage> Chain::passes(const Layout& layout, Count done, const Variant& variant) const {
  const int radix = variant.radix;
  if (untangles(done, radix)) return untangling_pass(*this, done, variant);
  const bool is_outermost = done * radix == n();
  const bool in_time = decimation_ == Decimation::InTime;
  Stage stage = radix == n() ? whole(variant)
                : done == 1  ? first(layout, variant)
                             : later(layout, done, variant, outer_);
  if (rader() != nullptr && is_outermost) permute(stage, done, End::Input);
  if (variant.staggered) done == 1 ? stagger_rows(stage) : follow_staggered_rows(stage);
  if (!in_time) stage.transpose();
  stage.done = done;
  stage.points = n();

  Operations core = combining(done, variant, transform_.direction, decimation_);
  const bool turns = decimation_ == Decimation::ThereAndBack && done == 1;
  if (turns) {
    const jit::Operation product =
        rader() != nullptr ? jit::Operation(rader()->product) : transform_.as<Convolution>()->product;
    core =
        core + jit::spaced({product}, radix, n() / radix) + Operations{jit::Butterfly{opposite(transform_.direction)}};
  }
  const bool reads = in_time ? done == 1 : is_outermost;
  const bool writes = in_time ? is_outermost : done == 1 && (!turns || is_outermost);
  const auto fill = [&](Stage& part, Count inputs, Count outputs) {
    Operations& all = part.pass.operations;
    all = reads && !transform_.before.empty() ? at_end(End::Input, radix, static_cast<int>(inputs)) + core : core;
    if (writes) all = std::move(all) + at_end(End::Output, radix, static_cast<int>(outputs));
  };
  std::vector<Stage> stages;
  const End cut = reads && transform_.is_cut(End::Input) ? End::Input : End::Output;
  if (radix == n() || !(cut == End::Input || (writes && transform_.is_cut(End::Output)))) {
    const auto points = [&](End end) { return radix == n() && transform_.is_cut(end) ? transform_.count(end) : radix; };
    fill(stages.emplace_back(std::move(stage)), points(End::Input), points(End::Output));
    if (transform_.is_shifted()) PassShift(transform_, done, radix).apply(stages[0].pass);
    return stages;
  }
  for (CutPass& part : cut_passes(stage, transform_.count(cut), n() / radix)) {
    if (part.points == 0 && cut == End::Output) continue;
    // A chain's radices are read off its later passes, so each must count once.
    if (!stages.empty() && done > 1) part.stage.chain = ChainId::None;
    fill(stages.emplace_back(std::move(part.stage)), part.points, part.points);
  }
  return stages;
}

std::vector<Stage> Chain::returning(const Layout& layout, Count done, const Variant& variant) const {
  Stage stage = later(layout, done, variant, transform_.target);
  stage.chain = ChainId::None;
  stage.points = n();
  stage.pass.operations = combining(done, variant, opposite(transform_.direction), Decimation::InTime);
  if (done * variant.radix < n()) return {stage};
  if (rader() != nullptr) permute(stage, done, End::Output);
  std::vector<Stage> stages;
  for (auto& [part, points] : transform_.is_cut(End::Output) ? cut_passes(stage, transform_.count(End::Output), done)
                                                             : std::vector{CutPass{stage, variant.radix}}) {
    if (points == 0) continue;
    part.pass.operations = part.pass.operations + at_end(End::Output, variant.radix, points);
    stages.push_back(std::move(part));
  }
  return stages;
}

// Bin 0 exists only inside the first row's butterflies, so that row takes them one at a time.
std::vector<Stage> Chain::with_origin(const Stage& turn) const {
  Stage back = turn;
  back.chain = ChainId::None;
  back.pass.loops = {};
  Stage there = back;
  there.pass.operations.resize(1);
  back.pass.operations.erase(back.pass.operations.begin());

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
  const auto copy = [&](Count count, const View& source, const View& target, const Operations& operations) {
    Pass pass{.source = mid_addressing(layout, stride), .target = target.addressing(), .operations = operations};
    pass.loops.push({count, layout.pitch * stride, layout.row * target.stride, 0});
    Stage stage = line_.stage(pass, {layout.kept, stride, target.stride, 1}, source, target);
    fit(stage, layout);
    stage.chain = ChainId::None;
    if (layout.packing == Packing::Blocked) stage.pass.source.lane = 1;
    if (decimation_ != Decimation::InTime) stage.transpose();
    return stage;
  };
  std::vector stages{copy(rows - direct, mid.from(direct * layout.pitch),
                          outer_.reversed((rows - direct) * layout.row + 1), {jit::Conjugate{}}),
                     copy(direct, mid, outer_, {})};
  if (decimation_ == Decimation::InFrequency) {  // the imaginary part of bin 0 is ignored
    mid.imaginary = mid_addressing(layout, stride).imaginary;
    stages.push_back(line_.map(1, outer_.real_parts(), mid));
  }
  return stages;
}

}  // namespace spfft
