#include "src/planner/model/instructions.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "src/program/lower/depth_first.hpp"

namespace spfft {
namespace {

using jit::Factor;
using jit::Form;
using jit::Pass;
using jit::Work;

// Operations on whole complex numbers. `swaps` are those of neighbouring lanes, in interleaved arithmetic.
struct Operations {
  double adds = 0;
  double products = 0;
  double swaps = 0;

  constexpr void add(const Operations& other, double times) {
    adds += other.adds * times;
    products += other.products * times;
    swaps += other.swaps * times;
  }
};

struct Butterfly : Operations {
  int largest_prime = 1;
};

// As butterfly.cpp derives them.
constexpr auto kButterflies = [] {
  std::array<Butterfly, jit::kMaxRadix + 1> table{};
  table[2] = {{.adds = 2}, 2};
  for (int n = 3; n <= jit::kMaxRadix; ++n) {
    int prime = 2;
    while (n % prime != 0) ++prime;
    int power = prime;
    while (n / power % prime == 0) power *= prime;
    Butterfly& total = table[n];
    total.largest_prime = std::max(prime, table[n / prime].largest_prime);
    if (jit::is_power_of_two(n)) {
      total.add(table[n / 2], 1);
      total.add(table[n / 4], 2);
      total.add({.adds = 6, .swaps = 1}, 1);
      total.add({.adds = n == 8 ? 4.0 : 2.5, .products = n == 8 ? 4.0 : 5.5, .swaps = 1}, n / 4.0 - 1);
    } else if (prime == n) {
      const double half = (n - 1) / 2.0;
      total.add({.adds = 3, .products = 2 * half + 1, .swaps = 1}, half);
    } else {
      const int outer = power == n ? prime : power;
      const int inner = n / outer;
      total.add(table[inner], outer);
      total.add(table[outer], inner);
      if (power == n) total.add({.products = 1.5, .swaps = 1}, (outer - 1) * (inner - 1));
    }
  }
  return table;
}();

double log2_of(int value) { return std::bit_width(static_cast<unsigned>(std::max(value, 1))) - 1; }
double above(double value, double limit) { return std::max(0.0, value - limit); }

// Counts one iteration of a pass, with `lanes` in use.
class Iteration {
 public:
  Iteration(const Setting& setting, int lanes, Tally tally)
      : setting_(setting),
        pass_(setting.stage.pass),
        traits_(setting.traits),
        lanes_(lanes),
        tally_(tally),
        each_(pass_.form == Form::Split ? 2 : 1),
        share_(pass_.source.half || pass_.target.half ? 0.5 : 1) {}

  void count() {
    count_arithmetic();
    for (int way = 0; way < (pass_.work == Work::Swap ? 2 : 1); ++way) {
      count_accesses(End::Input);
      count_accesses(End::Output);
    }
    tally_.add(Feature::Prefetches, static_cast<double>(jit::ceil_div(pass_.warmed_bytes, jit::kCacheLineBytes)));
    const double operations = products_ + others_;
    tally_.add(Feature::SurplusProducts, above(products_, others_));
    tally_.add(Feature::SurplusStores, above(stores_, operations / 4));
    if (share_ < 1) tally_.add(Feature::RealOperations, operations);
    if (pass_.vector_bytes == traits_.vector_bytes) tally_.add(Feature::WidestOperations, operations);
    if (traits_.vector_bytes == 0) {
      count_interpreted();
    } else {
      count_spills();
    }
    if (setting_.unrolling == Unrolling::Unrolled) {
      count_unrolled(operations);
    } else {
      tally_.add(Feature::Iterations, 1);
      tally_.add(Feature::LongBodies, above(operations, 200));
    }
  }

 private:
  void shuffle(Feature feature, double count) {
    tally_.add(feature, count);
    others_ += count;
  }

  // Its second pointer moves against the lanes.
  [[nodiscard]] bool is_mirrored(const jit::Addressing& addressing) const {
    return addressing.second_reversed() && pass_.lane_position != 0;
  }

  [[nodiscard]] bool is_staged() const { return pass_.has_factor(Factor::Kind::Staged); }

