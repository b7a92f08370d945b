// How pre-assembled loops reach a pass's source and target: directly, or through movers.
#pragma once

#include "jit/preassembled/pass_calls.hpp"

namespace spfft::jit {

class PassEnds {
 public:
  PassEnds(std::vector<Call>& calls, const Pass& pass, Fill fill, Kits kits, CallMemory& memory)
      : pass_(pass),
        kits_(kits),
        kit_(kit_of_width(kits, pass.vector_bytes)),
        memory_(memory),
        calls_(calls),
        is_full_(fill == Fill::Whole && pass.lanes == kit_.lanes) {}

  [[nodiscard]] Count strip_bytes() const { return strip_points_ * block_; }

 protected:
  // Vectors of points in memory.
  struct Place {
    Layout layout = Layout::Split;
    Stream first{};
    Stream second{};
    Offset point = 0;
    const Addressing* order = nullptr;  // null if the points lie in theirs
  };

  // It has room for all of the pass's points from `first_point` on.
  Place strip(int first_point = 0);
  [[nodiscard]] Place place_of(End end) const;
  // That place, if it holds whole vectors that a loop can take as they are.
  [[nodiscard]] std::optional<Place> direct(End end, Indexing indexing = Indexing::None) const;
  // The same for a point and its mirror. Its `point` leads to the imaginary parts.
  [[nodiscard]] std::optional<Place> direct_pair(End end) const;
  Side pair_side_of(const Place& place);

  // Moves the points of that end to split vectors if `way` is the input's, and otherwise from them.
  void transfer(End end, const Place& vectors, End way);
  void transfer(End end, const Place& vectors) { transfer(end, vectors, end); }
  [[nodiscard]] bool can_transfer(End end, const Place& vectors) const;

  void add(const Call& call) { calls_.push_back(call); }

  template <class OffsetOf>
  const Offset* offsets(int count, OffsetOf offset_of) {
    auto* const list = memory_.take<Offset>(count);
    for (int at = 0; at < count; ++at) list[at] = offset_of(at);
    return list;
  }

  template <class PointAt = std::identity>
  Side side_of(const Place& place, int count, PointAt point_at = {}) {
    return {place.first, place.second, offsets(count, [&](int at) { return offset_of(place, point_at(at)); })};
  }

  // Zeroes so many single vectors.
  template <class OffsetOf>
  void clear(Stream stream, int count, OffsetOf offset_of) {
    if (count == 0) return;
    add({.loop = kit_.movers[End::Input].reals[Lanes::All],
         .points = count,
         .from = side_of({}, count),
         .to = {stream, {}, offsets(count, offset_of)}});
  }

  const Pass& pass_;
  Kits kits_;
  const Kit& kit_;
  CallMemory& memory_;
  const Offset scalar_ = kit_.scalar_bytes;
  const Offset block_ = Offset{2} * kit_.vector_bytes();  // a point in the strip

 private:
  [[nodiscard]] Offset offset_of(const Place& place, int point) const {
    return place.point * (place.order == nullptr ? point : slot_of(*place.order, pass_.radix, point));
  }
  [[nodiscard]] bool has_whole_vectors(End end) const {
    return is_full_ || pass_.addressing(end).packing != Packing::Exact;
  }
  // Whether no loop will look at that end's imaginary parts.
  [[nodiscard]] bool has_only_reals(End end) const {
    return pass_.addressing(end).parts == Parts::Real &&
           (pass_.operations.empty() ? pass_.source.parts == pass_.target.parts
                                     : find<Matrix>(pass_.operations) != nullptr);
  }
  [[nodiscard]] bool is_reachable(End end) const {
    return has_whole_vectors(end) ||
           (kit_.has_masks && pass_.addressing(end).interleaved() && pass_.form == Form::Split);
  }
  [[nodiscard]] bool has_packed_rows(End end) const;
  [[nodiscard]] bool has_rows(End end) const;
  void add_mover(End end, End way, Call call, const Side& in_array, const Side& in_vectors);
  void transfer_rows(End end, const Place& vectors, End way);
  void transfer_points(End end, const Place& array, const Place& vectors, End way, int first, int count);

  std::vector<Call>& calls_;
  bool is_full_;
  Count strip_points_ = 0;
};

}  // namespace spfft::jit
