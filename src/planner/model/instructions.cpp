#include "src/planner/model/instructions.hpp"

#include <numeric>

#include "jit/ops/counts.hpp"
#include "jit/ops/footprint.hpp"
#include "jit/preassembled/pass_calls.hpp"
#include "src/program/lower/depth_first.hpp"

namespace spfft {
namespace {

using jit::Counts;
using jit::Pass;

double above(double value, double limit) { return std::max(0.0, value - limit); }

// Counts one iteration of a pass of generated code.
class GeneratedIteration {
 public:
  GeneratedIteration(const Setting& setting, const Pass& pass, Tally tally)
      : setting_(setting), pass_(pass), target_(jit::target_for(setting.graph.engine.isa)), tally_(tally) {}

  void count() {
    const Counts own = jit::count_operations(pass_, target_);
    tally_.add(Feature::Adds, own.adds);
    tally_.add(Feature::Products, own.products);
    tally_.add(Feature::Divisions, own.divisions);
    tally_.add(Feature::LaneSwaps, own.shuffles);
    tally_.add(Feature::TableLoads, own.table_loads);
    tally_.add(Feature::TableBroadcasts, own.table_broadcasts);
    tally_.add(Feature::Constants, own.constants);
    others_ = own.adds + own.shuffles;
    for (int way = 0; way < (jit::find<jit::Exchange>(pass_.operations) != nullptr ? 2 : 1); ++way) {
      count_accesses(End::Input);
      count_accesses(End::Output);
    }
    tally_.add(Feature::Prefetches,
               static_cast<double>(pass_.warmed_rows + jit::ceil_div(pass_.warmed_bytes, jit::kCacheLineBytes)));
    const double operations = own.products + others_;
    tally_.add(Feature::SurplusProducts, above(own.products, others_));
    tally_.add(Feature::SurplusStores, above(stores_, operations / 4));
    if (pass_.vector_bytes == setting_.graph.traits.vector_bytes) tally_.add(Feature::WidestOperations, operations);
    count_spills(own);
    if (setting_.unrolling == Unrolling::Unrolled) return count_unrolled(operations, own.live_values);
    tally_.add(Feature::Iterations, 1);
    tally_.add(Feature::LongBodies, above(operations, 200));
  }

 private:
  // The scalars that every vector of that end starts at a multiple of.
  [[nodiscard]] Offset alignment(End end, bool has_rows) const {
    const jit::Addressing& addressing = pass_.addressing(end);
    const Place place = setting_.place(end);
    const Offset rows =
        addressing.indexing == jit::Indexing::EachLane ? setting_.stage.indices.stride : addressing.lane;
    Offset unit = std::gcd(
        has_rows          ? rows
        : pass_.radix > 1 ? setting_.point_stride(end)
                          : 0,
        std::gcd(setting_.stage.locations[end == End::Input ? 0 : 1].offset, Offset{pass_.scalars_per_vector()}));
    if (addressing.second_reversed() && pass_.lane_position != 0) unit = std::min<Offset>(unit, 2);
    if (place >= Place::Mid || setting_.sweep.loops.empty()) return unit;
    return std::gcd(unit, setting_.sweep.loops.back().stride(place == Place::Source ? End::Input : End::Output));
  }

