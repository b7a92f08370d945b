// Shortest paths with context. This knows nothing of transforms, clocks or code.
#pragma once

#include <functional>
#include <limits>
#include <span>
#include <vector>

namespace spfft {

enum class NodeId : int { Start = 0, Goal = 1 };
enum class EdgeId : int {};

using Path = std::vector<EdgeId>;

struct Arc {
  NodeId from{};
  NodeId to{};
  bool is_context = true;  // false for an edge that only records a choice, and runs no code
};

// A directed acyclic graph.
class Dag {
 public:
  NodeId add_node();
  EdgeId add_arc(const Arc& arc);
  [[nodiscard]] const Arc& arc(EdgeId id) const { return arcs_[static_cast<std::size_t>(id)]; }
  [[nodiscard]] const Path& leaving(NodeId node) const { return leaving_[static_cast<std::size_t>(node)]; }
  [[nodiscard]] std::size_t node_count() const { return leaving_.size(); }

 private:
  std::vector<Arc> arcs_;
  std::vector<Path> leaving_{2};
};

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
