// Small tiles stay in the caches and need few passes, but each transforms its overlap with its neighbours again. The
// model weighs these, in units of one radix-2 stage on one complex point. It changes one axis at a time, for as long as
// that gains.
#include "src/jobs/convolution/tiling.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "src/problem/error.hpp"

namespace spfft::convolution {
namespace {

using Lengths = std::vector<Count>;

constexpr std::size_t kMostTilings = 5;
constexpr double kWorthARace = 1.25;  // times the best cost
constexpr Count kMostTileBytes = 7 << 20;

constexpr double kVisitStages = 1.5;  // to load and store a point along each axis
constexpr double kUntanglingStages = 2;
constexpr double kRowStages = 250;  // for the calls around one row of a tile
// Short rows leave lanes idle too, but a plan for the whole array takes one in each lane.
constexpr Count kLongestShortRow = 40;
constexpr double kShortRowStages = 550;
// To copy an element of a row that is not dense: from among a few channels, and from a cache line of its own.
constexpr double kChannelStages = 3;
constexpr double kColumnStages = 12;
constexpr Count kLanesAcross = 8;
// For a point of a tile that does not fit each cache.
constexpr std::array<double, 3> kMissStages{2, 5, 14};

double stages_of(Count length) {
  double stages = kVisitStages;
  for (const auto& [prime, cost] : {std::pair{2, 1.0}, {3, 1.9}, {5, 2.8}, {7, 3.6}}) {
    for (; length % prime == 0; length /= prime) stages += cost;
  }
  return stages + 4 * std::log2(static_cast<double>(length));
}

// The largest odd factor of a length. A larger job is worth more standard plans.
Count most_odd(const Geometry& geometry, Fit fit) {
  if (fit == Fit::Tailored) return kMaxLength;
  const Count points = geometry.points();
  if (geometry.axes.size() == 1) return points < (1 << 13) ? 3 : 9;
  return points < (1 << 14) ? 3 : points < (1 << 18) ? 5 : 9;
}

// Tiles of many sizes, and the shortest few that take the whole axis. A row needs enough twos to fill its vectors.
Lengths lengths_for(const Axis& axis, bool is_row, Domain domain, Count most_odd) {
  const Count whole = axis.shortest_length();
  if (axis.forced_length != 0) {
    if (axis.forced_length < axis.taps)
      refuse("a tile of {} is shorter than the kernel's {} elements along its axis", axis.forced_length, axis.taps);
    return {axis.forced_length};
  }
  if (whole == 1) return {1};
  const Count row_unit = (whole > 128 ? 16 : whole > 32 ? 4 : 1) * Count{domain == Domain::Real ? 2 : 1};
  Lengths lengths;
  for (const Count odd : {1, 3, 5, 7, 9, 15, 25, 27, 35, 45, 75, 81, 135}) {
    if (odd > most_odd) break;
    Count length = odd * (is_row ? row_unit : whole > 16 ? 2 : 1);
    for (; length < whole; length *= 2) {
      if (odd <= 15 && 4 * length >= 5 * axis.taps && length >= 16 && length <= kMaxLength) lengths.push_back(length);
    }
    if (length < 2 * whole + row_unit && length <= kMaxLength) lengths.push_back(length);
  }
  if (lengths.empty())
    refuse("a kernel of {} elements along an axis needs transforms past the limit of 2^27 points", axis.taps);
  std::sort(lengths.begin(), lengths.end());
  return lengths;
}

class Search {
 public:
  Search(const Geometry& geometry, Fit fit, const jit::Caches& caches)
      : geometry_(geometry), fit_(fit), caches_(caches) {
    for (const Axis& axis : geometry.axes)
      choices_.push_back(lengths_for(axis, &axis == &geometry.axes.back(), geometry.domain, most_odd(geometry, fit)));
    for (const Dimension& rows : geometry.batch) {
      items_ *= static_cast<double>(rows.n);
      if (rows.n >= kLanesAcross && std::abs(rows.in) == geometry.element_scalars()) has_columns_ = true;
      kernels_ *= rows.factor == 0 ? 1 : static_cast<double>(rows.n);
    }
  }

  // From the first length of each axis that is so many times its kernel, or else its last.
  void descend_from(Count kernels) {
    Lengths lengths;
    for (std::size_t at = 0; at < choices_.size(); ++at) {
      const Axis& axis = geometry_.axes[at];
      const Count wanted = std::min(bounded_product(axis.taps, kernels), axis.shortest_length());
      lengths.push_back(*std::lower_bound(choices_[at].begin(), choices_[at].end() - 1, wanted));
    }
    for (double least = tried(lengths), before = 2 * least; least < before;) {
      before = least;
      for (std::size_t at = 0; at < lengths.size(); ++at) {
        Lengths changed = lengths;
        for (const Count length : choices_[at]) {
          changed[at] = length;
          if (const double cost = tried(changed); cost < least) {
            least = cost;
            lengths[at] = length;
          }
        }
      }
    }
  }

