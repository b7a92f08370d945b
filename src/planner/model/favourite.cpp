#include "src/planner/model/favourite.hpp"

#include "src/algorithms/graph/path_text.hpp"
#include "src/algorithms/sweeps.hpp"
#include "src/planner/model/cost.hpp"

namespace spfft {
namespace {

class CostingPruner final : public Pruner {
 public:
  CostingPruner(const Machine& machine, Breadth breadth, std::vector<double>& estimates)
      : Pruner(machine, breadth), estimates_(estimates) {}

  void inspect(const Graph& graph, Edge& edge) const override {
    if (graph.unrolling == Unrolling::Unrolled) return;  // these are still to be joined
    estimates_.push_back(estimate_of(graph, edge, machine()));
    edge.stages = std::vector<Stage>();
    edge.closing = std::vector<Stage>();
  }

 private:
  std::vector<double>& estimates_;
};

class NamingPruner final : public Pruner {
 public:
  NamingPruner(const Machine& machine, Breadth breadth, const std::vector<std::string>& names)
      : Pruner(machine, breadth), named_(names) {}

  [[nodiscard]] bool admits_name(std::string_view edge) const override { return named_.admits_name(edge); }
  [[nodiscard]] std::vector<Path> unrolled_paths(const Graph& graph) const override {
    return named_.unrolled_paths(graph);
  }

 private:
  NamedEdges named_;
};

std::vector<std::string> favourite_names(const Problem& problem, const Machine& machine, Breadth breadth) {
  std::vector<double> weights;
  const Graph graph = build_graph(problem, {machine.isa}, CostingPruner(machine, breadth, weights));
  return split_path(path_text(graph, shortest_paths(graph.dag, weights, 1).at(0).path));
}

}  // namespace

Route favourite_route(const Problem& problem, const Machine& machine, Breadth breadth) {
  const std::vector<std::string> names = favourite_names(problem, machine, breadth);
  Route route{build_graph(problem, {machine.isa}, NamingPruner(machine, breadth, names)), {}};
  std::size_t matched = 0;
  route.path = find_path(route.graph, names, matched).value_or(Path{});
  jit::expect(!route.path.empty(), "a path is not in the graph of its own names");
  return route;
}

}  // namespace spfft