  void count_accesses(End end) {
    const bool in = end == End::Input;
    const jit::Addressing& addressing = pass_.addressing(end);
    const jit::Footprint footprint(pass_, end);
    const Counts counts = jit::count_accesses(pass_, end, target_);
    const bool has_rows = footprint.run_points() > 1;
    const bool has_vectors = has_rows || (footprint.run_lanes() > 1 && pass_.lanes > 1);
    transposes_ = transposes_ || has_rows;
    others_ += counts.shuffles;
    tally_.add(has_rows      ? (in ? Feature::TransposesIn : Feature::TransposesOut)
               : has_vectors ? (in ? Feature::ShufflesIn : Feature::ShufflesOut)
                             : Feature::ElementShuffles,
               counts.shuffles);
    tally_.add(Feature::CostlyShuffles, counts.costly_shuffles);
    const double unaligned =
        has_vectors ? above(pass_.scalars_per_vector(), static_cast<double>(alignment(end, has_rows))) : 0;
    if (setting_.is_held(end)) {
      // Vectors that are stored and loaded in different pieces have to be shuffled together again.
      if (in && unaligned > 0 && addressing.packing == jit::Packing::Exact)
        tally_.add(Feature::HeldShuffles, counts.accesses);
      return;
    }
    if (!in) stores_ += counts.accesses;
    const double whole = counts.accesses - counts.partial_accesses;
    tally_.add(in ? Feature::Loads : Feature::Stores, whole);
    tally_.add(has_vectors ? (in ? Feature::PartialLoads : Feature::PartialStores)
                           : (in ? Feature::ScalarLoads : Feature::ScalarStores),
               counts.partial_accesses);
    tally_.add(in ? Feature::StraddlingLoads : Feature::StraddlingStores,
               (whole + counts.partial_accesses / 2) * unaligned * jit::scalar_bytes(pass_.precision) / 64);
    if (addressing.indexing != jit::Indexing::None && setting_.unrolling == Unrolling::Loops)
      tally_.add(Feature::IndexLoads, addressing.indexing == jit::Indexing::EachLane
                                          ? counts.accesses
                                          : static_cast<float>(jit::indices_per_iteration(pass_)));
    if (addressing.prefetch != 0) tally_.add(Feature::Prefetches, counts.accesses);
  }

  // Allocating registers for every edge would take too long, so spills are judged by the values that are alive at once.
  void count_spills(const Counts& own) const {
    const double registers = setting_.graph.traits.registers;
    const double excess = above(own.live_values + 2, registers);
    const bool is_staged = jit::find<jit::StagesInTime>(pass_.operations) != nullptr;
    const Feature kind = pass_.turns() ? Feature::TurningSpills
                         : transposes_ ? Feature::TransposingSpills
                         : is_staged   ? Feature::FusedSpills
                                       : Feature::Spills;
    tally_.add(kind, excess);
    tally_.add(static_cast<Feature>(static_cast<int>(kind) + 1), above(own.live_values, 2 * registers));
    tally_.add(Feature::HugeSpills, above(own.live_values, 4 * registers));
    tally_.add(Feature::CrowdedProducts, own.products * excess / (excess + registers));
    if (pass_.form == jit::Form::Interleaved) tally_.add(Feature::InterleavedSpills, excess);
    if (is_staged) tally_.add(Feature::FusedProducts, own.products + own.shuffles);
  }

  void count_unrolled(double operations, double registers) const {
    const Stage& stage = setting_.stage;
    const double line =
        static_cast<double>(jit::ceil_div(stage.lanes.count, pass_.capacity()) * pass_.loops.iterations()) * registers;
    // Whatever of the line does not fit in registers passes through the stack.
    if (setting_.is_held(End::Output) && line > 0)
      tally_.add(Feature::HeldSpills, registers * above(1, 0.75 * setting_.graph.traits.registers / line));
    tally_.add(Feature::HeldLongLines, operations * line / 100);
    tally_.add(Feature::LongCode, operations * overflow(setting_.unrolled_instructions, 3000));
    tally_.add(Feature::LongerCode, operations * overflow(setting_.unrolled_instructions, 6000));
  }