  [[nodiscard]] std::vector<Tiling> best() const {
    std::vector<Tiling> tilings;
    for (const auto& [cost, lengths] : ranked_) {
      if (cost > kWorthARace * ranked_.begin()->first) break;
      Tiling& tiling = tilings.emplace_back(Tiling{.fit = fit_});
      for (std::size_t at = 0; at < lengths.size(); ++at)
        tiling.axes.emplace_back(geometry_.axes[at], lengths[at], fit_);
    }
    return tilings;
  }

 private:
  double tried(const Lengths& lengths) {
    const double cost = cost_of(lengths);
    if (ranked_.size() == kMostTilings && cost >= ranked_.rbegin()->first) return cost;
    ranked_.emplace(cost, lengths);
    if (ranked_.size() > kMostTilings) ranked_.erase(std::prev(ranked_.end()));
    return cost;
  }

  [[nodiscard]] double cost_of(const Lengths& lengths) const {
    const bool is_real = geometry_.domain == Domain::Real;
    // Over the axes so far: the lines that the next one has to take forward, and back.
    double forward = 1;
    double back = 1;
    double points = is_real ? 0.5 : 1;
    double tiles = 1;
    double work = 0;
    double rows = 0;
    for (std::size_t at = 0; at < lengths.size(); ++at) {
      const Axis& axis = geometry_.axes[at];
      const AxisTiles own(axis, lengths[at], fit_);
      const auto length = static_cast<double>(own.length);
      const auto count = static_cast<double>(own.count);
      const bool is_row = at + 1 == lengths.size();
      rows = (forward + back) * count;
      const double stages = stages_of(own.length) + (is_row && is_real ? kUntanglingStages - 1 : 0);
      work = (work * count + rows * stages) * length;
      forward *= static_cast<double>(axis.n + (own.count - 1) * (axis.taps - 1));
      back *= static_cast<double>(axis.results);
      points *= length;
      tiles *= count;
    }
    const double bytes = 2 * points * static_cast<double>(geometry_.scalar_bytes());
    const bool is_whole = tiles == 1 && fit_ == Fit::Tailored;
    const bool is_across = has_columns_ && is_whole;
    const double copying = is_across ? 0 : copy_stages() * rows * static_cast<double>(lengths.back());
    const double missing = tiles * points * miss_stages(is_across ? kLanesAcross * bytes / 4 : bytes);
    const double row_stages = lengths.back() > kLongestShortRow ? kRowStages : is_whole ? 0 : kShortRowStages;
    const double all = work * (is_real ? 0.5 : 1) + missing + copying + rows * row_stages;
    // Tiles that large save little memory, so they are for kernels that need them.
    return all * (items_ + 0.3 * kernels_ / tiles) * (tiles > 1 && bytes > kMostTileBytes ? 1.5 : 1);
  }

  [[nodiscard]] double copy_stages() const {
    const Offset stride = std::abs(geometry_.axes.back().in);
    return stride == geometry_.element_scalars()                      ? 0
           : stride * geometry_.scalar_bytes() < jit::kCacheLineBytes ? kChannelStages
                                                                      : kColumnStages;
  }

  // The kernel's spectrum is as large as the tile's, and a single row has its input and output beside it.
  [[nodiscard]] double miss_stages(double bytes) const {
    const bool is_one_row = geometry_.axes.size() == 1;
    const std::array<Count, 3> sizes{caches_.level1, caches_.level2, caches_.level3 / 2};
    double stages = 0;
    for (std::size_t level = is_one_row ? 0 : 1; level < sizes.size(); ++level)
      stages += kMissStages[level] *
                std::clamp(1 - static_cast<double>(sizes[level]) / ((is_one_row ? 4 : 2) * bytes), 0.0, 1.0);
    return stages;
  }

  const Geometry& geometry_;
  Fit fit_;
  jit::Caches caches_;
  std::vector<Lengths> choices_;
  bool has_columns_ = false;  // which a plan for the whole array takes in its lanes, where they are
  double items_ = 1;
  double kernels_ = 1;
  std::map<double, Lengths> ranked_;
};

}  // namespace

AxisTiles::AxisTiles(const Axis& axis, Count transform_length, Fit fit)
    : length(transform_length), given(axis.results), origin(axis.start), computed(given) {
  if (length < axis.shortest_length()) {
    origin = axis.taps - 1;
    lead = origin - axis.start;
    // An even count lets a real transform crop inside its last pass.
    given = computed = std::max<Count>((length - origin) / 2 * 2, 1);
    count = jit::ceil_div(axis.results, given);
  }
  if (fit == Fit::Standard) computed = length;
}

bool Tiling::is_whole() const {
  return fit == Fit::Tailored &&
         std::all_of(axes.begin(), axes.end(), [](const AxisTiles& own) { return own.count == 1 && own.lead == 0; });
}

Count Tiling::product(Count AxisTiles::*each) const {
  Count all = 1;
  for (const AxisTiles& own : axes) all = bounded_product(all, own.*each);
  return all;
}

std::vector<Tiling> promising_tilings(const Geometry& geometry, Fit fit, const jit::Caches& caches) {
  Search search(geometry, fit, caches);
  search.descend_from(kMaxLength);
  search.descend_from(4);
  return search.best();
}

}  // namespace spfft::convolution
