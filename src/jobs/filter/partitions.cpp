#include "src/jobs/filter/partitions.hpp"

#include <cmath>
#include <set>

#include "src/algorithms/transform.hpp"

namespace spfft {
namespace {

constexpr Count kSmallestTick = 16;
constexpr Count kUsualTick = 64;
constexpr Count kMostDirectTaps = 128;
constexpr Count kLargestPartition = 1 << 19;
constexpr Count kShortestHistory = 512;

// Times on a core with vectors of 32 bytes. Only their ratios matter.
constexpr double kCallNs = 15;
constexpr double kTransformNs = 0.0115;                     // for each byte of a signal, and each halving of its length
constexpr double kDirectNs = 0.006;                         // for each tap, and each byte of a real signal
constexpr double kSummingNs = 0.03;                         // for each byte that a level adds to the output
constexpr std::array kProductNs{0.006, 0.011, 0.02, 0.06};  // for each byte read from each cache, and from memory

class Search {
 public:
  Search(const FilterTask& task, const FilterMachine& machine)
      : task_(task),
        caches_(machine.caches),
        vector_bytes_(machine.vector_bytes),
        slowness_(std::max(32 / static_cast<double>(machine.vector_bytes), 0.6)),
        sample_(static_cast<double>(task.sample_bytes())),
        block_(task.block == 0 ? kUsualTick : task.block) {}

  Partitioning run() && {
    if (task_.taps <= kMostDirectTaps) consider({kShortestHistory, task_.taps});
    for (const Count tick : ticks()) {
      if (tick < task_.taps && tick <= kMostDirectTaps) extend({tick, tick}, tick, tick);
      // A head of transforms does a whole tick's work in each call.
      if (task_.block != 0) extend({tick}, 0, tick);
    }
    return std::move(best_);
  }

 private:
  [[nodiscard]] std::set<Count> ticks() const {
    const Count largest = std::min({std::max(2 * std::min(block_, 4 * task_.taps), kUsualTick), kLargestPartition});
    std::set<Count> ticks;
    for (Count tick = kSmallestTick; tick <= largest; tick *= 2) ticks.insert(tick);
    for (Count odd = 1; odd <= 7; odd += 2) {
      for (Count parts = odd; block_ % parts == 0 && block_ / parts >= kSmallestTick; parts *= 2) {
        if (block_ / parts <= largest && largest_prime(block_ / parts) <= 13) ticks.insert(block_ / parts);
      }
    }
    return ticks;
  }

  // With a level of that size from `first_tap` on: to the end, or until a larger one can take over.
  void extend(const Partitioning& so_far, Count first_tap, Count size) {
    const auto with = [&](Count count) {
      Partitioning longer = so_far;
      longer.levels.push_back({first_tap, size, count, 2 * size});
      return longer;
    };
    const Count all = jit::ceil_div(task_.taps - first_tap, size);
    Partitioning whole = with(all);
    consider(whole);
    if (all == 1 && first_tap == 0) {  // it need look back only as far as there are taps
      whole.levels[0].length = std::min(2 * size, jit::round_up(next_fast_size(size + task_.taps - 1), 4));
      consider(whole);
    }
    for (Count next = 4 * size; next <= std::min(16 * size, kLargestPartition); next *= 2) {
      const Count count = jit::ceil_div(2 * next - so_far.tick - first_tap, size);
      if (count < all) extend(with(count), first_tap + count * size, next);
    }
  }

  // A level's spectra of the response and of the past input.
  [[nodiscard]] double spectra_bytes(const Partitions& level) const {
    return 2 * static_cast<double>(level.count * level.length) * sample_;
  }

  [[nodiscard]] bool keeps_to_memory(const Partitioning& way) const {
    constexpr double kBuffersOfTransform = 3;  // its bins, Mid and Work
    constexpr double kLevelSlackBytes = 6 << 10;
    double bytes = static_cast<double>(way.lead_samples() + way.history_samples() + way.pending_samples()) * sample_;
    for (const Partitions& level : way.levels) {
      const double padding = 2 * static_cast<double>(level.count * 4 * vector_bytes_);
      bytes += spectra_bytes(level) + padding + kBuffersOfTransform * static_cast<double>(level.length) * sample_ +
               kLevelSlackBytes;
    }
    return bytes <= 7.8 * (static_cast<double>(task_.taps) + static_cast<double>(task_.block)) * sample_ + (48 << 10);
  }