  const Setting& setting_;
  const Pass& pass_;
  const jit::Target& target_;
  Tally tally_;
  double others_ = 0;  // vector operations beside the products
  double stores_ = 0;
  bool transposes_ = false;
};

// The compiler that built the loops leaves nothing to count but the calls, and the vectors that each takes.
void count_calls(const Setting& setting, Pass pass, double iterations, Tally tally) {
  if (setting.sweep.tile != 0) free_spare_lanes(pass, setting.stage.locations);
  std::vector<jit::Call> calls;
  jit::CallMemory memory;
  const jit::Fill fill = pass.lanes == pass.capacity() ? jit::Fill::Whole : jit::Fill::Partial;
  const auto bytes = static_cast<double>(
      jit::add_calls(calls, pass, fill, jit::kits_for(setting.graph.engine.isa, pass.precision), memory));
  const Tally each = tally.times(iterations * (pass.form == jit::Form::Split ? 1 : 0.5));
  for (const jit::Call& call : calls) {
    tally.add(Feature::Calls, 1 + iterations * bytes / jit::kStripBytes);
    each.add(Feature::CalledIterations, 1);
    const double points = call.points;
    switch (call.kind) {
      case jit::CallKind::Vectors: each.add(Feature::MovedVectors, points); break;
      case jit::CallKind::Rows: each.add(Feature::TransposedVectors, points); break;
      case jit::CallKind::Elements: each.add(Feature::MovedElements, points * pass.lanes); break;
      case jit::CallKind::Sums: each.add(Feature::SummedTerms, points * (points + 8)); break;
      case jit::CallKind::Matrix:
        each.add(Feature::MatrixTerms,
                 (points + call.second_points) * call.target_scalars * call.target_arrays / pass.capacity());
        break;
      case jit::CallKind::Butterflies:
        each.add(Feature::ButterflyPoints, points);
        each.add(Feature::CrowdedPoints, above(points, 6));
        if (call.factors.base != jit::Base::Zeros) each.add(Feature::TwiddledPoints, points - 1);
        if (pass.form == jit::Form::Interleaved)
          each.add(Feature::TransposedVectors,
                   2 * static_cast<double>(jit::round_up(call.points, pass.scalars_per_vector())));
        for (const Count prime : jit::prime_factors(call.points))
          each.add(prime == 2 ? Feature::EvenStages : Feature::OddTerms, points * static_cast<double>(prime + 1));
    }
  }
}

}  // namespace

double unrolled_instructions(const Graph& graph, const Edge& edge) {
  double total = 0;
  for (const auto* stages : {&edge.stages, &edge.closing}) {
    for (const Stage& stage : *stages) {
      const Counts own = jit::count_operations(stage.pass, jit::target_for(graph.engine.isa));
      const Count iterations = jit::ceil_div(stage.lanes.count, stage.pass.capacity()) * stage.pass.loops.iterations();
      total += static_cast<double>(iterations) *
               (own.adds + own.products + own.shuffles + own.table_loads + 2 * own.accesses);
    }
  }
  return edge.role == Role::Unrolled ? total : 2.5 * total;
}

void count_instructions(const Setting& setting, Tally tally) {
  const Stage& stage = setting.stage;
  Pass pass = stage.pass;
  const int capacity = pass.capacity();
  for (const auto& [lanes, vectors] :
       {std::pair<Count, Count>{capacity, stage.lanes.count / capacity}, {stage.lanes.count % capacity, 1}}) {
    if (lanes * vectors == 0) continue;
    pass.lanes = static_cast<int>(lanes);
    const auto iterations = static_cast<double>(pass.loops.iterations() * vectors);
    setting.graph.engine.generates() ? GeneratedIteration(setting, pass, tally.times(iterations)).count()
                                     : count_calls(setting, pass, iterations, tally);
    if (setting.unrolling == Unrolling::Unrolled) {
      tally.add(Feature::HeldSteps, 1);
      continue;
    }
    tally.add(Feature::Steps, static_cast<double>(block_count(stage, setting.caches)));
    const Count innermost = vectors > 1 || pass.loops.depth == 0 ? vectors : pass.loops.all().back().count;
    tally.add(Feature::LoopStarts, iterations / static_cast<double>(innermost) - 1);
  }
}

}  // namespace spfft
