// An edge takes the sum of its features, each times its coefficient.
#include "src/planner/model/cost.hpp"

#include <numeric>

#include "src/planner/model/instructions.hpp"
#include "src/planner/model/traffic.hpp"
#include "src/program/lower/depth_first.hpp"

namespace spfft {
namespace {

// The columns of a pass, as a sweep over the memory that was touched since the pass before.
Sweep with_footprint(const Graph& graph, Sweep columns, const OuterPass& outer, const jit::Caches& caches) {
  const Sweep& lines = graph.sweeps[outer.sweep];
  const Stage& stage = outer.stage;
  const Count line_bytes = 2 * stage.points * std::max<Count>(lines.tile, 1) * jit::scalar_bytes(graph.precision);
  const Place target = stage.locations[1].place;
  const bool in_place = stage.locations[0].place == Place::Mid &&
                        (target == Place::Mid || (target == Place::Target && outer.mid_room != MidRoom::Workspace));
  columns.target = in_place ? columns.source : jit::Buffer::Out;
  columns.footprint_bytes =
      in_place ? block_bytes(stage, caches).value_or(line_bytes) : std::max(lines.footprint_bytes, 2 * line_bytes);
  return columns;
}

}  // namespace

Features features_of(const Graph& graph, const Edge& edge, const jit::Caches& caches) {
  const Sweep& own = graph.sweeps[edge.sweep];
  const std::optional<Sweep> columns =
      own.outer ? std::optional(with_footprint(graph, own, *own.outer, caches)) : std::nullopt;
  const Sweep& sweep = columns ? *columns : own;
  double lines = 1;
  for (const Dimension& loop : sweep.loops) lines *= static_cast<double>(loop.n);
  const Unrolling unrolling = edge.role == Role::Unrolled ? Unrolling::Unrolled : graph.unrolling;
  const double unrolled = unrolling == Unrolling::Unrolled ? unrolled_instructions(graph, edge) : 0;
  const auto count = [&](const Stage& stage, Tally tally) {
    const Setting setting{stage, edge, sweep, graph, caches, unrolling, unrolled};
    count_instructions(setting, tally);
    count_traffic(setting, tally);
  };
  const Count tiles = sweep.tile == 0 ? 1 : sweep.across.n / sweep.tile;
  const Count rest = sweep.tile == 0 ? 0 : sweep.across.n % sweep.tile;
  Features features;
  for (const auto* stages : {&edge.stages, &edge.closing}) {
    for (const Stage& stage : *stages) {
      // Inside the Column buffer, the last columns take whole vectors.
      const bool whole = columns && stage.is_in_scratch();
      if (tiles > 0 || whole)
        count(stage, {features, lines * static_cast<double>(tiles + (whole && rest > 0 ? 1 : 0))});
      if (rest > 0 && !whole) {
        Stage last_tile = stage;
        last_tile.lanes.count = rest;
        count(last_tile, {features, lines});
      }
    }
  }
  return features;
}

double time_of(const Features& features, const Fit& fit) {
  return std::transform_reduce(features.values.begin(), features.values.end(), fit.coefficients.values.begin(), 0.0);
}

double estimate_of(const Graph& graph, const Edge& edge, const Machine& machine) {
  constexpr double kInstructionBytes = 5;
  const double code_bytes = edge.role == Role::Unrolled ? kInstructionBytes * unrolled_instructions(graph, edge) : 0;
  return time_of(features_of(graph, edge, machine.caches), *machine.fit) * allowance_for_unrolled(code_bytes);
}

std::vector<double> estimates(const Graph& graph, const Machine& machine) {
  std::vector<double> times;
  times.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges) times.push_back(estimate_of(graph, edge, machine));
  return times;
}

EstimatedGraph estimated(const Machine& machine, Graph graph) {
  std::vector<double> times = estimates(graph, machine);
  return {machine, std::move(graph), std::move(times)};
}

}  // namespace spfft
