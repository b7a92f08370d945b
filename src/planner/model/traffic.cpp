// Whether an access misses a cache depends on how many bytes were touched since the last access to its line:
// its reuse distance. Rows that lie a multiple of a page apart share cache sets, and so count for more.
#include "src/planner/model/traffic.hpp"

#include <algorithm>
#include <numeric>

#include "src/program/lower/depth_first.hpp"
#include "src/program/lower/table_layout.hpp"

namespace spfft {
namespace {

constexpr Count kLineBytes = 64;
constexpr Count kWayBytes = 4096;  // addresses this far apart fall in one set of the first cache
constexpr double kFollowedStreams = 8;

// From 0 at `start` to 1 at twice that.
double past(double value, double start) { return std::clamp(value / start - 1, 0.0, 1.0); }

Count span_bytes(const Stage& stage) {
  return 2 * stage.done * stage.pass.radix * jit::scalar_bytes(stage.pass.precision);
}

class Traffic {
 public:
  Traffic(const Setting& setting, Tally tally)
      : setting_(setting),
        stage_(setting.stage),
        pass_(stage_.pass),
        sweep_(setting.sweep),
        tally_(tally),
        scalar_(jit::scalar_bytes(pass_.precision)),
        line_bytes_(2 * scalar_ * pass_.radix * stage_.lanes.count * pass_.loops.iterations()),
        vectors_(jit::ceil_div(stage_.lanes.count, pass_.capacity())),
        table_bytes_(factor_bytes(pass_) * (stage_.lanes.position == 0 ? 1 : vectors_)),
        block_bytes_(block_bytes(stage_, setting.caches)) {
    const bool mid_is_output = setting.edge.mid_room != MidRoom::Workspace;
    const Count arrays = sweep_.is_one_line() ? sweep_.footprint_bytes : 2 * line_bytes_;
    const Count scratch = scalar_ * ((mid_is_output ? 0 : setting.edge.mid_scalars) +
                                     std::max<Count>(setting.edge.work_scalars - sweep_.tile_scalars, 0));
    // The other passes' tables are not known here; half a line is typical.
    whole_line_ =
        std::max(arrays + scratch, line_bytes_) + std::max(table_bytes_, sweep_.tile == 0 ? line_bytes_ / 2 : 0);
    const auto actual = [&](Place place) { return place == Place::Mid && mid_is_output ? Place::Target : place; };
    in_place_ = actual(setting.place(End::Input)) == actual(setting.place(End::Output)) &&
                (setting.place(End::Input) != Place::Work || stage_.locations[0].offset == stage_.locations[1].offset);
  }

  void count() const {
    count_tables();
    if (in_place_ && setting_.unrolling == Unrolling::Loops) return count_update();
    for (const End end : {End::Input, End::Output}) {
      if (!setting_.is_held(end) && setting_.addressing(end).parts != jit::Parts::Neither) count_transfer(end);
    }
    count_interference();
  }

 private:
  [[nodiscard]] Misses misses(Count distance) const {
    const auto bytes = static_cast<double>(distance);
    const jit::Caches& caches = setting_.caches;
    const double first = overflow(bytes, static_cast<double>(caches.level1));
    // The first cache has no chance in its placement, and other cores share the last.
    return {first * first, overflow(bytes, static_cast<double>(caches.level2)),
            overflow(bytes, static_cast<double>(caches.level3) / 2)};
  }

  // Since the pass before touched the same data.
  [[nodiscard]] Count since_last_pass() const { return block_bytes_.value_or(line_bytes_) * 5 / 4 + table_bytes_; }

