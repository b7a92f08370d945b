#include "jit/preassembled/pass_ends.hpp"

namespace spfft::jit {
namespace {

Base first_base(End end) { return end == End::Input ? Base::Source : Base::Target; }
Base second_base(End end) { return end == End::Input ? Base::SourceSecond : Base::TargetSecond; }

int scalars_in_element(const Addressing& addressing) { return addressing.interleaved() ? 2 : 1; }

}  // namespace

PassEnds::Place PassEnds::strip(int first_point) {
  strip_points_ = std::max<Count>(strip_points_, first_point + pass_.radix);
  const Offset start = first_point * block_;
  return {Layout::Split, {Base::Strip, start}, {Base::Strip, start + block_ / 2}, block_};
}

PassEnds::Place PassEnds::place_of(End end) const {
  const Addressing& addressing = pass_.addressing(end);
  return {addressing.interleaved() ? Layout::Interleaved : Layout::Split,
          {first_base(end)},
          addressing.has_imaginary_pointer() ? Stream{second_base(end)}
                                             : Stream{first_base(end), addressing.imaginary * scalar_},
          addressing.point * scalar_,
          &addressing};
}

std::optional<PassEnds::Place> PassEnds::direct(End end, Indexing indexing) const {
  const Addressing& addressing = pass_.addressing(end);
  const bool is_reversed = addressing.second_reversed() && pass_.lane_position != 0;
  if (addressing.lane != scalars_in_element(addressing) || !is_reachable(end) || addressing.indexing != indexing ||
      addressing.half || is_reversed || addressing.second == Second::MirrorPoint)
    return std::nullopt;
  Place place = place_of(end);
  if (addressing.parts == Parts::Both) return place;
  // The offsets of several points would lead outside these.
  if (pass_.radix > 1 && !has_only_reals(end)) return std::nullopt;
  place.second = {end == End::Input ? Base::Zeros : Base::Sink};
  if (addressing.parts == Parts::Neither) place.first = place.second;
  return place;
}

std::optional<PassEnds::Place> PassEnds::direct_pair(End end) const {
  const Addressing& addressing = pass_.addressing(end);
  const bool is_reversed = pass_.lane_position != 0;
  if (addressing.lane != scalars_in_element(addressing) || !is_reachable(end) ||
      addressing.interleaved() != is_reversed)
    return std::nullopt;
  return Place{place_of(end).layout,
               {first_base(end)},
               {second_base(end), is_reversed ? 2 * scalar_ - block_ : 0},
               addressing.imaginary * scalar_};
}

Side PassEnds::pair_side_of(const Place& place) {
  const bool is_strip = place.first.base == Base::Strip;
  return {place.first, is_strip ? Stream{Base::Strip, block_} : place.second,
          offsets(1, [&](int) { return is_strip ? block_ / 2 : place.point; })};
}

bool PassEnds::has_packed_rows(End end) const {
  const Addressing& addressing = pass_.addressing(end);
  const int scalars = pass_.points(end) * scalars_in_element(addressing);
  return is_full_ && addressing.indexing == Indexing::None && addressing.packing == Packing::Exact &&
         addressing.lane == scalars && (scalars == 2 || scalars == 3);
}

// Other rows that are shorter than 16 bytes move as single elements.
bool PassEnds::has_rows(End end) const {
  const Addressing& addressing = pass_.addressing(end);
  const int unit = scalars_in_element(addressing);
  if (addressing.point != unit || addressing.second_reversed() || addressing.parts == Parts::Neither ||
      (addressing.has_lanes_in_order() && std::abs(addressing.lane) == unit))
    return false;
  return addressing.packing == Packing::Blocked || has_packed_rows(end) ||
         (pass_.lanes > 1 && pass_.points(end) * unit * scalar_ >= 16);
}

bool PassEnds::can_transfer(End end, const Place& vectors) const {
  const bool needs_one_stream = has_rows(end) && pass_.addressing(end).parts == Parts::Both;
  return vectors.layout == Layout::Split && pass_.addressing(end).packing != Packing::Blocked &&
         (!needs_one_stream || vectors.first.base == vectors.second.base);
}

void PassEnds::add_mover(End end, End way, Call call, const Side& in_array, const Side& in_vectors) {
  const Indexing indexing = pass_.addressing(end).indexing;
  call.from = way == End::Input ? in_array : in_vectors;
  call.to = way == End::Input ? in_vectors : in_array;
  if (indexing != Indexing::None) call.indices = {Base::Indices};
  call.index_per_point = indexing == Indexing::EachPoint ? 1 : 0;
  call.index_per_lane = indexing == Indexing::EachLane ? 1 : 0;
  if (indexing == Indexing::EachLane) call.lane = 0;
  add(call);
}

void PassEnds::transfer(End end, const Place& vectors, End way) {
  const Addressing& addressing = pass_.addressing(end);
  const int points = pass_.points(end);
  if (points == 0) return;
  if (way == End::Input && addressing.parts != Parts::Both && vectors.second.base != Base::Sink && !has_only_reals(end))
    clear(vectors.second, points, [&](int point) { return offset_of(vectors, point); });
  if (has_rows(end)) return transfer_rows(end, vectors, way);
  Place array = place_of(end);
  if (addressing.second != Second::MirrorPoint) return transfer_points(end, array, vectors, way, 0, points);
  array.point = 0;
  transfer_points(end, array, vectors, way, 0, 1);
  array.first.base = array.second.base = second_base(end);
  if (points == 2) transfer_points(end, array, vectors, way, 1, 1);
}

void PassEnds::transfer_points(End end, const Place& array, const Place& vectors, End way, int first, int count) {
  const Addressing& addressing = pass_.addressing(end);
  const Movers& movers = kit_.movers[way];
  const auto point_at = [&](int at) { return first + at; };
  const Side in_array = side_of(array, count, point_at);
  const Side in_vectors = side_of(vectors, count, point_at);
  // Whether elements of so many scalars could move as vectors. Single scalars always move, one by one if need be.
  const auto moved = [&](Stream start, const Side& own_vectors, int scalars, const auto& loops) {
    const bool is_mirrored = start.base == second_base(end) && addressing.second_reversed() && pass_.lane_position != 0;
    const Offset lane = is_mirrored ? -addressing.lane : addressing.lane;
    const bool is_whole = has_whole_vectors(end) && addressing.has_lanes_in_order();
    Call call{.points = count, .lane = lane * scalar_};
    if (std::abs(lane) == scalars && (is_whole || (lane < 0 && kit_.has_masks && addressing.has_lanes_in_order()))) {
      call.loop = loops[lane > 0 ? Lanes::All : Lanes::Reversed];
      start.start += lane > 0 ? 0 : (kit_.lanes - 1) * call.lane;
    } else if (pass_.lanes == 1 || (lane == scalars && addressing.has_lanes_in_order())) {
      call.loop = loops[Lanes::Leading];
    } else if (scalars == 1) {
      call.loop = movers.elements;
      call.kind = CallKind::Elements;
    }
    if (call.loop != nullptr) add_mover(end, way, call, {start, {}, in_array.offsets}, own_vectors);
    return call.loop != nullptr;
  };
  if (addressing.parts == Parts::Neither)
    return clear(vectors.first, count, [&](int at) { return in_vectors.offsets[at]; });
  if (addressing.interleaved() && moved(array.first, in_vectors, 2, movers.pairs)) return;
  moved(array.first, in_vectors, 1, movers.reals);
  if (addressing.parts == Parts::Both) moved(array.second, {vectors.second, {}, in_vectors.offsets}, 1, movers.reals);
}

// Scalar s of each row belongs to the vector at offset s of a list.
void PassEnds::transfer_rows(End end, const Place& vectors, End way) {
  const Addressing& addressing = pass_.addressing(end);
  const int points = pass_.points(end);
  const bool is_blocked = addressing.packing == Packing::Blocked;
  const int run = is_blocked ? kit_.lanes : 1;  // of one part
  const int parts = is_blocked || addressing.interleaved() ? 2 : 1;
  const auto padded = static_cast<int>(round_up(points, run));
  if (const int padding = padded - pass_.radix; padding > 0) {
    strip_points_ = std::max<Count>(strip_points_, padded);
    if (way == End::Output)
      clear(vectors.first, 2 * padding, [&](int at) { return (pass_.radix * 2 + at) * block_ / 2; });
  }
  auto* const list = memory_.take<Offset>(Count{parts} * padded);
  for (int point = 0; point < padded; ++point) {
    const int slot = point < points ? slot_of(addressing, pass_.radix, point) : point;
    const int at = (slot & -run) * parts + (slot & (run - 1));
    list[at] = offset_of(vectors, point);
    if (parts == 2) list[at + run] = list[at] + vectors.second.start - vectors.first.start;
  }
  const bool is_regular = is_full_ && addressing.indexing == Indexing::None;
  const Movers& movers = kit_.movers[way];
  const Call call{.loop = has_packed_rows(end) ? movers.packed_rows[parts * padded - 2]
                          : is_regular         ? movers.regular_rows
                                               : movers.rows,
                  .kind = CallKind::Rows,
                  .points = parts * padded,
                  .lane = addressing.lane * scalar_};
  const Place array = place_of(end);
  add_mover(end, way, call, {array.first}, {vectors.first, {}, list});
  if (parts == 1 && addressing.parts == Parts::Both)
    add_mover(end, way, call, {array.second}, {vectors.second, {}, list});
}

}  // namespace spfft::jit
