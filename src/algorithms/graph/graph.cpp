#include "src/algorithms/graph/graph.hpp"

namespace spfft {

Path all_edges(const Graph& graph) {
  Path edges;
  for (int id = 0; id < std::ssize(graph.edges); ++id) edges.push_back(EdgeId{id});
  return edges;
}

std::vector<const Stage*> stages_in_order(const Graph& graph, std::span<const EdgeId> path) {
  std::vector<const Stage*> stages;
  std::vector<const Stage*> waiting;
  for (const EdgeId& id : path) {
    const Edge& edge = graph.edge(id);
    for (const Stage& stage : edge.stages) stages.push_back(&stage);
    for (const Stage& stage : edge.closing) waiting.push_back(&stage);
    if (edge.role != Role::Turn && &id != &path.back()) continue;
    stages.insert(stages.end(), waiting.rbegin(), waiting.rend());
    waiting.clear();
  }
  return stages;
}

}  // namespace spfft