  [[nodiscard]] Operations combining() const {
    const double pairs = pass_.radix / 2.0 * log2_of(pass_.radix);
    if (pass_.work == Work::Move || pass_.work == Work::Swap) return {};
    if (pass_.work == Work::Untangle)
      return pass_.before.is_derived() ? Operations{.adds = 2, .products = 3, .swaps = 1}
                                       : Operations{.adds = 2, .products = 1.5};
    if (pass_.after.kind == Factor::Kind::Staged) return {.adds = 2 * pairs, .products = 2 * pairs, .swaps = pairs};
    if (is_staged()) return {.products = 3 * pairs, .swaps = pairs};
    Operations total;
    total.add(kButterflies[pass_.radix], (pass_.work == Work::Convolve ? 2 : 1) * share_);
    // Without its twiddles a fused block is radix-2 stages, which rotate more often than split radix does.
    if (pass_.work == Work::Fused) total.add({.products = 1, .swaps = 0.5}, above(pairs, 1.5 * pass_.radix));
    return total;
  }

  // Where points are absent, so is part of each stage next to them.
  [[nodiscard]] double share_left_by(const jit::Addressing& addressing) const {
    if (addressing.absent == 0) return 1;
    const double present = addressing.points(pass_.radix);
    return present == 0 ? 0 : (std::log2(present) + 1 - present / pass_.radix) / std::log2(2 * pass_.radix);
  }

  void count_arithmetic() {
    Operations total;
    total.add(combining(), share_left_by(pass_.source) * share_left_by(pass_.target));
    if (pass_.measure != Measure::Spectrum)
      total.products += (pass_.measure == Measure::Power ? 1 : 12) * pass_.target.points(pass_.radix);
    const double own_swaps = total.swaps;
    if (is_staged())
      tally_.add(pass_.after.kind == Factor::Kind::Staged ? Feature::FusedInFrequency : Feature::FusedInTime,
                 total.products * each_);
    if (!jit::is_power_of_two(pass_.radix)) tally_.add(Feature::OddProducts, total.products * each_);
    for (const Factor* factor : {&pass_.before, &pass_.after}) {
      if (factor->kind == Factor::Kind::None) continue;
      const jit::FactorLayout layout(pass_, *factor);
      const bool derived = factor->is_derived();
      tally_.add(layout.lanes == 1 ? Feature::TableBroadcasts : Feature::TableLoads, layout.rows * layout.entries);
      if (derived) tally_.add(Feature::DerivedTwiddles, layout.entries);
      total.products += factor->weighted_points;
      if (factor->kind != Factor::Kind::Staged && factor->kind != Factor::Kind::Weight)
        total.add({.products = 2, .swaps = 1}, layout.entries * (derived ? 2 : 1));
    }
    tally_.add(Feature::Adds, others_ = total.adds * each_);
    tally_.add(Feature::Products, products_ = total.products * each_);
    if (pass_.form == Form::Split) return;
    shuffle(pass_.work == Work::Fused ? Feature::FusedSwaps : Feature::LaneSwaps, own_swaps);
    shuffle(Feature::TwiddleSwaps, total.swaps - own_swaps);
  }

  // Whole vectors, with `scalars` of each in use and `stride` between one and the next.
  void count_vectors(End end, double vectors, int scalars, Offset stride) {
    const bool in = end == End::Input;
    const jit::Addressing& addressing = setting_.addressing(end);
    const int whole = std::max(1, pass_.scalars_per_vector());
    const Offset offset = setting_.stage.locations[in ? 0 : 1].offset;
    const bool exact = addressing.packing == jit::Packing::Exact;
    if (setting_.is_held(end)) {
      // Vectors that are stored and loaded in different pieces have to be shuffled together again.
      if (in && exact && (stride % whole != 0 || offset % whole != 0)) shuffle(Feature::HeldShuffles, vectors);
      return;
    }
    tally_.add(in ? Feature::Loads : Feature::Stores, vectors);
    if (!in) stores_ += vectors;
    if (exact && scalars < whole) {
      const int pieces = std::popcount(static_cast<unsigned>(scalars));
      tally_.add(in ? Feature::RaggedLoads : Feature::RaggedStores,
                 vectors * (traits_.masks ? std::min(pieces - 1, 1) : pieces - 1));
    }
    Offset alignment = std::gcd(std::gcd(stride, offset), Offset{whole});
    if (is_mirrored(addressing)) alignment = std::min<Offset>(alignment, 2);
    if (setting_.place(end) < Place::Mid && !setting_.sweep.loops.empty())
      alignment =
          std::gcd(alignment,
                   setting_.sweep.loops.back().stride(setting_.place(end) == Place::Source ? End::Input : End::Output));
    const double straddling =
        above(std::min(scalars, whole), static_cast<double>(alignment)) * jit::scalar_bytes(pass_.precision) / 64;
    tally_.add(in ? Feature::StraddlingLoads : Feature::StraddlingStores, vectors * straddling);
  }

