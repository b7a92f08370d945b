// Shortest paths with context. This knows nothing of transforms, clocks or code.
#pragma once

#include <functional>
#include <limits>
#include <span>

#include "src/algorithms/graph/dag.hpp"

namespace spfft {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// The weight of an edge that runs straight after the edges of `context`. Infinity leaves it out.
using Weigh = std::function<double(std::span<const EdgeId> context, EdgeId edge)>;

struct Ranked {
  Path path;
  double weight = 0;
};

// Dijkstra from Start to Goal over the nodes (node, last `depth` edges), for the `count` best paths,
// best first. Each weight is asked for once, when the search reaches its edge.
std::vector<Ranked> shortest_paths(const Dag& dag, int depth, int count, const Weigh& weigh);

// The same under weights, by edge, that need no context.
std::vector<Ranked> shortest_paths(const Dag& dag, std::span<const double> weights, int count);

double weight_of(const Path& path, std::span<const double> weights);

// For every edge, the best path that takes it, under weights that need no context.
class Detours {
 public:
  Detours(const Dag& dag, std::vector<double> weights);
  [[nodiscard]] double weight_through(EdgeId edge) const;
  [[nodiscard]] Path path_through(EdgeId edge) const;

 private:
  struct Best {
    double weight;
    EdgeId edge;
  };

  const Dag& dag_;
  std::vector<double> weights_;
  std::vector<Best> from_start_;
  std::vector<Best> to_goal_;
};

}  // namespace spfft