  void count_tables() const {
    const auto read =
        static_cast<double>(jit::factor_scalars_per_iteration(pass_) * scalar_ * pass_.loops.iterations() * vectors_);
    const auto once = static_cast<double>(table_bytes_);
    // Twiddles differ from column to column, and come round again only with the outer pass's next block.
    const bool by_column = pass_.has_factors_by_column() && sweep_.outer;
    tally_.add(Feature::TableBytes, once, misses(whole_line_ + (by_column ? 2 * span_bytes(sweep_.outer->stage) : 0)));
    if (sweep_.tile == 0)
      tally_.add(Feature::TableBytes, read - once, misses(2 * scalar_ * stage_.block_points + table_bytes_));
  }

  // The rows that one iteration touches, and the bytes of each.
  struct Rows {
    double count;
    Count stride;
    Count bytes;
  };

  [[nodiscard]] Rows rows_of(End end) const {
    const jit::Addressing& addressing = setting_.addressing(end);
    const Count element =
        scalar_ * (addressing.parts == jit::Parts::Both && !addressing.has_imaginary_pointer() ? 2 : 1);
    const double arrays = addressing.has_imaginary_pointer() ? 2 : 1;
    const Count lanes = std::min<Count>(pass_.capacity(), stage_.lanes.count);
    if (std::abs(addressing.lane) <= 2 && addressing.has_lanes_in_order())
      return {arrays * pass_.points(end), std::abs(setting_.point_stride(end)) * scalar_, lanes * element};
    const Count stride =
        addressing.indexing == jit::Indexing::EachLane ? kLineBytes : std::abs(addressing.lane) * scalar_;
    return {arrays * static_cast<double>(lanes), stride,
            std::abs(addressing.point) <= 2 ? pass_.radix * element : element};
  }

  // As a multiple of the ways.
  [[nodiscard]] double crowding(const Rows& rows) const {
    return rows.count * static_cast<double>(std::gcd(rows.stride, kWayBytes)) /
           static_cast<double>(setting_.caches.level1) * (rows.stride == 0 ? 0 : 1);
  }

  [[nodiscard]] static double extra_streams(const Rows& rows) {
    return rows.stride < 8 * kLineBytes ? 0 : std::max(0.0, rows.count / kFollowedStreams - 1);
  }

  [[nodiscard]] static double refetches(const Rows& rows) {
    return std::max(0.0, static_cast<double>(kLineBytes) / static_cast<double>(rows.bytes) - 1);
  }

  // Conflicts miss the first cache even where the data would fit it.
  [[nodiscard]] static Misses in_conflict(Misses misses) { return {1, misses[1], misses[2]}; }

  // Where both ends move along rows in the same sets, loads wait for stores that only seem to overlap them.
  void count_interference() const {
    if (setting_.is_held(End::Input) || setting_.is_held(End::Output)) return;
    const double crowded = past(2 * std::min(crowding(rows_of(End::Input)), crowding(rows_of(End::Output))), 1);
    const bool in_step = std::abs(pass_.source.lane) <= 2 && pass_.source.lane == pass_.target.lane;
    if (in_step && sweep_.source == sweep_.target) return;  // the same rows
    const Count distance = in_step ? std::max(whole_line_, sweep_.footprint_bytes) : whole_line_;
    tally_.add(in_step ? Feature::CrowdedCopies : Feature::CrowdedTransposes,
               static_cast<double>(line_bytes_) * crowded, in_conflict(misses(distance)));
  }

  void count_update() const {
    const bool in_array = setting_.place(End::Input) < Place::Mid && !sweep_.is_one_line();
    const Misses missed = misses(in_array ? 2 * line_bytes_ : since_last_pass());
    const auto bytes = static_cast<double>(line_bytes_);
    const Rows rows = rows_of(End::Input);
    const bool prefetches = pass_.source.prefetch + pass_.target.prefetch != 0;
    tally_.add(prefetches ? Feature::PrefetchedUpdates : Feature::UpdatedBytes, bytes, missed);
    if (!prefetches) tally_.add(Feature::UpdateStreams, bytes * extra_streams(rows), missed);
    const double crowded = past(crowding(rows), 1);
    tally_.add(Feature::CrowdedUpdates, bytes * crowded, in_conflict(missed));
    tally_.add(Feature::FullRewrites, bytes * past(crowding(rows), 0.5) * refetches(rows), in_conflict(missed));
    tally_.add(Feature::OvercrowdedUpdates, bytes * std::max(0.0, crowding(rows) - 2), in_conflict(missed));
    tally_.add(Feature::CrowdedRewrites, bytes * crowded * refetches(rows), in_conflict(missed));
  }

