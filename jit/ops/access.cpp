#include "jit/ops/access.hpp"

#include <algorithm>

namespace spfft::jit {
namespace {

// A scalar's coordinate is part + kLaneBit * lane + kPointBit * (slot within its group).
constexpr Coordinate kPartBit = 1;
constexpr Coordinate kLaneBit = 2;
constexpr Coordinate kPointBit = 32;

Coordinate coordinate(int slot, int lane, int part) {
  return kPointBit * static_cast<Coordinate>(slot) + kLaneBit * static_cast<Coordinate>(lane) +
         static_cast<Coordinate>(part);
}

Arrangement arrangement(int parts, int points, int lanes) {
  Arrangement result{};
  std::size_t bit = 0;
  for (const auto& [first, count] : {std::pair{kPartBit, parts}, {kPointBit, points}, {kLaneBit, lanes}}) {
    for (Coordinate step = 1; step < static_cast<Coordinate>(count); step *= 2) result.at(bit++) = first * step;
  }
  return result;
}

// Deinterleaving within 128 bits, the cheapest kind everywhere, leaves the top bit of the lane
// number at the top of the 128 bits.
Arrangement in_lane_order(Arrangement bits, const Pass& pass) {
  if (pass.lane_order == LaneOrder::Natural || pass.form == Form::Interleaved) return bits;
  const auto end = std::find(bits.begin(), bits.end(), 0);
  std::rotate(bits.begin() + (pass.precision == Precision::Single ? 1 : 0), end - 1, end);
  return bits;
}

Arrangement register_arrangement(const Pass& pass) {
  return in_lane_order(arrangement(pass.form == Form::Split ? 1 : 2, 1, pass.capacity()), pass);
}

Arrangement memory_arrangement(const Pass& pass, const Addressing& addressing, const Footprint& footprint) {
  if (addressing.packing == Packing::Blocked) {
    Pass split = pass;
    split.form = Form::Split;
    return in_lane_order(arrangement(1, footprint.run_points(), footprint.run_lanes()), split);
  }
  const int unit = footprint.element_scalars();
  if (footprint.run_points() * footprint.run_lanes() > 1)
    return arrangement(unit, footprint.run_points(), footprint.run_lanes());
  // Single elements are placed as rows of one point would be, which keeps their trees of shuffles small.
  const int elements = pass.scalars_per_vector() / unit;
  return pass.lanes == 1 ? arrangement(unit, 1, elements) : arrangement(unit, elements, 1);
}

Coordinate coordinate(const Run& run) { return coordinate(run.slot, run.lane, run.part); }

}  // namespace

std::array<int, kMaxLanes> lane_numbers(const Pass& pass) {
  const Arrangement lanes = register_arrangement(pass);
  std::array<int, kMaxLanes> numbers{};
  for (int lane = 0; lane < pass.capacity(); ++lane) {
    numbers[lane] = static_cast<int>(coordinate_of_lane(lanes, pass.form == Form::Split ? lane : 2 * lane) / kLaneBit);
  }
  return numbers;
}

Access::Access(Builder& builder, const Pass& pass, End end)
    : builder_(builder),
      pass_(pass),
      addressing_(pass.addressing(end)),
      footprint_(pass, end),
      in_memory_(memory_arrangement(pass, addressing_, footprint_)),
      in_registers_(register_arrangement(pass)) {}

BaseAddress Access::locate(const BaseAddresses& bases, const Run& run) const {
  BaseAddress base = run.second ? bases.second : bases.first;
  Offset offset = run.offset;
  if (run.index != kNoIndex && !bases.known_indices.empty()) {
    offset += bases.known_indices[run.index];
  } else {
    base.address.index = run.index;
  }
  base.address.offset += offset * builder_.scalar_size();
  return base;
}

Value Access::reversed(Value value, int scalars) const {
  const int unit = footprint_.element_scalars();
  return builder_.shuffle(
      value, {}, make_pattern(scalars, [&](int lane) { return scalars - unit - lane / unit * unit + lane % unit; }));
}

Complex Access::as_stored(const Complex& point, int number) const {
  return addressing_.conjugates(number, pass_.radix) ? point.conjugate() : point;
}

// Where whole vectors are rearranged anyway, those shuffles can reverse their lanes too.
Coordinate Access::reversed_in_passing(std::span<const Run> runs) const {
  const bool are_whole = pass_.lanes == pass_.capacity() && !runs.empty() &&
                         std::all_of(runs.begin(), runs.end(), [](const Run& run) { return run.reversed; });
  return are_whole && in_memory_ != in_registers_ ? kLaneBit * static_cast<Coordinate>(footprint_.run_lanes() - 1) : 0;
}

Points Access::load(const BaseAddresses& bases) const {
  const Builder::Scope late(builder_, Placement::OnDemand);
  const Rearrangement rearrangement(builder_, in_memory_, in_registers_);
  Points by_slot;
  for (int first = 0; first < footprint_.points(); first += footprint_.run_points()) {
    Grid grid;
    const std::vector<Run> runs = footprint_.runs_of_group(first);
    const Coordinate flipped = reversed_in_passing(runs);
    for (const Run& run : runs) {
      const auto [address, held] = locate(bases, run);
      const Value value = held != nullptr ? held->load(builder_, address.offset / builder_.scalar_size(), run.scalars)
                                          : builder_.load(address, run.scalars);
      grid.emplace_back(coordinate(run), run.reversed && flipped == 0 ? reversed(value, run.scalars) : value);
    }
    grid = rearrangement.apply(std::move(grid), {.before = flipped});
    for (int slot = 0; slot < footprint_.run_points() && first + slot < footprint_.points(); ++slot) {
      const Value re = register_at(grid, coordinate(slot, 0, 0));
      by_slot.push_back(pass_.form == Form::Split ? Complex(builder_, re, register_at(grid, coordinate(slot, 0, 1)))
                                                  : Complex(builder_, re));
    }
  }
  Points points;
  points.reserve(pass_.radix);
  for (int point = 0; point < footprint_.points(); ++point)
    points.push_back(as_stored(by_slot[slot_of(addressing_, pass_.radix, point)], point));
  while (addressing_.half && std::ssize(points) < pass_.radix)
    points.push_back(points[pass_.radix - points.size()].conjugate());
  return points;
}

Grid Access::parts_of(const Complex& point, int slot) const {
  Grid grid;
  if (footprint_.has_part(0)) grid.emplace_back(coordinate(slot, 0, 0), point.first_register());
  if (footprint_.has_part(1) && pass_.form == Form::Split)
    grid.emplace_back(coordinate(slot, 0, 1), point.second_register());
  return grid;
}

void Access::store(const BaseAddresses& bases, const Points& points) const {
  const Builder::Scope early(builder_, Placement::WhenReady);
  const Rearrangement rearrangement(builder_, in_registers_, in_memory_,
                                    addressing_.packing == Packing::Blocked ? kPartBit : 0);
  for (int first = 0; first < footprint_.points(); first += footprint_.run_points()) {
    Grid grid;
    for (int point = 0; point < footprint_.points(); ++point) {
      const int slot = slot_of(addressing_, pass_.radix, point) - first;
      if (slot < 0 || slot >= footprint_.run_points()) continue;
      const Grid parts = parts_of(as_stored(points[point], point), slot);
      grid.insert(grid.end(), parts.begin(), parts.end());
    }
    const std::vector<Run> runs = footprint_.runs_of_group(first);
    const Coordinate flipped = reversed_in_passing(runs);
    grid = rearrangement.apply(std::move(grid), {.after = flipped});
    for (const Run& run : runs) {
      Value value = register_at(grid, coordinate(run));
      if (run.reversed && flipped == 0) value = reversed(value, run.scalars);
      const auto [address, held] = locate(bases, run);
      if (held != nullptr) {
        held->store(address.offset / builder_.scalar_size(), value, run.scalars);
      } else {
        builder_.store(address, value, run.scalars);
      }
    }
  }
}

void Access::prefetch(const BaseAddresses& ahead, int first_index) const {
  for (const Run& run : footprint_.runs()) {
    Address address = locate(ahead, run).address;
    if (address.index != kNoIndex) address.index += first_index;
    address.offset -= address.offset % kCacheLineBytes;  // runs in one line then share a prefetch
    builder_.prefetch(address);
  }
}

}  // namespace spfft::jit
