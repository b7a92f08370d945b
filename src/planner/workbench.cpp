#include "src/planner/workbench.hpp"

#include <algorithm>

#include "src/program/lower/depth_first.hpp"
#include "src/program/lower/lower.hpp"
#include "src/program/tables/tables.hpp"

namespace spfft {
namespace {

using jit::Extent;

constexpr double kShortEdgeNs = 4000;  // below this, reading the clock would disturb the result
constexpr double kSampleNs = 4000;
constexpr double kSliceNs = 120000;
constexpr double kScratchCallNs = 2;  // what execute spends on finding a plan its scratch
constexpr double kLongestColdNs = 30000;
constexpr double kColdShare = 0.15;
constexpr int kShortSamples = 5;
constexpr int kLongSamples = 3;

Count repetitions_for(double duration_ns, double each_ns) {
  return static_cast<Count>(std::clamp(duration_ns / std::max(each_ns, 1.0), 1.0, 1e6));
}

}  // namespace

Workbench::Workbench(const Problem& problem, const EstimatedGraph& model, std::span<const EdgeId> edges,
                     CodeMaker& maker, Clock clock)
    : model_(model),
      graph_(model.graph),
      maker_(maker),
      clock_(clock),
      clock_step_(clock_step(clock)),
      trial_(problem),
      needs_(scratch_needs(graph_, edges)),
      workspace_(WorkspaceLayout(needs_).bytes(1)) {}

Workbench::Runnable Workbench::prepare(std::span<const EdgeId> path, Extent extent) {
  const Program program = lower(graph_, path, model_.machine.caches);
  jit::expect(program.needs.mid_bytes <= needs_.mid_bytes && program.needs.work_bytes <= needs_.work_bytes &&
                  program.needs.column_mid_bytes <= needs_.column_mid_bytes &&
                  program.needs.column_work_bytes <= needs_.column_work_bytes,
              "an edge is timed that the workspace was not made for");
  Runnable result;
  std::byte* tables = nullptr;
  const auto has_indices = [](const Table& table) { return table.indices.kind != IndexRule::Kind::None; };
  if (std::any_of(program.tables.begin(), program.tables.end(), has_indices)) {
    result.indices = trial_tables(program);
    tables = result.indices.data();
  } else {
    const Count bytes = program.needs.table_bytes + program.needs.own_table_bytes;
    if (zeros_.empty() || zeros_.back().size() < bytes) zeros_.emplace_back(bytes * 3 / 2).touch();
    tables = zeros_.back().data();
  }
  if (extent == Extent::Whole) result.parts.emplace_back(maker_.make(program, program.steps, extent, tables), 1);
  for (const Phase& phase : extent == Extent::Share ? program.phases : std::vector<Phase>{}) {
    const auto steps = std::span(program.steps).subspan(phase.begin, phase.end - phase.begin);
    result.parts.emplace_back(maker_.make(program, steps, extent, tables), steps[0].outermost().count);
  }
  result.needs_scratch = WorkspaceLayout(program.needs).bytes(1) != 0;
  Needs needs = needs_;
  needs.mid_use = program.needs.mid_use;
  result.layout = WorkspaceLayout(needs);
  result.arrays.own_tables = tables + program.needs.table_bytes;
  hand_over(result, Caller::Hot);
  return result;
}

void Workbench::hand_over(Runnable& item, Caller caller) const {
  void* const own_tables = item.arrays.own_tables;
  item.arrays = trial_.get(caller);
  if (item.arrays.own_tables == nullptr) item.arrays.own_tables = own_tables;
  item.arrays.is_cold = caller == Caller::Cold && item.layout.minds_cold_output();
  item.scratch = item.layout.scratch(item.arrays, workspace_.data());
}

Workbench::Runnable& Workbench::runnable(EdgeId edge, Extent extent) {
  const auto known = edges_.find({edge, extent});
  if (known != edges_.end()) return known->second;
  return edges_.emplace(std::pair{edge, extent}, prepare({&edge, 1}, extent)).first->second;
}

double Workbench::time_repeated(std::span<Runnable* const> sequence, Count repetitions) const {
  const double start = clock_();
  for (Count left = repetitions; left > 0; --left) {
    for (const Runnable* item : sequence) item->parts[0].first(item->arrays, item->scratch);
  }
  return (clock_() - start) / static_cast<double>(repetitions);
}

double Workbench::time_short_edge(std::span<const EdgeId> context, EdgeId edge) {
  // Noise only ever adds time, so the least of a few samples is the best guess.
  const auto time_of = [&](const Path& edges) {
    const auto [entry, added] = sequence_times_.try_emplace(edges, edges.empty() ? 0 : kInfinity);
    if (!added || edges.empty()) return entry->second;
    std::vector<Runnable*> sequence;
    for (const EdgeId id : edges) sequence.push_back(&runnable(id, Extent::Whole));
    time_repeated(sequence, 1);
    const Count repetitions = repetitions_for(std::max(kSampleNs, 50 * clock_step_), time_repeated(sequence, 2));
    for (int sample = 0; sample < kShortSamples; ++sample)
      entry->second = std::min(entry->second, time_repeated(sequence, repetitions));
    return entry->second;
  };
  Path edges(context.begin(), context.end());
  const double before = time_of(edges);
  edges.push_back(edge);
  const double together = time_of(edges);
  return std::max(together - before, together / 50);
}

double Workbench::run_slice(EdgeId edge, Count slice, Count slices) {
  Runnable& item = runnable(edge, Extent::Share);
  double total = 0;
  for (const auto& [code, count] : item.parts) {
    item.scratch.count = std::max<Count>(count / slices, 1);
    item.scratch.first = slice % (count / item.scratch.count) * item.scratch.count;
    const double start = clock_();
    code(item.arrays, item.scratch);
    total += std::max(clock_() - start - clock_step_, 1.0) * static_cast<double>(count) /
             static_cast<double>(item.scratch.count);
  }
  return total;
}

double Workbench::time_long_edge(std::span<const EdgeId> context, EdgeId edge) {
  const Edge& timed = graph_.edge(edge);
  const Stage& stage = timed.stages.front();
  // A depth-first pass finds its block in the cache, so it is timed on one block that stays there.
  const Count blocks = block_count(stage, model_.machine.caches);
  const bool in_block = blocks > 1 && graph_.sweeps[timed.sweep].is_one_line();
  const Count slices = in_block ? blocks : repetitions_for(model_.estimate_ns(edge), kSliceNs);
  double best = kInfinity;
  for (int sample = 0; sample < kLongSamples + (in_block ? 2 : 0); ++sample) {
    const Count slice = in_block ? 0 : next_slice_++;
    for (const EdgeId before : context) run_slice(before, slice, slices);
    best = std::min(best, run_slice(edge, slice, slices));
  }
  return best;
}

double Workbench::time_edge(std::span<const EdgeId> context, EdgeId edge) {
  if (graph_.edge(edge).stages.empty()) return 0;
  double estimate = model_.estimate_ns(edge);
  for (const EdgeId before : context) estimate = std::max(estimate, model_.estimate_ns(before));
  return estimate < std::max(kShortEdgeNs, 50 * clock_step_) ? time_short_edge(context, edge)
                                                             : time_long_edge(context, edge);
}

double Workbench::time_path(const Path& path, double duration_ns, Caller caller) {
  if (!paths_.contains(path)) paths_.emplace(path, prepare(path, Extent::Whole));
  const std::array<Runnable*, 1> item{&paths_.at(path)};
  double& typical = item[0]->typical_ns;
  hand_over(*item[0], caller);
  // A long run warms the caches for itself; a short one follows another path's, and needs a run ahead.
  if (caller != Caller::Cold && typical < 8 * duration_ns) time_repeated(item, 1);
  if (typical == 0) typical = time_repeated(item, 1);
  if (caller == Caller::Cold) trial_.evict();
  const double ns = time_repeated(
      item, caller == Caller::Cold ? 1 : repetitions_for(std::max(duration_ns, 200 * clock_step_), typical));
  if (caller != Caller::Cold) typical = ns;
  const auto is_unrolled = [&](EdgeId edge) { return graph_.edge(edge).role == Role::Unrolled; };
  const Count code_bytes = std::any_of(path.begin(), path.end(), is_unrolled) ? item[0]->parts[0].first.bytes() : 0;
  return ns * allowance_for_unrolled(static_cast<double>(code_bytes)) + (item[0]->needs_scratch ? kScratchCallNs : 0);
}

double Workbench::time_for_any_caller(const Path& path, double duration_ns) {
  const double hot = time_path(path, duration_ns / 2, Caller::Hot);
  const double warm = std::sqrt(hot * time_path(path, duration_ns / 2, Caller::Unaligned));
  // A cold run is timed alone, so the clock must resolve it. Long ones leave the caches anyway.
  if (!model_.machine.can_evict || hot < 4 * clock_step_ || hot > kLongestColdNs) return warm;
  return warm * std::pow(time_path(path, 0, Caller::Cold) / warm, kColdShare);
}

}  // namespace spfft