  void count_transfer(End end) const {
    const bool in = end == End::Input;
    const jit::Addressing& addressing = setting_.addressing(end);
    const Place place = setting_.place(end);
    const Rows rows = rows_of(end);
    const double bytes = static_cast<double>(line_bytes_) *
                         (addressing.parts == jit::Parts::Both && !addressing.half ? 1 : 0.5) *
                         (addressing.half ? 1 : static_cast<double>(pass_.points(end)) / pass_.radix);
    const bool in_tile = (place == Place::Source ? sweep_.source : sweep_.target) == jit::Buffer::Work;
    const bool in_array = place < Place::Mid && !sweep_.is_one_line() && !in_tile;
    // In a sweep in place, the line's own reads have fetched what it writes.
    const bool fetched = place == Place::Target && (in || sweep_.source == sweep_.target);
    Count distance = in && place != Place::Source ? 2 * line_bytes_ + table_bytes_ : whole_line_;
    if (in_array && !fetched) distance = std::max(sweep_.footprint_bytes, distance);
    const Misses missed = misses(distance);

    const bool prefetches = addressing.prefetch != 0 && pass_.warmed_bytes == 0;  // warming reaches only a line ahead
    if (prefetches) {
      tally_.add(in ? Feature::PrefetchedReads : Feature::PrefetchedWrites, bytes, missed);
    } else {
      tally_.add(in ? Feature::ReadBytes : Feature::WrittenBytes, bytes, missed);
    }
    count_conflicts(end, rows, bytes, in_conflict(missed));
    if (in) tally_.add(Feature::HostsOfStreams, bytes * std::max(0.0, extra_streams(rows) - 2), missed);

    if (sweep_.tile != 0) {
      if (in_array && std::abs(addressing.lane) <= 2) count_columns(end, bytes, fetched);
      return;
    }
    if (in_array && !fetched && rows.stride > kLineBytes && !prefetches)
      tally_.add(in ? Feature::RowReadStreams : Feature::RowWriteStreams, bytes * rows.count / kFollowedStreams,
                 missed);
    if (in_array && std::abs(addressing.lane) > 2 && std::abs(addressing.point) > 2) {
      count_strided(end);
    } else if (addressing.indexing != jit::Indexing::None) {
      count_scattered(end, rows, bytes, missed);
    } else if (!prefetches) {
      tally_.add(in ? Feature::ReadStreams : Feature::WriteStreams, bytes * extra_streams(rows), missed);
    }
  }

  void count_conflicts(End end, const Rows& rows, double bytes, const Misses& missed) const {
    const bool in = end == End::Input;
    const double crowded = crowding(rows);
    tally_.add(in ? Feature::FullReads : Feature::FullWrites, bytes * past(crowded, 0.5), missed);
    tally_.add(in ? Feature::CrowdedRereads : Feature::CrowdedRewrites, bytes * past(crowded, 1) * refetches(rows),
               missed);
    if (in) tally_.add(Feature::OvercrowdedRereads, bytes * past(crowded, 2) * refetches(rows), missed);
  }

