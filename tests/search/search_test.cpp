#include "src/planner/search/search.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <random>

using namespace spfft;

namespace {

// The paper's graph: from each stage, edges that do 1, 2 or 3 stages.
Dag stages(int count) {
  Dag dag;
  std::vector<NodeId> nodes{NodeId::Start};
  while (std::ssize(nodes) < count) nodes.push_back(dag.add_node());
  nodes.push_back(NodeId::Goal);
  for (int from = 0; from < count; ++from) {
    for (int to = from + 1; to <= std::min(count, from + 3); ++to) dag.add_arc({nodes[from], nodes[to]});
  }
  return dag;
}

void brute_force(const Dag& dag, int depth, const Weigh& weigh, Path& path, double weight,
                 std::vector<double>& totals) {
  const NodeId node = path.empty() ? NodeId::Start : dag.arc(path.back()).to;
  if (node == NodeId::Goal) totals.push_back(weight);
  for (const EdgeId edge : dag.leaving(node)) {
    const double own = weigh(std::span(path).last(std::min<std::size_t>(depth, path.size())), edge);
    path.push_back(edge);
    brute_force(dag, depth, weigh, path, weight + own, totals);
    path.pop_back();
  }
}

}  // namespace

TEST_SUITE_BEGIN("planner");

TEST_CASE("the best paths on made-up weights are those of brute force") {
  const Dag dag = stages(10);
  for (unsigned seed = 0; seed < 30; ++seed) {
    const int depth = static_cast<int>(seed % 3);
    std::mt19937 random(seed);
    std::map<std::pair<Path, EdgeId>, int> weights;
    std::size_t asked = 0;
    const Weigh weigh = [&](std::span<const EdgeId> context, EdgeId edge) {
      ++asked;
      return weights.try_emplace({{context.begin(), context.end()}, edge}, 1 + random() % 1000).first->second;
    };
    const std::vector<Ranked> best = shortest_paths(dag, depth, 5, weigh);
    CHECK(asked == weights.size());  // each weight costs a measurement
    Path path;
    std::vector<double> totals;
    brute_force(dag, depth, weigh, path, 0, totals);
    REQUIRE(totals.size() == 274);
    std::sort(totals.begin(), totals.end());
    for (std::size_t rank = 0; rank < 5; ++rank) CHECK(best.at(rank).weight == totals[rank]);
  }
}

TEST_CASE("only context finds an edge that is cheap after one predecessor") {
  Dag dag;
  const NodeId middle = dag.add_node();
  const EdgeId quick = dag.add_arc({NodeId::Start, middle});
  const EdgeId warming = dag.add_arc({NodeId::Start, middle});
  const EdgeId last = dag.add_arc({middle, NodeId::Goal});
  const Weigh weigh = [&](std::span<const EdgeId> context, EdgeId edge) {
    return edge == quick ? 1 : edge == warming ? 2 : !context.empty() && context.back() == warming ? 3 : 10;
  };
  CHECK(shortest_paths(dag, 0, 1, weigh)[0].path == Path{quick, last});
  CHECK(shortest_paths(dag, 1, 1, weigh)[0].path == Path{warming, last});
}

TEST_SUITE_END();
