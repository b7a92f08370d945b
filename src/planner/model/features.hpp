// What the cost model counts about a stage. A feature is a quantity that the hardware spends time on; what
// one of it costs is fitted, never written by hand. After any change here or in the counting, run `./run fit table`.
#pragma once

#include <algorithm>

#include "jit/host/cpu.hpp"
#include "src/algorithms/graph/graph.hpp"

// What a simulation of the pipes cannot see: the ends of loops, the instruction caches and cache lines.
#define SPFFT_OVERHEAD_FEATURES(FEATURE)                                                         \
  FEATURE(Steps)           /* looped snippets entered */                                         \
  FEATURE(LoopStarts)      /* of inner loops */                                                  \
  FEATURE(StraddlingLoads) /* across two cache lines */                                          \
  FEATURE(StraddlingStores)                                                                      \
  FEATURE(LongCode)   /* operations of a loop that outgrows the cache of decoded instructions */ \
  FEATURE(LongerCode) /* and the instruction cache too */                                        \
  FEATURE(HeldSteps)  /* passes inside an unrolled loop body */

// Instructions, and the surcharges on some of them.
#define SPFFT_PIPE_FEATURES(FEATURE)                                                           \
  FEATURE(Iterations)                                                                          \
  FEATURE(Adds)                                                                                \
  FEATURE(Products)                                                                            \
  FEATURE(SurplusProducts) /* beyond what the other operations can run beside */               \
  FEATURE(FusedProducts)   /* of a fused block */                                              \
  FEATURE(Divisions)                                                                           \
  FEATURE(LaneSwaps)  /* of interleaved arithmetic */                                          \
  FEATURE(ShufflesIn) /* that deinterleave or reverse */                                       \
  FEATURE(ShufflesOut)                                                                         \
  FEATURE(TransposesIn)                                                                        \
  FEATURE(TransposesOut)                                                                       \
  FEATURE(ElementShuffles) /* that gather or scatter single elements */                        \
  FEATURE(CostlyShuffles)                                                                      \
  FEATURE(WidestOperations) /* on the target's widest vectors */                               \
  FEATURE(Loads)                                                                               \
  FEATURE(Stores)                                                                              \
  FEATURE(SurplusStores) /* beyond what arithmetic hides */                                    \
  FEATURE(PartialLoads)  /* the pieces of a vector that is not full */                         \
  FEATURE(PartialStores)                                                                       \
  FEATURE(ScalarLoads)                                                                         \
  FEATURE(ScalarStores)                                                                        \
  FEATURE(TableLoads)                                                                          \
  FEATURE(TableBroadcasts)                                                                     \
  FEATURE(Constants)                                                                           \
  FEATURE(IndexLoads)                                                                          \
  FEATURE(Prefetches)                                                                          \
  FEATURE(Spills) /* values beyond the registers; each kind is followed by its respills */     \
  FEATURE(Respills)                                                                            \
  FEATURE(FusedSpills)                                                                         \
  FEATURE(FusedRespills)                                                                       \
  FEATURE(TransposingSpills)                                                                   \
  FEATURE(TransposingRespills)                                                                 \
  FEATURE(TurningSpills) /* in the innermost pass of a convolution */                          \
  FEATURE(TurningRespills)                                                                     \
  FEATURE(HugeSpills) /* beyond four times the registers */                                    \
  FEATURE(InterleavedSpills)                                                                   \
  FEATURE(CrowdedProducts) /* whose operands have probably left the registers */               \
  FEATURE(LongBodies)      /* operations of a loop that is longer than the core looks ahead */ \
  FEATURE(HeldSpills)      /* between the passes of an unrolled loop body */                   \
  FEATURE(HeldShuffles)                                                                        \
  FEATURE(HeldLongLines) /* unrolled operations, times the line's vectors */

// Of the pre-assembled back end.
#define SPFFT_CALL_FEATURES(FEATURE)                               \
  FEATURE(Calls)                                                   \
  FEATURE(CalledIterations)                                        \
  FEATURE(MovedVectors)                                            \
  FEATURE(TransposedVectors)                                       \
  FEATURE(MovedElements)                                           \
  FEATURE(SummedTerms)                                             \
  FEATURE(MatrixTerms)                                             \
  FEATURE(ButterflyPoints)                                         \
  FEATURE(TwiddledPoints)                                          \
  FEATURE(CrowdedPoints) /* beyond those that fit any registers */ \
  FEATURE(EvenStages)                                              \
  FEATURE(OddTerms)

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
  SPFFT_OVERHEAD_FEATURES(SPFFT_ONCE) SPFFT_PIPE_FEATURES(SPFFT_ONCE) SPFFT_CALL_FEATURES(SPFFT_ONCE)
      SPFFT_MEMORY_FEATURES(SPFFT_BY_CACHE) End
};
#undef SPFFT_ONCE
#undef SPFFT_BY_CACHE

constexpr auto kFeatureCount = static_cast<std::size_t>(Feature::End);

#define SPFFT_NAME(name) #name,
#define SPFFT_NAMES_BY_CACHE(name) #name, #name "2", #name "3",
inline constexpr std::array<std::string_view, kFeatureCount> kFeatureNames{
    SPFFT_OVERHEAD_FEATURES(SPFFT_NAME) SPFFT_PIPE_FEATURES(SPFFT_NAME) SPFFT_CALL_FEATURES(SPFFT_NAME)
        SPFFT_MEMORY_FEATURES(SPFFT_NAMES_BY_CACHE)};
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
  const Graph& graph;
  const jit::Caches& caches;
  Unrolling unrolling;
  double unrolled_instructions;  // of all the unrolled loop body that the stage is part of

  [[nodiscard]] const jit::Addressing& addressing(End end) const { return stage.pass.addressing(end); }
  // The points of an iteration lie multiples of this apart.
  [[nodiscard]] Offset point_stride(End end) const {
    return addressing(end).indexing == jit::Indexing::EachPoint ? stage.indices.stride : addressing(end).point;
  }
  [[nodiscard]] Place place(End end) const { return stage.locations[end == End::Input ? 0 : 1].place; }
  // In registers, between the passes of an unrolled loop body.
  [[nodiscard]] bool is_held(End end) const { return unrolling == Unrolling::Unrolled && place(end) >= Place::Mid; }
};

}  // namespace spfft
