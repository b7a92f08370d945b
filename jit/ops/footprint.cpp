#include "jit/ops/footprint.hpp"

#include <cstdlib>

namespace spfft::jit {

Footprint::Footprint(const Pass& pass, End end)
    : pass_(pass),
      addressing_(pass.addressing(end)),
      points_(pass.points(end)),
      unit_(addressing_.interleaved() ? 2 : 1) {
  const Addressing& addressing = addressing_;
  const int elements = std::max(pass.scalars_per_vector() / unit_, 1);
  const bool regular = addressing.has_lanes_in_order();
  if (regular && std::abs(addressing.lane) == unit_) {
    run_lanes_ = elements;
    return;
  }
  // A row's padding must be written even for a single column, since later passes compute on it.
  const bool moves_rows = pass.lanes > 1 || addressing.packing == Packing::Padded;
  if (points_ > 0 && addressing.point == unit_ && addressing.second != Second::MirrorPoint && moves_rows) {
    const bool rows_touch =
        regular && addressing.lane == Offset{points_} * unit_ && addressing.packing == Packing::Exact;
    run_points_ = rows_touch && is_power_of_two(points_) ? std::min(points_, elements) : elements;
    run_lanes_ = elements / run_points_;
  }
  if (addressing.packing == Packing::Blocked) run_points_ = elements;
}

bool Footprint::has_part(int part) const {
  return addressing_.parts == Parts::Both || (addressing_.parts == Parts::Real && part == 0);
}

Run Footprint::run_at(int slot, int lane, int part, int elements) const {
  Run run{.slot = slot % run_points_, .lane = lane, .part = part, .scalars = elements * unit_};
  const bool mirrored = addressing_.second == Second::MirrorPoint && 2 * slot >= pass_.radix;
  run.second = mirrored || (part == 1 && addressing_.has_imaginary_pointer());
  const Offset lane_stride =
      run.second && addressing_.second_reversed() && pass_.lane_position != 0 ? -addressing_.lane : addressing_.lane;
  run.reversed = run_points_ == 1 && lane_stride < 0 && elements > 1;

  Count lane_slot = run.reversed ? lane + elements - 1 : lane;
  if (addressing_.indexing == Indexing::BitReversedLanes) lane_slot = reverse_digits(lane, prime_factors(pass_.lanes));
  if (addressing_.indexing != Indexing::None) run.index = addressing_.indexing == Indexing::EachLane ? lane : 0;
  if (addressing_.indexing == Indexing::EachPoint) run.index = slot;
  if (addressing_.indexing == Indexing::EachBlock) run.index = slot / kStaggeredRows % 2;
  if (addressing_.indexing != Indexing::EachLane) run.offset = lane_slot * lane_stride;

  const bool blocked_points = addressing_.packing == Packing::Blocked && run_points_ > 1;
  run.offset += (mirrored ? slot - pass_.radix / 2 : slot) * (blocked_points ? 2 : addressing_.point);
  if (part == 1 && addressing_.parts == Parts::Both && !addressing_.has_imaginary_pointer())
    run.offset += addressing_.imaginary;
  if (addressing_.packing != Packing::Exact && run_points_ * run_lanes_ > 1) run.scalars = pass_.scalars_per_vector();
  return run;
}

std::vector<Run> Footprint::runs_of_group(int first_slot) const {
  const int points = std::min(run_points_, points_ - first_slot);
  std::vector<Run> runs;
  for (int lane = 0; lane < pass_.lanes; lane += run_lanes_) {
    for (int part = 0; part < 2 / unit_; ++part) {
      if (has_part(part))
        runs.push_back(run_at(first_slot, lane, part, points * std::min(run_lanes_, pass_.lanes - lane)));
    }
  }
  return runs;
}

std::vector<Run> Footprint::runs() const {
  std::vector<Run> all;
  for (int first = 0; first < points_; first += run_points_) {
    for (const Run& run : runs_of_group(first)) all.push_back(run);
  }
  return all;
}

}  // namespace spfft::jit