  // By the three ways of Access: along the lanes, in rows along the points, or element by element.
  void count_accesses(End end) {
    const jit::Addressing& addressing = setting_.addressing(end);
    if (addressing.parts == jit::Parts::Neither || addressing.absent == pass_.radix) return;
    const bool in = end == End::Input;
    const int points = addressing.points(pass_.radix);
    const int unit = addressing.interleaved() ? 2 : 1;
    const double arrays = addressing.parts == jit::Parts::Both && unit == 1 ? 2 : 1;
    const int elements = std::max(1, pass_.scalars_per_vector() / unit);
    const double registers = points * (addressing.parts == jit::Parts::Both ? each_ : 1);
    const bool converts = (unit == 2) != (pass_.form == Form::Interleaved) && traits_.vector_bytes != 0;
    const bool regular = addressing.has_lanes_in_order();
    if (addressing.indexing != jit::Indexing::None && setting_.unrolling == Unrolling::Loops)
      tally_.add(Feature::IndexLoads, addressing.indexing == jit::Indexing::EachLane
                                          ? lanes_ * std::ceil(1.0 * points / elements)
                                          : jit::indices_per_iteration(pass_));
    if (addressing.prefetch != 0) tally_.add(Feature::Prefetches, registers);

    if (regular && std::abs(addressing.lane) == unit && lanes_ > 1) {
      const int runs = static_cast<int>(jit::ceil_div(lanes_, elements));
      const int rest = lanes_ - (runs - 1) * elements;
      const Offset stride = pass_.radix > 1 ? setting_.point_stride(end) : 0;
      count_vectors(end, points * arrays * (runs - 1), elements * unit, stride);
      count_vectors(end, points * arrays, rest * unit, stride);
      if (converts) shuffle(in ? Feature::ConversionsIn : Feature::ConversionsOut, registers);
      if (converts && !traits_.permutes_pairs && pass_.vector_bytes > 16 && pass_.lane_order == jit::LaneOrder::Natural)
        shuffle(Feature::HalfCrossings, registers);
      shuffle(Feature::Reversals, registers * ((addressing.lane < 0 ? 1 : 0) + (is_mirrored(addressing) ? 0.5 : 0)));
    } else if (addressing.point == unit && lanes_ > 1 && addressing.second != jit::Second::MirrorPoint) {
      const bool rows_touch = regular && addressing.lane == Offset{points} * unit && jit::is_power_of_two(points);
      const int row = rows_touch ? points * lanes_ : points;
      const double rows = arrays * (rows_touch ? 1 : lanes_);
      const Offset stride = rows_touch                                       ? 0
                            : addressing.indexing == jit::Indexing::EachLane ? setting_.stage.indices.stride
                                                                             : addressing.lane;
      const int whole = row / elements;
      count_vectors(end, rows * whole, elements * unit, stride);
      if (row % elements != 0) count_vectors(end, rows, row % elements * unit, stride);
      const double layers = log2_of(std::min(pass_.capacity(), rows_touch ? points : elements));
      if (converts) shuffle(Feature::ConvertingTransposes, registers);
      const double vectors = rows * static_cast<double>(jit::ceil_div(row, elements));
      shuffle(in ? Feature::TransposesIn : Feature::TransposesOut, (registers + vectors) / 2 * layers);
      if (row % elements != 0) tally_.add(Feature::RaggedTransposes, rows * layers);
      if (pass_.vector_bytes < traits_.vector_bytes) tally_.add(Feature::NarrowTransposes, vectors);
      transposes_ = true;
    } else {
      const double scalars = points * arrays * lanes_;
      if (!setting_.is_held(end)) tally_.add(in ? Feature::ScalarLoads : Feature::ScalarStores, scalars);
      if (!setting_.is_held(end) && !in) stores_ += scalars;
      shuffle(in ? Feature::GatherShuffles : Feature::ScatterShuffles,
              scalars - points * arrays + (converts ? points : 0));
    }
  }

