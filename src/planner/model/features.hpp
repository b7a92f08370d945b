// What the cost model counts about a stage. A feature is a quantity that the hardware spends time on; what
// one of it costs is fitted, never written by hand. After any change here or in the counting, run `./run fit table`.
#pragma once

#include <algorithm>

#include "jit/host/cpu.hpp"
#include "src/algorithms/graph/graph.hpp"

// What a simulation of the pipes cannot see: the ends of loops, the instruction caches and cache lines.
#define SPFFT_OVERHEAD_FEATURES(FEATURE)                                                           \
  FEATURE(Steps)           /* looped snippets entered */                                           \
  FEATURE(LoopStarts)      /* of inner loops */                                                    \
  FEATURE(StraddlingLoads) /* across two cache lines */                                            \
  FEATURE(StraddlingStores)                                                                        \
  FEATURE(LongCode)   /* operations of a kernel that outgrows the cache of decoded instructions */ \
  FEATURE(LongerCode) /* and the instruction cache too */                                          \
  FEATURE(HeldSteps)  /* passes inside an unrolled kernel */

// Instructions, and the surcharges on some of them.
#define SPFFT_PIPE_FEATURES(FEATURE)                                                        \
  FEATURE(Iterations)                                                                       \
  FEATURE(Adds)                                                                             \
  FEATURE(Products)                                                                         \
  FEATURE(SurplusProducts) /* beyond what the other operations can run beside */            \
  FEATURE(FusedInTime)     /* the products of a fused block */                              \
  FEATURE(FusedInFrequency)                                                                 \
  FEATURE(OddProducts)    /* of radices with an odd factor */                               \
  FEATURE(RealOperations) /* of a pass that keeps half of its points */                     \
  FEATURE(DerivedTwiddles)                                                                  \
  FEATURE(LaneSwaps) /* of interleaved arithmetic */                                        \
  FEATURE(TwiddleSwaps)                                                                     \
  FEATURE(FusedSwaps)                                                                       \
  FEATURE(ConversionsIn) /* shuffles between interleaved and split */                       \
  FEATURE(ConversionsOut)                                                                   \
  FEATURE(ConvertingTransposes)                                                             \
  FEATURE(HalfCrossings)                                                                    \
  FEATURE(Reversals)                                                                        \
  FEATURE(TransposesIn)                                                                     \
  FEATURE(TransposesOut)                                                                    \
  FEATURE(NarrowTransposes) /* in vectors below the widest */                               \
  FEATURE(RaggedTransposes) /* of rows that end inside a vector */                          \
  FEATURE(GatherShuffles)                                                                   \
  FEATURE(ScatterShuffles)                                                                  \
  FEATURE(WidestOperations) /* on the target's widest vectors */                            \
  FEATURE(Loads)                                                                            \
  FEATURE(Stores)                                                                           \
  FEATURE(SurplusStores) /* beyond what arithmetic hides */                                 \
  FEATURE(ScalarLoads)                                                                      \
  FEATURE(ScalarStores)                                                                     \
  FEATURE(RaggedLoads) /* the extra pieces of a vector that is not full */                  \
  FEATURE(RaggedStores)                                                                     \
  FEATURE(TableLoads)                                                                       \
  FEATURE(TableBroadcasts)                                                                  \
  FEATURE(IndexLoads)                                                                       \
  FEATURE(Prefetches)                                                                       \
  FEATURE(Spills) /* values beyond the registers; each kind is followed by its respills */  \
  FEATURE(Respills)                                                                         \
  FEATURE(FusedSpills)                                                                      \
  FEATURE(FusedRespills)                                                                    \
  FEATURE(TransposingSpills)                                                                \
  FEATURE(TransposingRespills)                                                              \
  FEATURE(ConvolvingSpills)                                                                 \
  FEATURE(ConvolvingRespills)                                                               \
  FEATURE(InFrequencySpills)                                                                \
  FEATURE(InFrequencyRespills)                                                              \
  FEATURE(HugeSpills)  /* beyond four times the registers */                                \
  FEATURE(MixedSpills) /* the further ones of a radix with an odd factor */                 \
  FEATURE(RealSpills)  /* and of a pass that keeps half of its points */                    \
  FEATURE(InterleavedSpills)                                                                \
  FEATURE(PrimeReloads) /* an odd prime reads its sums again for each bin */                \
  FEATURE(LongBodies)   /* operations of a loop that is longer than the core looks ahead */ \
  FEATURE(HeldSpills)   /* between the passes of an unrolled kernel */                      \
  FEATURE(HeldShuffles)                                                                     \
  FEATURE(HeldLongLines)     /* unrolled operations, times the line's vectors */            \
  FEATURE(InterpretedPoints) /* the portable engine's, times the stages of its butterfly */ \
  FEATURE(InterpretedOddTerms)

