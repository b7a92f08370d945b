#include "src/planner/search/search.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <queue>

namespace spfft {
namespace {

template <class Id>
std::size_t at(Id id) {
  return static_cast<std::size_t>(id);
}

// A path, stored as its last edge and the path before it.
struct Trail {
  int before = -1;
  EdgeId edge{};
};

Path path_of(const std::vector<Trail>& trails, int trail) {
  Path path;
  for (; trail > 0; trail = trails[trail].before) path.push_back(trails[trail].edge);
  std::reverse(path.begin(), path.end());
  return path;
}

Path context_of(const Dag& dag, const std::vector<Trail>& trails, int trail, int depth) {
  Path context;
  for (; trail > 0 && std::ssize(context) < depth; trail = trails[trail].before) {
    if (dag.arc(trails[trail].edge).is_context) context.insert(context.begin(), trails[trail].edge);
  }
  return context;
}

void visit_after_successors(const Dag& dag, NodeId node, std::vector<bool>& seen, std::vector<NodeId>& order) {
  if (seen[at(node)]) return;
  seen[at(node)] = true;
  for (const EdgeId edge : dag.leaving(node)) visit_after_successors(dag, dag.arc(edge).to, seen, order);
  order.push_back(node);
}

}  // namespace

std::vector<Ranked> shortest_paths(const Dag& dag, int depth, int count, const Weigh& weigh) {
  struct Visits {
    int count = 0;
    std::vector<double> weights;  // of the edges that leave
  };
  using Reached = std::pair<double, int>;  // the weight of a trail, and the trail
  std::map<std::pair<NodeId, Path>, Visits> visited;
  std::vector<Trail> trails(1);
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> frontier;
  frontier.emplace(0, 0);
  std::vector<Ranked> best;

  while (!frontier.empty() && std::ssize(best) < count) {
    const auto [weight, trail] = frontier.top();
    frontier.pop();
    const NodeId node = trail == 0 ? NodeId::Start : dag.arc(trails[trail].edge).to;
    if (node == NodeId::Goal) {
      best.push_back({path_of(trails, trail), weight});
      continue;
    }
    const Path context = context_of(dag, trails, trail, depth);
    Visits& visits = visited[{node, context}];
    // The k-th best path passes each node no later than the k-th visit to it.
    if (++visits.count > count) continue;
    const Path& edges = dag.leaving(node);
    for (std::size_t number = 0; number < edges.size(); ++number) {
      if (visits.count == 1) visits.weights.push_back(weigh(context, edges[number]));
      if (std::isinf(visits.weights[number])) continue;
      frontier.emplace(weight + visits.weights[number], static_cast<int>(trails.size()));
      trails.push_back({trail, edges[number]});
    }
  }
  return best;
}

std::vector<Ranked> shortest_paths(const Dag& dag, std::span<const double> weights, int count) {
  return shortest_paths(dag, 0, count, [&](std::span<const EdgeId>, EdgeId edge) { return weights[at(edge)]; });
}

double weight_of(const Path& path, std::span<const double> weights) {
  double total = 0;
  for (const EdgeId edge : path) total += weights[at(edge)];
  return total;
}

Detours::Detours(const Dag& dag, std::vector<double> weights)
    : dag_(dag),
      weights_(std::move(weights)),
      from_start_(dag.node_count(), {kInfinity, {}}),
      to_goal_(dag.node_count(), {kInfinity, {}}) {
  std::vector<bool> seen(dag.node_count());
  std::vector<NodeId> order;
  visit_after_successors(dag, NodeId::Start, seen, order);
  from_start_[at(NodeId::Start)].weight = to_goal_[at(NodeId::Goal)].weight = 0;
  const auto improve = [&](Best& best, const Best& neighbour, EdgeId edge) {
    const double weight = neighbour.weight + weights_[at(edge)];
    if (weight < best.weight) best = {weight, edge};
  };
  for (const NodeId node : order) {
    for (const EdgeId edge : dag.leaving(node)) improve(to_goal_[at(node)], to_goal_[at(dag.arc(edge).to)], edge);
  }
  for (auto node = order.rbegin(); node != order.rend(); ++node) {
    for (const EdgeId edge : dag.leaving(*node))
      improve(from_start_[at(dag.arc(edge).to)], from_start_[at(*node)], edge);
  }
}

double Detours::weight_through(EdgeId edge) const {
  const Arc& arc = dag_.arc(edge);
  return from_start_[at(arc.from)].weight + weights_[at(edge)] + to_goal_[at(arc.to)].weight;
}

Path Detours::path_through(EdgeId edge) const {
  Path path{edge};
  for (NodeId node = dag_.arc(edge).from; node != NodeId::Start; node = dag_.arc(path.front()).from) {
    path.insert(path.begin(), from_start_[at(node)].edge);
  }
  for (NodeId node = dag_.arc(edge).to; node != NodeId::Goal; node = dag_.arc(path.back()).to) {
    path.push_back(to_goal_[at(node)].edge);
  }
  return path;
}

}  // namespace spfft
