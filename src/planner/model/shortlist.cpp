#include "src/planner/model/shortlist.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace spfft {
namespace {

constexpr double kHopeless = 1.8;        // times the best path
constexpr double kRepeatPenalty = 0.06;  // for each edge of the same kind that is listed already

// In snippets to assemble and time.
Count price_of(const Edge& edge) { return edge.role == Role::Unrolled ? 6 : edge.closing.empty() ? 1 : 2; }

// The model errs alike on edges that differ only in their radix.
std::string kind_of(const Edge& edge) {
  if (edge.role == Role::Unrolled) return "[";
  const std::size_t tags = edge.name.find(':');
  const bool is_pass = edge.name[0] == 'R' || edge.name[0] == 'F' || edge.name[0] == 'P';
  return !is_pass ? edge.name : edge.name[0] + (tags == std::string::npos ? "" : edge.name.substr(tags));
}

// The model errs most between ways as unlike as these, so the best of each is timed before any runner-up.
std::string_view way_of(const Edge& edge) {
  for (const std::string_view way : {"[", "rader", "bluestein"}) {
    if (edge.name.starts_with(way)) return way;
  }
  return {};
}

}  // namespace

Path shortlist(const EstimatedGraph& model, int count) {
  const Graph& graph = model.graph;
  const Detours detours(graph.dag, model.estimates);
  std::vector<std::pair<double, EdgeId>> ranked;
  ranked.reserve(graph.edges.size());
  for (const EdgeId id : all_edges(graph)) ranked.emplace_back(detours.weight_through(id), id);
  std::sort(ranked.begin(), ranked.end());
  const double best = ranked.front().first;
  std::erase_if(ranked, [&](const auto& entry) { return entry.first > kHopeless * best; });

  std::map<std::pair<int, std::string>, int> listed;
  for (auto& [weight, id] : ranked) {
    const Edge& edge = graph.edge(id);
    weight += kRepeatPenalty * best * std::sqrt(listed[{edge.sweep, kind_of(edge)}]++);
  }
  std::sort(ranked.begin(), ranked.end());

  const Path favourite = model.best_paths(1).at(0).path;
  std::set<EdgeId> edges(favourite.begin(), favourite.end());
  std::set<std::string_view> ways;
  for (const auto& [weight, id] : ranked) {
    const std::string_view way = way_of(graph.edge(id));
    if (way.empty() || !ways.insert(way).second) continue;
    for (const EdgeId edge : detours.path_through(id)) edges.insert(edge);
  }
  // Around the size of the L1 cache the model is at its worst, and timing is still cheap.
  const auto is_plain = [&](EdgeId edge) { return price_of(graph.edge(edge)) == 1; };
  const bool looks_further =
      best > 1200 && best < 20000 && favourite.size() <= 5 && std::all_of(favourite.begin(), favourite.end(), is_plain);
  // A long path for one line is two chains of one size, as in Rader's algorithm, whose best edges are much alike.
  const Count longest = graph.sweeps[graph.edge(favourite.back()).sweep].is_one_line() ? 8 : 16;
  const Count limit = count * (looks_further ? 8 : std::clamp<Count>(std::ssize(favourite), 4, longest)) / 4;
  for (const auto& [weight, id] : ranked) {
    Count spent = 0;
    for (const EdgeId edge : edges) spent += price_of(graph.edge(edge));
    if (spent >= limit) break;
    for (const EdgeId edge : detours.path_through(id)) edges.insert(edge);
  }
  return {edges.begin(), edges.end()};
}

}  // namespace spfft
