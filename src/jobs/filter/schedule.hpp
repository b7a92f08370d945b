// Spreads a follower's work on one block evenly over the samples of the next. How far the work has come depends only on
// a position in that block, so new taps can catch up at a pace of their own.
#pragma once

#include "src/jobs/common/range.hpp"
#include "src/jobs/filter/model.hpp"
#include "src/runtime/compiled.hpp"

namespace spfft::filter {

// When something is done, in samples of the block. The samples may hold the end of one slot and the start of the next.
struct Slot {
  Range samples{};
  double start = 0;
  double part_per_sample = 0;

  [[nodiscard]] bool meets(Range others) const { return others.end > samples.first && others.first < samples.end; }

  // Those of its iterations that fall in the samples that it meets.
  [[nodiscard]] Range share(Range others, Count iterations) const {
    const double halves_per_sample = 2 * part_per_sample * static_cast<double>(iterations);
    const auto reached = [&](Count sample) {
      return (static_cast<Count>((static_cast<double>(sample) - start) * halves_per_sample) + 1) >> 1;
    };
    return {others.first <= samples.first ? 0 : reached(others.first),
            others.end >= samples.end ? iterations : reached(others.end)};
  }
};

struct Chore {
  enum class Kind : std::uint8_t { Gather, Transform };
  Kind kind;
  Count channel;
  const SharedPhase* phase;  // null for a whole transform
  Count iterations;
  Slot slot{};
};

struct Schedule {
  static constexpr Count kGatheredSamples = 16;  // in one iteration

  std::vector<Chore> forward;
  Slot products;
  std::vector<Chore> backward;

  // Calls `work(chore, iterations)` for all that falls in these samples.
  template <class Work>
  static void visit(const std::vector<Chore>& chores, Range samples, Work work) {
    if (samples.first >= chores.back().slot.samples.end || samples.end <= chores.front().slot.samples.first) return;
    auto chore = std::partition_point(chores.begin(), chores.end(),
                                      [&](const Chore& earlier) { return earlier.slot.samples.end <= samples.first; });
    for (; chore != chores.end() && chore->slot.samples.first < samples.end; ++chore) {
      if (const Range share = chore->slot.share(samples, chore->iterations); share.count() > 0) work(*chore, share);
    }
  }
};

Schedule make_schedule(const Task& task, const Rung& rung, const BlockCost& cost, const Compiled& forward,
                       const Compiled& backward);

}  // namespace spfft::filter
