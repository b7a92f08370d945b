#include "src/interfaces/fftw/mpi/redistribution.hpp"

namespace spfft::fftw::mpi {
namespace {

using Shares = std::vector<Range>;  // by rank

// The part of `own` that each share holds, from the start of `own`.
std::vector<Range> overlaps_with(const Range& own, Shares shares) {
  for (Range& share : shares) {
    const Count first = std::max(own.first, share.first);
    share = {first - own.first, std::max<Count>(std::min(own.end(), share.end()) - first, 0)};
  }
  return shares;
}

class Redistribution final : public Step {
 public:
  Redistribution(const Ranks& ranks, const Shares& before, const Shares& after)
      : ranks_(ranks),
        own_reals_(before[ranks.own].count),
        sent_(overlaps_with(before[ranks.own], after)),
        received_(overlaps_with(after[ranks.own], before)) {
    for (int rank = 0; rank < ranks.count; ++rank) {
      sent_.include(rank, true);
      received_.include(rank, true);
    }
  }

  void run(const Real* in, Real* out, Real* scratch) override {
    std::copy_n(in, own_reals_, scratch);
    exchange(ranks_, scratch, sent_, out, received_);
  }
  [[nodiscard]] Count scratch_reals() const override { return own_reals_; }
  [[nodiscard]] std::string description() const override { return "rows dealt anew"; }

 private:
  Ranks ranks_;
  Count own_reals_;
  Messages sent_;
  Messages received_;
};

}  // namespace

void add_redistribution(Steps& steps, const Ranks& ranks, const Blocks& before, Count reals_before, const Blocks& after,
                        Count reals_after) {
  if (!after.fits()) throw Refusal();
  const Shares from = reals_of(before, reals_before, ranks.count);
  const Shares to = reals_of(after, reals_after, ranks.count);
  const auto has_same_count = [](const Range& a, const Range& b) { return a.count == b.count; };
  if (!std::equal(from.begin(), from.end(), to.begin(), has_same_count))
    steps.push_back(std::make_unique<Redistribution>(ranks, from, to));
}

}  // namespace spfft::fftw::mpi
