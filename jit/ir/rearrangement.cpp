#include "jit/ir/rearrangement.hpp"

#include <algorithm>
#include <bit>
#include <bitset>

namespace spfft::jit {
namespace {

constexpr int kImpossible = 1000;
constexpr Coordinate kFirstPlaceholder = kCoordinateCount;

Coordinate bits_of(const Arrangement& lanes) { return lanes[0] | lanes[1] | lanes[2] | lanes[3]; }

// The shuffle that makes the register in which the leaving bit has the value `leaving`.
Pattern layer_pattern(const Arrangement& from, const Arrangement& to, int lanes, Coordinate leaving, Flips flips = {}) {
  const Coordinate entering = bits_of(to) & ~bits_of(from);
  return make_pattern(lanes, [&](int lane) {
    const Coordinate coordinate = ((coordinate_of_lane(to, lane) ^ flips.after) | leaving) ^ flips.before;
    int source = (coordinate & entering) != 0 ? kMaxLanes : 0;
    for (int bit = 0; bit < 4; ++bit) source += (coordinate & from[bit]) != 0 ? 1 << bit : 0;
    return source;
  });
}

Arrangement after_trade(Arrangement lanes, int leaves_at, int enters_at, Coordinate entering) {
  for (int at = leaves_at; at != enters_at;) {
    const int next = at + (enters_at > leaves_at ? 1 : -1);
    lanes[at] = lanes[next];
    at = next;
  }
  lanes[enters_at] = entering;
  return lanes;
}

// Which bit enters in which layer is settled last, so the search runs on placeholders.
class RouteSearch {
 public:
  RouteSearch(const Builder& builder, const Arrangement& from, const Arrangement& to, Coordinate neighbour)
      : builder_(builder),
        bits_(std::countr_zero(static_cast<unsigned>(builder.lanes()))),
        to_(to),
        zipped_(builder.traits().zips_in_stores ? neighbour : 0),
        route_{from} {
    for (auto& row : trade_costs_) row.fill(-1);
    extend(0);
    try_detours();
  }

  std::vector<Arrangement> best() && { return std::move(best_); }

 private:
  [[nodiscard]] int layer_cost(const Arrangement& from, const Arrangement& to) const {
    if (from == to) return 0;
    return builder_.shuffle_cost(layer_pattern(from, to, builder_.lanes(), 0)).value_or(kImpossible);
  }

  void extend(int cost) {
    const Arrangement lanes = route_.back();
    const int left = std::popcount(bits_of(lanes) & ~bits_of(to_) & (kCoordinateCount - 1));
    if (cost + 2 * left - (zipped_ != 0 ? 1 : 0) >= best_cost_) return;
    if (left <= 1) finish(cost);
    for (int leaves_at = 0; leaves_at < bits_; ++leaves_at) {
      if (lanes[leaves_at] >= kFirstPlaceholder || (lanes[leaves_at] & bits_of(to_)) != 0) continue;
      for (int enters_at = 0; enters_at < bits_; ++enters_at) {
        const Arrangement next = after_trade(lanes, leaves_at, enters_at, kFirstPlaceholder << route_.size());
        int& trade = trade_costs_[leaves_at][enters_at];
        if (trade < 0) trade = layer_cost(lanes, next);
        if (trade > 2 && leaves_at != enters_at) continue;
        route_.push_back(next);
        extend(cost + trade);
        route_.pop_back();
      }
    }
  }

  // A bit that only changes its place may leave in one layer and come back in the next. That is how 256-bit vectors are
  // interleaved without a permutation of single lanes.
  void try_detours() {
    const Arrangement lanes = route_.front();
    if (best_cost_ <= 4 || std::popcount(bits_of(lanes) & ~bits_of(to_)) != 1) return;
    const Coordinate entering = bits_of(to_) & ~bits_of(lanes);
    const auto enters_at = static_cast<int>(std::find(to_.begin(), to_.end(), entering) - to_.begin());
    for (int leaves_at = 0; leaves_at < bits_; ++leaves_at) {
      route_ = {lanes, after_trade(lanes, leaves_at, enters_at, entering)};
      finish(layer_cost(lanes, route_.back()));
    }
  }