  void count_spills() const {
    if (pass_.work == Work::Move) return;  // one square of reals, which always fits
    constexpr double kTemporaries = 3;
    const double live = pass_.radix * each_ * share_;
    const double spilled = above(live + kTemporaries, traits_.registers);
    Feature kind = Feature::Spills;
    if (pass_.after.kind != Factor::Kind::None) kind = Feature::InFrequencySpills;
    if (pass_.before.kind == Factor::Kind::Staged) kind = Feature::FusedSpills;
    if (transposes_) kind = Feature::TransposingSpills;
    if (pass_.work == Work::Convolve) kind = Feature::ConvolvingSpills;
    tally_.add(kind, spilled);
    tally_.add(static_cast<Feature>(static_cast<int>(kind) + 1), above(live, 2 * traits_.registers));
    tally_.add(Feature::HugeSpills, above(live, 4 * traits_.registers));
    if (share_ < 1) tally_.add(Feature::RealSpills, spilled);
    if (pass_.form == Form::Interleaved) tally_.add(Feature::InterleavedSpills, spilled);
    if (jit::is_power_of_two(pass_.radix)) return;
    tally_.add(Feature::MixedSpills, spilled);
    const double prime = kButterflies[pass_.radix].largest_prime;
    tally_.add(Feature::PrimeReloads,
               pass_.radix * above(prime * each_ * share_ + kTemporaries, traits_.registers) / 2);
  }

  void count_unrolled(double operations) const {
    const Stage& stage = setting_.stage;
    const double registers = pass_.radix * each_ * share_;
    const double line =
        static_cast<double>(jit::ceil_div(stage.lanes.count, pass_.capacity()) * pass_.loops.iterations()) * registers;
    // Whatever of the line does not fit in registers passes through the stack.
    if (setting_.is_held(End::Output))
      tally_.add(Feature::HeldSpills, registers * above(1, 0.75 * traits_.registers / line));
    tally_.add(Feature::HeldLongLines, operations * line / 100);
    tally_.add(Feature::LongCode, operations * overflow(setting_.kernel_instructions, 3000));
    tally_.add(Feature::LongerCode, operations * overflow(setting_.kernel_instructions, 6000));
  }

  void count_interpreted() const {
    const int odd = pass_.radix >> std::countr_zero(static_cast<unsigned>(pass_.radix));
    const double butterflies = pass_.work == Work::Convolve ? 2 : 1;
    tally_.add(Feature::InterpretedPoints, butterflies * pass_.radix * log2_of(pass_.radix / odd));
    for (const Count prime : jit::prime_factors(odd))
      tally_.add(Feature::InterpretedOddTerms, butterflies * pass_.radix * static_cast<double>(prime + 3));
  }

  const Setting& setting_;
  const Pass& pass_;
  const jit::Traits& traits_;
  int lanes_;
  Tally tally_;
  double each_;   // registers for each point
  double share_;  // of a complex butterfly, in a real one
  double products_ = 0;
  double others_ = 0;
  double stores_ = 0;
  bool transposes_ = false;
};

}  // namespace

double unrolled_instructions(const Edge& edge) {
  double total = 0;
  for (const auto* stages : {&edge.stages, &edge.closing}) {
    for (const Stage& stage : *stages) {
      const Pass& pass = stage.pass;
      const Count iterations = jit::ceil_div(stage.lanes.count, pass.capacity()) * pass.loops.iterations();
      const Butterfly& butterfly = kButterflies[pass.radix];
      const double operations = (butterfly.adds + butterfly.products) * (pass.work == Work::Convolve ? 2 : 1);
      const double share = pass.source.half || pass.target.half ? 0.5 : 1;
      total += static_cast<double>(iterations) * share * (operations + 5 * pass.radix) *
               (pass.form == Form::Split ? 2 : 1.3);
    }
  }
  return edge.role == Role::Unrolled ? total : 2.5 * total;
}

void count_instructions(const Setting& setting, Tally tally) {
  const Stage& stage = setting.stage;
  const int capacity = stage.pass.capacity();
  const auto outer = static_cast<double>(stage.pass.loops.iterations());
  for (const auto& [lanes, vectors] :
       {std::pair<Count, Count>{capacity, stage.lanes.count / capacity}, {stage.lanes.count % capacity, 1}}) {
    if (lanes * vectors == 0) continue;
    const double iterations = outer * static_cast<double>(vectors);
    Iteration(setting, static_cast<int>(lanes), tally.times(iterations)).count();
    if (setting.unrolling == Unrolling::Unrolled) {
      tally.add(Feature::HeldSteps, 1);
      continue;
    }
    tally.add(Feature::Steps, static_cast<double>(block_count(stage, setting.caches)));
    const Count innermost = vectors > 1 || stage.pass.loops.depth == 0 ? vectors : stage.pass.loops.all().back().count;
    tally.add(Feature::LoopStarts, iterations / static_cast<double>(innermost) - 1);
  }
}

}  // namespace spfft