  void count_scattered(End end, const Rows& rows, double bytes, const Misses& missed) const {
    const jit::Addressing& addressing = setting_.addressing(end);
    const bool in_runs = pass_.loops.depth > 0 && pass_.loops.all().back().position != 0 && pass_.warmed_rows == 0;
    const Feature scattered = end == End::Input ? Feature::ScatteredReads : Feature::ScatteredWrites;
    tally_.add(in_runs ? Feature::TiledRows : scattered, bytes / static_cast<double>(rows.bytes), missed);
    // A core with wider vectors needs longer rows before it fetches ahead.
    const Count short_row = std::max<Count>(kLineBytes, 2 * setting_.graph.traits.vector_bytes);
    if (addressing.indexing == jit::Indexing::BitReversedLanes && rows.bytes <= short_row)
      tally_.add(Feature::ShortReversedRows, bytes / static_cast<double>(std::min(rows.bytes, kLineBytes)), missed);
    if (addressing.has_imaginary_pointer())
      tally_.add(Feature::ScatteredParts, bytes * past(crowding(rows), 1), missed);
  }

  // The bytes from one point of a line to the next, in an array.
  [[nodiscard]] Count pitch(End end) const {
    const Count points = line_bytes_ / (2 * scalar_ * std::max<Count>(sweep_.tile, 1));
    const jit::Addressing& addressing = setting_.addressing(end);
    Count pitch = pass_.radix > 1 ? std::abs(setting_.point_stride(end)) : 0;
    if (sweep_.tile == 0) pitch = std::gcd(pitch, addressing.lane);
    for (const jit::Loop& loop : pass_.loops.all())
      pitch = std::gcd(pitch, end == End::Input ? loop.source : loop.target);
    return points > 1 ? pitch * scalar_ : 0;
  }

  // What `count` runs of `bytes`, `pitch` apart, take of a cache, with the sets that they cannot use.
  [[nodiscard]] Count occupied(double count, Count bytes, Count pitch) const {
    return static_cast<Count>(count) * std::max({bytes, kLineBytes, std::gcd(pitch, kWayBytes)}) + line_bytes_;
  }

  void count_columns(End end, double bytes, bool fetched) const {
    const Count run = sweep_.tile * std::max<Count>(std::abs(setting_.addressing(end).lane), 1) * scalar_;
    const double runs = bytes / static_cast<double>(run);
    const Misses revisited = misses(occupied(runs, run, pitch(end)));
    const Misses first_visit = misses(sweep_.footprint_bytes);
    const Count alignment = std::gcd(std::gcd(pitch(end), run), kLineBytes);
    const double shared = static_cast<double>(kLineBytes - alignment) / kLineBytes;
    const double pages = runs * std::min(1.0, static_cast<double>(pitch(end)) / kWayBytes);
    tally_.add(Feature::ColumnPages, pages, {overflow(pages, 64), overflow(pages, 1024), first_visit[2]});
    if (fetched) {
      const double lines = runs * (static_cast<double>(run) / kLineBytes + shared);
      return tally_.add(Feature::ColumnRewrites, lines, revisited);
    }
    tally_.add(end == End::Input ? Feature::ColumnReads : Feature::ColumnWrites,
               runs * std::min(1.0, static_cast<double>(run) / kLineBytes), first_visit);
    tally_.add(Feature::ColumnOverflows, runs, misses(2 * occupied(runs, run, pitch(end))));
    tally_.add(Feature::SharedLines, runs * shared, revisited);
  }

  void count_strided(End end) const {
    const double points = static_cast<double>(line_bytes_) / static_cast<double>(2 * scalar_);
    tally_.add(Feature::StridedPoints, points, misses(occupied(points, 0, pitch(end))));
  }

  const Setting& setting_;
  const Stage& stage_;
  const jit::Pass& pass_;
  const Sweep& sweep_;
  Tally tally_;
  Count scalar_;
  Count line_bytes_;  // of complex points
  Count vectors_;
  Count table_bytes_;
  std::optional<Count> block_bytes_;
  Count whole_line_ = 0;  // all that one line's transform touches
  bool in_place_ = false;
};

}  // namespace

void count_traffic(const Setting& setting, Tally tally) { Traffic(setting, tally).count(); }

}  // namespace spfft
