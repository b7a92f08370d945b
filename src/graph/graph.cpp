// Offers, for each sweep, the ways to lay vectors on its lines, looped and unrolled.
#include "src/graph/graph.hpp"

#include "src/graph/chain.hpp"
#include "src/graph/path_text.hpp"
#include "src/graph/sweeps.hpp"

namespace spfft {
namespace {

using jit::Form;

// Unrolled code for more vectors than this outgrows the instruction caches.
constexpr Count kMostUnrolledVectors = 160;
constexpr Count kMostHurriedVectors = 16;
constexpr int kUnrolledChoices = 4;

View view_of(Place place, Elements elements, Offset stride, Offset line) {
  View view{.at = {place}, .stride = stride, .line = line};
  if (elements == Elements::Real) view.parts = jit::Parts::Real;
  if (elements == Elements::Split) {
    view.second = jit::Second::Imaginary;
    view.second_at = {place, true};
  }
  return view;
}

// A path's stages in the order in which they run.
Edge joined(const Graph& graph, const Path& path) {
  Edge result{.name = "[" + path_text(graph, path) + "]", .role = Role::Unrolled};
  for (const Stage* stage : stages_in_order(graph, path)) result.stages.push_back(*stage);
  return result;
}

class SweepBuilder {
 public:
  SweepBuilder(Graph& graph, const Problem& problem, const Offer& offer, const AxisSweep& axis)
      : graph_(graph), problem_(problem), offer_(offer), axis_(axis), lanes_(graph.lanes()) {}

  void add(Between nodes, bool named) {
    add_layout(nodes, named ? axis_.name : "", axis_.sweep, Form::Split, Promise::High);
    if (axis_.sweep.loops.empty() || lanes_ == 0) return;
    Sweep sweep = axis_.sweep;
    sweep.across = sweep.loops.back();
    sweep.loops.pop_back();
    const bool columns =
        std::abs(sweep.across.in) < std::abs(axis_.axis.in) || std::abs(sweep.across.out) < std::abs(axis_.axis.out);
    const bool interleaved = axis_.source == Elements::Interleaved && axis_.target == Elements::Interleaved;
    for (const Form form : {Form::Split, Form::Interleaved}) {
      if (form == Form::Interleaved && !interleaved) continue;
      const Count vector = form == Form::Split ? lanes_ : lanes_ / 2;
      for (sweep.tile = vector; sweep.tile <= 64 && (sweep.tile == vector || sweep.tile <= sweep.across.n);
           sweep.tile *= 2) {
        const Count tile_bytes = 2 * sweep.tile * jit::scalar_bytes(graph_.precision);
        // Mid's offsets are 32 bits wide, and a tile larger than this is no tile.
        if (axis_.axis.n * tile_bytes > Count{1} << 28) break;
        const bool good = columns ? (sweep.tile == vector || tile_bytes >= 64) && tile_bytes <= 512
                                  : sweep.tile == vector && axis_.axis.n <= 512;
        const std::string name = axis_.name + ":x" + std::to_string(sweep.tile) + (form == Form::Split ? "" : "i");
        add_layout(nodes, name, sweep, form, promising_if(good));
      }
    }
  }

 private:
  void add_layout(Between nodes, const std::string& name, const Sweep& sweep, Form form, Promise promise) {
    graph_.sweeps.push_back(sweep);
    Line line(graph_, offer_, static_cast<int>(graph_.sweeps.size() - 1), form, Unrolling::Loops);
    if (!name.empty() && !line.wants(name, promise)) return;
    if (!name.empty()) nodes.from = line.then(nodes.from, {name});
    add_line(line, nodes);

    if (lanes_ == 0 || offer_.kind == Offer::Kind::Paper || sweep.tile > (form == Form::Split ? lanes_ : lanes_ / 2))
      return;
    const Count scalars = axis_.axis.n * (axis_.source == Elements::Real || axis_.target == Elements::Real ? 1 : 2);
    if (scalars * std::max<Count>(sweep.tile, 1) >
        (line.hurried() ? kMostHurriedVectors : kMostUnrolledVectors) * lanes_)
      return;
    Graph inner{.machine = graph_.machine, .precision = graph_.precision, .sweeps = {sweep}};
    Line unrolled(inner, offer_, 0, form, Unrolling::Unrolled);
    add_line(unrolled, {NodeId::Start, NodeId::Goal});
    for (const Path& path : unrolled_paths(inner)) line.connect(nodes, joined(inner, path));
  }

  [[nodiscard]] std::vector<Path> unrolled_paths(const Graph& inner) const {
    std::vector<Path> paths;
    if (offer_.kind != Offer::Kind::Named) {
      const int count = offer_.kind == Offer::Kind::Everything ? 3 * kUnrolledChoices : kUnrolledChoices;
      for (Ranked& ranked : estimated_paths(inner, count)) paths.push_back(std::move(ranked.path));
    }
    for (const std::string& name : offer_.names) {
      std::size_t matched = 0;
      if (std::optional<Path> path = find_path(inner, unrolled_names(name), matched)) paths.push_back(std::move(*path));
    }
    return paths;
  }

  void add_line(Line& line, Between nodes) const {
    const Dimension& across = line.sweep().across;
    const Transform transform{axis_.axis.n, problem_.direction,
                              view_of(Place::Source, axis_.source, axis_.axis.in, across.in),
                              view_of(Place::Target, axis_.target, axis_.axis.out, across.out), axis_.scale};
    switch (axis_.work) {
      case LineWork::Copy:
        return line.connect(
            nodes, {"copy", {line.map(transform.n, transform.source, transform.target, {.scale = transform.scale})}});
      case LineWork::Real: return add_real(line, nodes, transform);
      case LineWork::RealToReal: return add_real_to_real(line, nodes, transform, axis_.axis.kind, problem_.scaling);
      case LineWork::Convolution: return add_convolution(line, nodes, transform, problem_.job);
      case LineWork::Complex: break;
    }
    if (problem_.order == Order::Natural) return add_complex(line, nodes, transform);
    add_chain(line, nodes, transform, problem_.direction == Direction::Forward ? Flow::InFrequency : Flow::InTime,
              Inner::BitReversed);
  }

  Graph& graph_;
  const Problem& problem_;
  const Offer& offer_;
  const AxisSweep& axis_;
  Count lanes_;
};

}  // namespace

Graph build_graph(const Problem& problem, const Machine& machine, const Offer& offer) {
  const SweepOrders sweeps = sweep_orders(problem);
  Graph graph{.machine = machine, .precision = problem.precision, .staging_scalars = sweeps.staging_scalars};
  for (const std::vector<AxisSweep>& order : sweeps.orders) {
    NodeId from = NodeId::Start;
    for (const AxisSweep& axis : order) {
      const NodeId to = &axis == &order.back() ? NodeId::Goal : graph.dag.add_node();
      SweepBuilder(graph, problem, offer, axis).add({from, to}, order.size() > 1);
      from = to;
    }
  }
  return graph;
}

Path all_edges(const Graph& graph) {
  Path edges;
  for (int id = 0; id < std::ssize(graph.edges); ++id) edges.push_back(EdgeId{id});
  return edges;
}

std::vector<double> estimates(const Graph& graph) {
  std::vector<double> weights;
  for (const Edge& edge : graph.edges) weights.push_back(edge.estimate_ns);
  return weights;
}

std::vector<Ranked> estimated_paths(const Graph& graph, int count) {
  return shortest_paths(graph.dag, 0, count,
                        [&](std::span<const EdgeId>, EdgeId edge) { return graph.edge(edge).estimate_ns; });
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
