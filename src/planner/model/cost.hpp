// What an edge should cost. The model picks estimated plans, and tells a measured search which edges are
// worth a clock.
#pragma once

#include "src/planner/model/machine.hpp"
#include "src/planner/search/search.hpp"

namespace spfft {

// Over the whole of the edge's sweep.
Features features_of(const Graph& graph, const Edge& edge, const jit::Caches& caches);

double time_of(const Features& features, const Fit& fit);

// Timed alone, long straight-line code has the instruction caches to itself. Beside a busy sibling
// thread it can take half as long again, so it must win clearly.
constexpr double allowance_for_unrolled(double code_bytes) { return code_bytes > 4096 ? 1.06 : 1; }

// Nanoseconds, with that allowance.
double estimate_of(const Graph& graph, const Edge& edge, const Machine& machine);
std::vector<double> estimates(const Graph& graph, const Machine& machine);

struct EstimatedGraph {
  Machine machine;
  Graph graph;
  std::vector<double> estimates;

  [[nodiscard]] double estimate_ns(EdgeId edge) const { return estimates[static_cast<std::size_t>(edge)]; }
  [[nodiscard]] std::vector<Ranked> best_paths(int count) const { return shortest_paths(graph.dag, estimates, count); }
};

EstimatedGraph estimated(const Machine& machine, Graph graph);

}  // namespace spfft
