#include "src/preassembled/passes.hpp"

#include <bit>

#include "jit/ops/arithmetic.hpp"
#include "src/program/tables/roots.hpp"

namespace spfft::preassembled {
namespace {

constexpr Count kDepthFirstBytes = 16 << 10;  // passes finish a block of up to this before they start the next
constexpr Count kTileBytes = 16 << 10;
constexpr Count kMostTileColumns = 32;

Steps moving(Array array, Offset bytes) {
  Steps steps{};
  steps[static_cast<std::size_t>(array)] = bytes;
  return steps;
}

}  // namespace

Passes::Passes(const Radices& radices, Vectors vectors, Direction direction, Resources& resources)
    : radices_(radices),
      kit_(*radices.kit),
      vectors_(vectors),
      direction_(direction),
      resources_(resources),
      element_bytes_(Offset{2} * kit_.scalar_bytes),
      block_bytes_(kit_.block_points * element_bytes_),
      row_blocks_(vectors == Vectors::Along ? jit::ceil_div(radices.values[0], kit_.block_points) : radices.values[0]),
      later_count_(radices.count - 1) {
  if (later_count_ == 0) return;
  for (int at = 0; at < later_count_; ++at) {
    later_[at] = {radices.values[at + 1], rows_};
    rows_ *= later_[at].radix;
  }
  kit_.scalar_bytes == sizeof(float) ? fill_tables<float>() : fill_tables<double>();
  if (vectors == Vectors::Across || radices.is_fixed) return;
  offsets_ = row_offsets(row_blocks_ * block_bytes_);
  if (starts_looped()) {
    offsets_ = placing_offsets();
    columns_ = resources.work(rows_ * radices.values[0] * element_bytes_);
  }
  resources.mid(rows_ * row_blocks_ * block_bytes_);
  if (radices.values[0] < kit_.block_points)
    spill_ = resources.work(Count{2} * later_[later_count_ - 1].radix * block_bytes_);
}

// Going backward is going forward on the points in reverse.
int Passes::point_in_slot(int slot, int radix) const {
  return direction_ == Direction::Forward || slot == 0 ? slot : radix - slot;
}

// The point in lane 0 of a block of Mid.
Count Passes::first_of_block(Count block) const {
  const int row = radices_.values[0];
  if (vectors_ == Vectors::Across) return block;
  if (mid_fits_target()) return block * kit_.block_points;
  return block / row_blocks_ * row +
         std::min<Count>(block % row_blocks_ * kit_.block_points, std::max(row - kit_.block_points, 0));
}

template <class Scalar>
const std::byte* Passes::twiddles_of(const Later& pass, const Roots& root) const {
  const int lanes = kit_.lanes;
  const int width = lanes / kit_.block_points;
  const bool is_first = &pass == &looped_first_;  // whose twiddles are all 1
  const Count unit = is_first ? 0 : rows_ / (pass.rows * pass.radix);
  const Count blocks = is_first ? 1 : pass.rows * row_blocks_;
  const double sign = direction_ == Direction::Forward ? 1 : -1;
  const Count entry = Count{2} * lanes;
  auto* const table = resources_.table<Scalar>(blocks * (pass.radix - 1) * entry);
  for (int slot = 1; slot < pass.radix; ++slot) {
    const Count step = unit * point_in_slot(slot, pass.radix);
    std::array<Count, jit::kMaxLanes> offsets{};
    std::array<Number, jit::kMaxLanes> turns;
    for (int lane = 0; lane < lanes; lane += width) {
      if (vectors_ == Vectors::Along) offsets[lane] = step * std::min(kit_.point_in_lane(lane), radices_.values[0] - 1);
      turns[lane] = root(offsets[lane]);
    }
    Scalar* out = table + (slot - 1) * entry;
    for (Count block = 0; block < blocks; ++block, out += (pass.radix - 1) * entry) {
      const Count first = step * first_of_block(block);
      const Number base = root(first);
      for (int lane = 0; lane < lanes; lane += width) {
        // A product of two doubles is exact enough for a float, and twice as fast.
        const Number& turn = turns[lane];
        const Number twiddle = sizeof(Scalar) == sizeof(float)
                                   ? Number(base.real() * turn.real() - base.imag() * turn.imag(),
                                            base.real() * turn.imag() + base.imag() * turn.real())
                                   : root(first + offsets[lane]);
        const auto imaginary = static_cast<Scalar>(sign * twiddle.imag());
        out[lane] = out[lane + width - 1] = static_cast<Scalar>(twiddle.real());
        out[lanes + lane] = -imaginary;
        out[lanes + lane + width - 1] = imaginary;
      }
    }
  }
  return reinterpret_cast<const std::byte*>(table);
}

template <class Scalar>
const std::byte* Passes::roots_of(int radix, const Roots& root, Direction direction) const {
  std::array<std::complex<Scalar>, jit::kMostLoopedPrime> circle;
  for (int k = 0; k < radix; ++k)
    circle[k] = root(rows_ * radices_.values[0] / radix * (direction == Direction::Forward ? (radix - k) % radix : k));
  const int half = radix / 2;
  const Count bins = jit::round_up(half, jit::kLoopedBins);
  auto* const table = resources_.table<std::complex<Scalar>>(bins * half);
  for (int bin = 0; bin < bins; ++bin) {
    std::complex<Scalar>* out = table + bin / jit::kLoopedBins * jit::kLoopedBins * half + bin % jit::kLoopedBins;
    for (int point = 0, angle = 0; point < half; ++point, out += jit::kLoopedBins) {
      angle += bin + 1 - (angle + bin + 1 < radix ? 0 : radix);
      *out = circle[angle];
    }
  }
  return reinterpret_cast<const std::byte*>(table);
}

template <class Scalar>
void Passes::fill_tables() {
  const Roots root(rows_ * radices_.values[0]);
  for (Later& pass : std::span(later_).first(later_count_)) {
    pass.twiddles = twiddles_of<Scalar>(pass, root);
    if (middle_function(pass) == kit_.middle_prime) pass.roots = roots_of<Scalar>(pass.radix, root, Direction::Forward);
  }
  if (!starts_looped()) return;
  looped_first_.radix = radices_.values[0];
  looped_first_.twiddles = twiddles_of<Scalar>(looped_first_, root);
  looped_first_.roots = roots_of<Scalar>(looped_first_.radix, root, direction_);
}

// Each column goes to its digit-reversed row.
const std::int32_t* Passes::row_offsets(Offset row_bytes) const {
  auto* const offsets = resources_.table<std::int32_t>(rows_);
  offsets[0] = 0;
  Count known = 1;
  for (int at = later_count_ - 1; at >= 0; known *= later_[at--].radix) {
    for (int slot = 1; slot < later_[at].radix; ++slot) {
      const auto start = static_cast<std::int32_t>(slot * later_[at].rows * row_bytes);
      std::transform(offsets, offsets + known, offsets + known * point_in_slot(slot, later_[at].radix),
                     [&](std::int32_t offset) { return start + offset; });
    }
  }
  return offsets;
}

// For each point of Mid, where a looped first pass leaves it.
const std::int32_t* Passes::placing_offsets() const {
  const Count points = kit_.block_points;
  auto* const offsets = resources_.table<std::int32_t>(rows_ * row_blocks_ * points);
  for (Count column = 0; column < rows_; ++column) {
    std::int32_t* out = offsets + offsets_[column] / element_bytes_;
    for (Count at = 0; at < row_blocks_ * points; ++at)
      *out++ =
          static_cast<std::int32_t>(((first_of_block(at / points) + at % points) * rows_ + column) * element_bytes_);
  }
  return offsets;
}

jit::Arguments Passes::arguments_of(const Later& pass) const {
  return {.factors = pass.twiddles, .roots = pass.roots, .radix = pass.radix};
}

jit::PassFunction Passes::middle_function(const Later& pass) const {
  const bool unrolled = pass.radix <= jit::kMostFirstRadix && kit_.middle[pass.radix] != nullptr;
  return unrolled ? kit_.middle[pass.radix] : kit_.middle_prime;
}

jit::PassFunction Passes::last_function() const {
  const Later& pass = later_[later_count_ - 1];
  return pass.roots == nullptr ? kit_.last[pass.radix] : kit_.last_prime;
}

// The first so many later passes, over so many rows of Mid.
void Passes::add_middle(Calls& calls, int passes, Count rows) const {
  const Offset row_bytes = row_blocks_ * block_bytes_;
  if (const Count part = later_[passes].rows; part < rows && rows * row_bytes > kDepthFirstBytes)
    return calls.repeat(rows / part, moving(Array::Mid, part * row_bytes), [&] { add_middle(calls, passes, part); });
  const bool is_split = passes > 1 && rows * row_bytes > kDepthFirstBytes;
  if (is_split) add_middle(calls, passes - 1, rows);
  for (int at = is_split ? passes - 1 : 0; at < passes; ++at) {
    const Later& pass = later_[at];
    jit::Arguments arguments = arguments_of(pass);
    arguments.source_point = arguments.target_point = pass.rows * row_bytes;
    const Offset span = pass.radix * arguments.source_point;
    arguments.outer = {rows / (pass.rows * pass.radix), span, span};
    arguments.inner = {pass.rows * row_blocks_, block_bytes_, block_bytes_, twiddle_bytes(pass)};
    calls.add(middle_function(pass), {Array::Mid}, {Array::Mid}, arguments, Sharing::Walks);
  }
}

void Passes::add_last(Calls& calls, Place target) const {
  const Later& pass = later_[later_count_ - 1];
  const Count row = radices_.values[0];
  const Offset twiddles = twiddle_bytes(pass);
  jit::Arguments all = arguments_of(pass);
  all.source_point = pass.rows * row_blocks_ * block_bytes_;
  all.target_point = pass.rows * row * element_bytes_;
  all.outer = {pass.rows, row_blocks_ * block_bytes_, row * element_bytes_, row_blocks_ * twiddles};
  all.inner = {row_blocks_, block_bytes_, block_bytes_, twiddles};
  // So many rows, of so many blocks, from the `first` block of Mid on.
  const auto add = [&](Count first, Count rows, Count blocks, Place to) {
    jit::Arguments some = all;
    some.factors += first * twiddles;
    some.outer.count = rows;
    some.inner.count = blocks;
    calls.add(last_function(), {Array::Mid, first * block_bytes_}, to, some,
              row < kit_.block_points ? Sharing::None : Sharing::Walks);
  };
  const Offset last_block = (row - kit_.block_points) * element_bytes_;
  if (mid_fits_target()) return add(0, 1, pass.rows * row_blocks_, target);
  if (row_blocks_ == 2) {
    all.inner.target = last_block;
    return add(0, pass.rows, 2, target);
  }
  if (row_blocks_ > 2) {
    add(0, pass.rows, row_blocks_ - 1, target);
    return add(row_blocks_ - 1, pass.rows, 1, target.plus(last_block));
  }
  // A short row's block runs on into rows that are still to be written. The last few have none, so they take a detour.
  const Count spilled = std::min(pass.rows, (kit_.block_points - 1) / row);
  const Count direct = pass.rows - spilled;
  add(0, direct, 1, target);
  const Offset target_point = std::exchange(all.target_point, 2 * block_bytes_);
  add(direct, spilled, 1, spill_);
  calls.add(kit_.copy, spill_, target.plus(direct * all.outer.target),
            {.outer = {pass.radix, all.target_point, target_point}, .inner = {spilled * all.outer.target}});
}

// A prime that has no first pass of its own borrows a last one, which needs its input in blocks.
void Passes::add_looped_first(Calls& calls, Place source) const {
  const Count points = kit_.block_points;
  const Count radix = looped_first_.radix;
  const Offset pitch = rows_ * element_bytes_;
  const Place mid{Array::Mid};
  const auto to_blocks = [&](Place from, Count runs, Offset run_bytes, Count blocks) {
    calls.add(kit_.to_blocks, from, mid, {.outer = {runs, run_bytes, blocks * block_bytes_}, .inner = {blocks}});
  };
  const auto add_columns = [&](Count first, Count blocks) {
    const Place from = source.plus(first * element_bytes_);
    if (kit_.is_split()) to_blocks(from, radix, pitch, blocks);
    jit::Arguments arguments = arguments_of(looped_first_);
    arguments.source_point = kit_.is_split() ? blocks * block_bytes_ : pitch;
    arguments.target_point = pitch;
    arguments.inner = {blocks, block_bytes_, block_bytes_, 0};
    calls.add(kit_.last_prime, kit_.is_split() ? mid : from, columns_.plus(first * element_bytes_), arguments);
  };
  add_columns(0, rows_ / points);
  add_columns(rows_ - points, rows_ % points == 0 ? 0 : 1);
  calls.add(kit_.gather, columns_, mid, {.inner = {rows_ * row_blocks_ * points}, .indices = offsets_});
  if (kit_.is_split()) to_blocks(mid, 1, 0, rows_ * row_blocks_);
}

void Passes::add_line(Calls& calls, Place source, Place target) const {
  const int first = radices_.values[0];
  const double sign = direction_ == Direction::Forward ? 1 : -1;
  if (first == 1) return calls.add(kit_.scale, source, target, {.inner = {2}});
  if (radices_.is_fixed) {
    const jit::PassFunction fixed =
        kit_.fixed[std::countr_zero(static_cast<std::uint64_t>(rows_ * first))][static_cast<std::size_t>(direction_)];
    return calls.add_for_lines(fixed, source, target, {.factors = later_[0].twiddles});
  }
  if (later_count_ == 0) return calls.add_for_lines(kit_.whole[first], source, target, {.gain = sign});
  if (starts_looped()) {
    add_looped_first(calls, source);
  } else {
    calls.add(
        kit_.first[first], source, {Array::Mid},
        {.source_point = rows_ * element_bytes_, .inner = {rows_, element_bytes_}, .indices = offsets_, .gain = sign},
        Sharing::Columns);
  }
  if (later_count_ > 1) add_middle(calls, later_count_ - 1, rows_);
  add_last(calls, target);
}

// Going backward, the source is taken one turn on, and its points run back from there.
jit::Arguments Passes::entering_arguments(Offset pitch, Offset point_bytes) const {
  const bool forward = direction_ == Direction::Forward;
  return {.source_point = (forward ? rows_ : -rows_) * pitch,
          .target_point = point_bytes,
          .outer = {rows_, pitch},
          .indices = row_offsets(radices_.values[0] * point_bytes),
          .origin = forward ? 0 : -radices_.values[0] * rows_ * pitch};
}

// The last vector of columns overlaps the one before, which is safe in place since Mid holds them both.
void Passes::add_tile(Calls& calls, Place array, Count columns, Offset pitch) const {
  const int first = radices_.values[0];
  const Count whole = columns / kit_.block_points;
  const Count blocks = jit::ceil_div(columns, kit_.block_points);
  const Offset point_bytes = blocks * block_bytes_;
  const Place mid = resources_.mid(rows_ * first * point_bytes);
  const auto for_both_parts = [&](jit::Arguments arguments, auto add) {
    arguments.inner.count = whole;
    add(array, mid, arguments);
    arguments.inner.count = blocks - whole;
    add(array.plus((columns - kit_.block_points) * element_bytes_), mid.plus(whole * block_bytes_), arguments);
  };
  for_both_parts(entering_arguments(pitch, point_bytes), [&](Place in_array, Place in_mid, const jit::Arguments& part) {
    calls.add(kit_.entering[first], in_array.plus(-part.origin), in_mid, part);
  });
  for (int at = 0; at < later_count_; ++at) {
    const Later& pass = later_[at];
    const Count done = pass.rows * first;
    jit::Arguments arguments = arguments_of(pass);
    arguments.source_point = arguments.target_point = done * point_bytes;
    arguments.outer = {done, point_bytes, point_bytes, twiddle_bytes(pass)};
    arguments.inner = {blocks, block_bytes_, block_bytes_, 0};
    if (at + 1 < later_count_) {
      calls.repeat(rows_ / (pass.rows * pass.radix), moving(Array::Mid, pass.radix * arguments.source_point),
                   [&] { calls.add(middle_function(pass), mid, mid, arguments); });
      continue;
    }
    arguments.target_point = done * pitch;
    arguments.outer.target = pitch;
    for_both_parts(arguments, [&](Place in_array, Place in_mid, const jit::Arguments& part) {
      calls.add(last_function(), in_mid, in_array, part);
    });
  }
}

void Passes::add_columns(Calls& calls, Place array, Count columns, Offset pitch) const {
  if (later_count_ == 0) {
    jit::Arguments arguments = entering_arguments(pitch, pitch);
    arguments.inner.count = columns / kit_.block_points;
    return calls.add(kit_.entering[radices_.values[0]], array.plus(-arguments.origin), array, arguments);
  }
  const Count blocks = kTileBytes / (rows_ * radices_.values[0] * block_bytes_);
  const Count tile = std::clamp<Count>(blocks * kit_.block_points, kit_.block_points, kMostTileColumns);
  const Count tiles = columns % tile == 0 || columns % tile >= kit_.block_points ? columns / tile : columns / tile - 1;
  calls.repeat(tiles, moving(array.array, tile * element_bytes_), [&] { add_tile(calls, array, tile, pitch); });
  if (tiles * tile < columns) add_tile(calls, array.plus(tiles * tile * element_bytes_), columns - tiles * tile, pitch);
}

}  // namespace spfft::preassembled
