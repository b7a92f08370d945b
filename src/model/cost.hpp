// What an edge should cost. The model picks estimated plans, and tells a measured search which edges are
// worth a clock.
#pragma once

#include "src/model/machine.hpp"

namespace spfft {

// Over the whole of the edge's sweep.
Features features_of(const Graph& graph, const Edge& edge, const jit::Caches& caches);

// Nanoseconds, by edge.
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
