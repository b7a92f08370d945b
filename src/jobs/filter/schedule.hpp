// Spreads a follower's work on one block evenly over the samples of the next. How far the work has come depends only on
// a position in that block, so new taps can catch up at a pace of their own.
#pragma once

#include "src/jobs/filter/model.hpp"
#include "src/runtime/compiled.hpp"

namespace spfft::filter {

// Of samples in a block, or of a chore's iterations.
struct Stretch {
  Count from;
  Count to;

  [[nodiscard]] Count count() const { return to - from; }
};

// When something is done, in samples of the block.
struct Slot {
  double start = 0;
  double per_sample = 0;  // the part of it
  Count end = 0;          // by which all of it is done

  // Those of its iterations that fall in these samples.
  [[nodiscard]] Stretch share(Stretch samples, Count iterations) const {
    const auto reached = [&](Count sample) {
      const double part = (static_cast<double>(sample) - start) * per_sample;
      if (sample >= end || part >= 1) return iterations;
      return part <= 0 ? 0 : static_cast<Count>(2 * part * static_cast<double>(iterations) + 1) / 2;
    };
    return {reached(samples.from), reached(samples.to)};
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
  static void visit(const std::vector<Chore>& chores, Stretch samples, Work work) {
    if (samples.from >= chores.back().slot.end || static_cast<double>(samples.to) <= chores.front().slot.start) return;
    auto chore = std::partition_point(chores.begin(), chores.end(),
                                      [&](const Chore& earlier) { return earlier.slot.end <= samples.from; });
    for (; chore != chores.end() && chore->slot.start < static_cast<double>(samples.to); ++chore) {
      if (const Stretch share = chore->slot.share(samples, chore->iterations); share.count() > 0) work(*chore, share);
    }
  }
};

Schedule make_schedule(const Task& task, const Rung& rung, const BlockCost& cost, const Compiled& forward,
                       const Compiled& backward);

}  // namespace spfft::filter
