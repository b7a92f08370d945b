#pragma once

#include <cmath>
#include <set>
#include <stdexcept>

#include "src/algorithms/graph/path_text.hpp"
#include "src/algorithms/sweeps.hpp"
#include "src/planner/model/cost.hpp"
#include "src/planner/model/pruner.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"

namespace testing {

using spfft::jit::BackEnd;

// The portable engine is pre-assembled, whichever is asked for.
inline spfft::EstimatedGraph graph_of(const spfft::Problem& problem, spfft::Isa isa, spfft::Breadth breadth,
                                      BackEnd back_end) {
  const spfft::Machine machine = spfft::machine_for(isa, spfft::host_cpu());
  const spfft::jit::Engine engine{isa, isa == spfft::Isa::Portable ? BackEnd::Preassembled : back_end};
  return spfft::estimated(machine, spfft::build_graph(problem, engine, spfft::Pruner(machine, breadth)));
}

inline spfft::EstimatedGraph graph_of(const std::string& problem, const std::string& isa, spfft::Breadth breadth,
                                      BackEnd back_end = BackEnd::Generated) {
  return graph_of(spfft::parse_problem(problem), spfft::isa_named(isa), breadth, back_end);
}

// Few paths that between them take every edge, or one edge of each name.
inline std::vector<std::string> covering_paths(const spfft::EstimatedGraph& model, bool by_name) {
  const spfft::Graph& graph = model.graph;
  std::vector<double> weights = model.estimates;
  std::set<std::string> names;
  std::vector<std::string> paths;
  for (std::size_t at = 0; at < weights.size(); ++at) {
    const auto edge = static_cast<spfft::EdgeId>(at);
    if (weights[at] > 1e12 || (by_name && names.contains(graph.edges[at].name))) continue;
    const spfft::Detours detours(graph.dag, weights);
    if (std::isinf(detours.weight_through(edge))) continue;
    const spfft::Path path = detours.path_through(edge);
    for (const spfft::EdgeId taken : path) {
      weights[static_cast<std::size_t>(taken)] += 2e12;
      names.insert(graph.edge(taken).name);
    }
    paths.push_back(spfft::path_text(graph, path));
  }
  if (paths.empty()) throw std::runtime_error("the graph has no path, so a loop over its paths would test nothing");
  return paths;
}

}  // namespace testing
