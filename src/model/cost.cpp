// An edge takes the sum of its features, each times its coefficient.
#include "src/model/cost.hpp"

#include <numeric>

#include "src/model/instructions.hpp"
#include "src/model/traffic.hpp"

namespace spfft {

Features features_of(const Graph& graph, const Edge& edge, const jit::Caches& caches) {
  const Sweep& sweep = graph.sweeps[edge.sweep];
  double lines = 1;
  for (const Dimension& loop : sweep.loops) lines *= static_cast<double>(loop.n);
  const Unrolling unrolling = edge.role == Role::Unrolled ? Unrolling::Unrolled : graph.unrolling;
  const double kernel = unrolling == Unrolling::Unrolled ? unrolled_instructions(edge) : 0;
  const auto count = [&](const Stage& stage, Tally tally) {
    const Setting setting{stage, edge, sweep, graph.traits, caches, unrolling, kernel};
    count_instructions(setting, tally);
    count_traffic(setting, tally);
  };
  const Count tiles = sweep.tile == 0 ? 1 : sweep.across.n / sweep.tile;
  const Count rest = sweep.tile == 0 ? 0 : sweep.across.n % sweep.tile;
  Features features;
  for (const auto* stages : {&edge.stages, &edge.closing}) {
    for (const Stage& stage : *stages) {
      if (tiles > 0) count(stage, {features, lines * static_cast<double>(tiles)});
      if (rest > 0) {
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

std::vector<double> estimates(const Graph& graph, const Machine& machine) {
  std::vector<double> times;
  times.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges) {
    constexpr double kInstructionBytes = 5;
    const double code_bytes = edge.role == Role::Unrolled ? kInstructionBytes * unrolled_instructions(edge) : 0;
    times.push_back(time_of(features_of(graph, edge, machine.caches), *machine.fit) *
                    allowance_for_unrolled(code_bytes));
  }
  return times;
}

EstimatedGraph estimated(const Machine& machine, Graph graph) {
  std::vector<double> times = estimates(graph, machine);
  return {machine, std::move(graph), std::move(times)};
}

}  // namespace spfft