// Each is counted three times: for what misses the first, the second and the third cache.
#define SPFFT_MEMORY_FEATURES(FEATURE)                                                                     \
  FEATURE(ReadBytes)                                                                                       \
  FEATURE(WrittenBytes)                                                                                    \
  FEATURE(UpdatedBytes) /* read and written in place */                                                    \
  FEATURE(TableBytes)                                                                                      \
  FEATURE(PrefetchedReads) /* in place of the first three, where a pass prefetches */                      \
  FEATURE(PrefetchedWrites)                                                                                \
  FEATURE(PrefetchedUpdates)                                                                               \
  FEATURE(ReadStreams) /* bytes, times the streams beyond those that the hardware follows */               \
  FEATURE(WriteStreams)                                                                                    \
  FEATURE(UpdateStreams)                                                                                   \
  FEATURE(RowReadStreams) /* bytes of one of many rows, times the streams that a pass cuts it into */      \
  FEATURE(RowWriteStreams)                                                                                 \
  FEATURE(HostsOfStreams) /* far more than it follows, prefetched or not */                                \
  FEATURE(ScatteredReads) /* rows that an index table leads to */                                          \
  FEATURE(ScatteredWrites)                                                                                 \
  FEATURE(ShortReversedRows) /* the cache lines of short ones that all fall in one set */                  \
  FEATURE(ScatteredParts)    /* bytes of such rows in split arrays */                                      \
  FEATURE(TiledRows)                                                                                       \
  FEATURE(ColumnReads) /* runs of a tile of columns */                                                     \
  FEATURE(ColumnWrites)                                                                                    \
  FEATURE(ColumnRewrites)  /* to runs that the tile has read, and that have left the cache since */        \
  FEATURE(ColumnOverflows) /* other runs, where what is fetched ahead leaves before the next tile comes */ \
  FEATURE(ColumnPages)     /* runs, where a tile has more pages than the address translation holds */      \
  FEATURE(SharedLines)     /* that one tile or line leaves for the next to fetch again */                  \
  FEATURE(StridedPoints)                                                                                   \
  FEATURE(FullReads) /* bytes of rows that fill a cache set */                                             \
  FEATURE(FullWrites)                                                                                      \
  FEATURE(FullRewrites)                                                                                    \
  FEATURE(CrowdedCopies) /* where the rows that are read and written crowd a set together */               \
  FEATURE(CrowdedTransposes)                                                                               \
  FEATURE(OvercrowdedRereads)                                                                              \
  FEATURE(CrowdedUpdates) /* bytes of more rows than a cache set has ways */                               \
  FEATURE(OvercrowdedUpdates)                                                                              \
  FEATURE(CrowdedRereads) /* the same, where an iteration uses only part of each cache line */             \
  FEATURE(CrowdedRewrites)

namespace spfft {

#define SPFFT_ONCE(name) name,
#define SPFFT_BY_CACHE(name) name, name##2, name##3,
enum class Feature : std::uint8_t {
  SPFFT_OVERHEAD_FEATURES(SPFFT_ONCE) SPFFT_PIPE_FEATURES(SPFFT_ONCE) SPFFT_MEMORY_FEATURES(SPFFT_BY_CACHE) End
};
#undef SPFFT_ONCE
#undef SPFFT_BY_CACHE

constexpr auto kFeatureCount = static_cast<std::size_t>(Feature::End);

#define SPFFT_NAME(name) #name,
#define SPFFT_NAMES_BY_CACHE(name) #name, #name "2", #name "3",
inline constexpr std::array<std::string_view, kFeatureCount> kFeatureNames{
    SPFFT_OVERHEAD_FEATURES(SPFFT_NAME) SPFFT_PIPE_FEATURES(SPFFT_NAME) SPFFT_MEMORY_FEATURES(SPFFT_NAMES_BY_CACHE)};
#undef SPFFT_NAMES_BY_CACHE

struct Features {
  std::array<double, kFeatureCount> values{};
};

// From 0 to 1 as `used` passes `room`. Placement in a cache is partly chance, so there is no sharp step.
inline double overflow(double used, double room) {
  const double cube = used * used * used / (room * room * room);
  return std::max(0.0, cube - 0.03) / (1 + cube);  // with no tail, which a fit would use as a measure of size
}

// The share of some accesses that each cache misses, from the first on.
using Misses = std::array<double, 3>;

// Adds to features, each amount so many times.
class Tally {
 public:
  Tally(Features& features, double times) : features_(features), times_(times) {}

  [[nodiscard]] Tally times(double factor) const { return {features_, times_ * factor}; }
  void add(Feature feature, double amount) const {
    features_.values[static_cast<std::size_t>(feature)] += times_ * amount;
  }
  void add(Feature feature, double amount, const Misses& misses) const {
    for (std::size_t cache = 0; cache < misses.size(); ++cache)
      features_.values[static_cast<std::size_t>(feature) + cache] += times_ * amount * misses[cache];
  }

 private:
  Features& features_;
  double times_;
};

// A stage, and all around it that its cost depends on.
struct Setting {
  const Stage& stage;
  const Edge& edge;
  const Sweep& sweep;
  const jit::Traits& traits;
  const jit::Caches& caches;
  Unrolling unrolling;
  double kernel_instructions;  // of all the unrolled kernel that the stage is part of

  [[nodiscard]] const jit::Addressing& addressing(End end) const {
    return end == End::Input ? stage.pass.source : stage.pass.target;
  }
  // The points of an iteration lie multiples of this apart.
  [[nodiscard]] Offset point_stride(End end) const {
    return addressing(end).indexing == jit::Indexing::EachPoint ? stage.indices.stride : addressing(end).point;
  }
  [[nodiscard]] Place place(End end) const { return stage.locations[end == End::Input ? 0 : 1].place; }
  // In registers, between the passes of an unrolled kernel.
  [[nodiscard]] bool is_held(End end) const { return unrolling == Unrolling::Unrolled && place(end) >= Place::Mid; }
};

}  // namespace spfft