  [[nodiscard]] double product_ns(const Partitioning& way) const {
    double bytes = 0;
    for (const Partitions& level : way.levels) bytes += spectra_bytes(level);
    const auto passes = [&](Count cache, double share) { return bytes > share * static_cast<double>(cache) ? 1 : 0; };
    return std::max(
        kProductNs[passes(caches_.level1, 0.75) + passes(caches_.level2, 0.75) + passes(caches_.level3, 0.5)],
        kProductNs[0] * slowness_);
  }

  [[nodiscard]] double transform_ns(Count length) const {
    const auto points = static_cast<double>(length);
    const double awkwardness =
        (jit::is_power_of_two(length) ? 1 : 1.15) * (points * sample_ > static_cast<double>(caches_.level1) ? 1.2 : 1);
    return kCallNs + kTransformNs * slowness_ * awkwardness * points * sample_ * std::log2(points);
  }

  void consider(Partitioning way) {
    if (!keeps_to_memory(way)) return;
    const auto tick = static_cast<double>(way.tick);
    const double pieces = block_ % way.tick == 0 ? 1 : 1 + tick / static_cast<double>(block_);
    const double direct_bytes = std::max(tick * sample_, pieces * static_cast<double>(vector_bytes_));
    double tick_ns = pieces * kCallNs + kDirectNs * slowness_ * static_cast<double>(way.direct_taps) * direct_bytes *
                                            (task_.domain == Domain::Real ? 1 : 2);
    for (Partitions& level : way.levels) {
      const auto size = static_cast<double>(level.size);
      level.transform_ns = transform_ns(level.length);
      level.products_ns = product_ns(way) * spectra_bytes(level);
      const double period_ns = 2 * level.transform_ns + level.products_ns + kSummingNs * size * sample_;
      tick_ns += level.first_tap == 0 ? pieces * period_ns : kCallNs + period_ns * tick / size;
    }
    const double call_ns = tick_ns * std::max(1.0, static_cast<double>(block_) / tick);
    for (Partitions& level : way.levels) level.is_sliced = level.size > way.tick && level.transform_ns > call_ns;
    if (tick_ns / tick >= best_ns_) return;
    best_ns_ = tick_ns / tick;
    best_ = std::move(way);
  }

  const FilterTask& task_;
  jit::Caches caches_;
  Count vector_bytes_;
  double slowness_;
  double sample_;
  Count block_;
  Partitioning best_;
  double best_ns_ = INFINITY;  // for each sample
};

}  // namespace

Count Partitioning::lead_samples() const {
  Count lead = direct_taps;
  for (const Partitions& level : levels) lead = std::max(lead, level.length - level.size);
  return jit::round_up(lead, jit::kMaxVectorBytes);
}

// A level reads its last two blocks while the next comes in.
Count Partitioning::history_samples() const {
  const Count largest = levels.empty() ? tick : levels.back().size;
  const Count blocks = levels.empty() || levels.back().first_tap == 0 ? 1 : 3;
  return jit::round_up(std::max({blocks * largest, 2 * lead_samples() + 2 * tick, kShortestHistory}), largest);
}

Count Partitioning::pending_samples() const {
  return levels.empty() || levels.back().first_tap == 0 ? 0
                                                        : jit::round_up(levels.back().first_tap, levels.back().size);
}

Count Partitioning::lingering_samples() const {
  Count longest = direct_taps;
  for (const Partitions& level : levels)
    longest =
        std::max(longest, level.first_tap + (level.count - 1) * level.size + jit::round_up(level.length, level.size));
  return longest;
}

Partitioning choose_partitions(const FilterTask& task, const FilterMachine& machine) {
  Partitioning best = Search(task, machine).run();
  jit::expect(best.tick != 0, "no partitions keep to a filter's memory");
  return best;
}

}  // namespace spfft