  // Ends the route with a layer that may reorder the lanes at will.
  void finish(int cost) {
    std::vector<Arrangement> route = route_;
    const auto settle = [&](Coordinate placeholder, Coordinate bit) {
      for (Arrangement& stop : route) std::replace(stop.begin(), stop.end(), placeholder, bit);
    };
    const auto is_open = [&](Coordinate bit) { return (bit & ~bits_of(route.back())) != 0; };
    for (int at = 0; at < bits_; ++at) {
      if (route.back()[at] >= kFirstPlaceholder && is_open(to_[at])) settle(route.back()[at], to_[at]);
    }
    for (int at = 0; at < bits_; ++at) {
      if (route.back()[at] >= kFirstPlaceholder)
        settle(route.back()[at], *std::find_if(to_.begin(), to_.end(), is_open));
    }
    cost += layer_cost(route.back(), to_);
    if (route.back()[bits_ - 1] == zipped_) --cost;  // the stores will do this layer
    if (cost >= best_cost_) return;
    if (route.back() != to_) route.push_back(to_);
    best_cost_ = cost;
    best_ = std::move(route);
  }

  const Builder& builder_;
  int bits_;
  Arrangement to_;
  Coordinate zipped_;
  std::vector<Arrangement> route_;
  std::array<std::array<int, 4>, 4> trade_costs_{};
  std::vector<Arrangement> best_;
  int best_cost_ = 8 * kImpossible;
};

}  // namespace

Coordinate coordinate_of_lane(const Arrangement& arrangement, int lane) {
  Coordinate coordinate = 0;
  for (int bit = 0; bit < 4; ++bit) coordinate |= (lane >> bit) % 2 != 0 ? arrangement[bit] : 0;
  return coordinate;
}

Value register_at(const Grid& grid, Coordinate coordinate) {
  const auto found =
      std::find_if(grid.begin(), grid.end(), [&](const auto& entry) { return entry.first == coordinate; });
  return found == grid.end() ? Value{} : found->second;
}

Rearrangement::Rearrangement(Builder& builder, const Arrangement& from, const Arrangement& to, Coordinate neighbour)
    : builder_(builder), stops_(from == to ? std::vector{from} : RouteSearch(builder, from, to, neighbour).best()) {
  expect(!stops_.empty(), "no layers of shuffles lead from one arrangement to the other");
}

// Working inwards from the flipped end, the first layer whose instructions allow it undoes the flips.
std::vector<Flips> Rearrangement::flips_by_layer(Flips ends) const {
  const bool forwards = ends.after == 0;
  std::vector<Flips> layers(stops_.size() - 1);
  Coordinate flipped = ends.before | ends.after;
  for (std::size_t step = 0; step < layers.size() && flipped != 0; ++step) {
    const std::size_t at = forwards ? step : layers.size() - 1 - step;
    const Arrangement& from = stops_[at];
    const Arrangement& to = stops_[at + 1];
    Flips& own = layers[at];
    (forwards ? own.before : own.after) = flipped;
    const auto is_one_instruction = [&](Coordinate leaving) {
      const Pattern pattern = layer_pattern(from, to, builder_.lanes(), leaving, own);
      return builder_.shuffle_cost(pattern) || builder_.shuffle_cost(with_operands_swapped(pattern));
    };
    const bool undoes = is_one_instruction(0) && is_one_instruction(bits_of(from) & ~bits_of(to));
    flipped = undoes ? 0 : flipped & bits_of(from) & bits_of(to);
    (forwards ? own.after : own.before) = flipped;
  }
  return layers;
}

Grid Rearrangement::layer(const Grid& grid, const Arrangement& from, const Arrangement& to, Flips flips) const {
  const Coordinate entering = bits_of(to) & ~bits_of(from);
  const Coordinate leaving = bits_of(from) & ~bits_of(to);
  const Pattern low = layer_pattern(from, to, builder_.lanes(), 0, flips);
  const Pattern high = layer_pattern(from, to, builder_.lanes(), leaving, flips);
  Grid next;
  next.reserve(2 * grid.size());
  std::bitset<kCoordinateCount> done;
  for (const auto& entry : grid) {
    const Coordinate pair = entry.first & ~entering;
    if (done[pair]) continue;
    done.set(pair);
    const Value a = register_at(grid, pair);
    const Value b = register_at(grid, pair | entering);
    next.emplace_back(pair, builder_.shuffle(a, b, low));
    if (leaving != 0) next.emplace_back(pair | leaving, builder_.shuffle(a, b, high));
  }
  return next;
}

Grid Rearrangement::apply(Grid grid, Flips flips) const {
  if (stops_.size() == 1) return grid;
  const std::vector<Flips> layers = flips_by_layer(flips);
  if (layers.front().before != flips.before)
    grid = layer(grid, stops_.front(), stops_.front(), {flips.before, layers.front().before});
  for (std::size_t at = 0; at < layers.size(); ++at) grid = layer(grid, stops_[at], stops_[at + 1], layers[at]);
  if (layers.back().after != flips.after)
    grid = layer(grid, stops_.back(), stops_.back(), {layers.back().after, flips.after});
  return grid;
}

}  // namespace spfft::jit
