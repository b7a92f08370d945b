// The lines of a sweep are independent: for L lines it is I_L (x) F_n. So a vector may hold neighbouring
// points of one line, or, as I_(L/t) (x) F_n (x) I_t, the same point of each of a tile of t lines. Either way
// the passes may be loops, or be unrolled into one kernel.
#include "src/algorithms/sweeps.hpp"

#include "src/algorithms/graph/path_text.hpp"

namespace spfft {
namespace {

using jit::Form;

// Stored paths rely on these limits, so they may only grow.
constexpr Count kMostUnrolledVectors = 160;  // their spills must fit the stack that execute promises
constexpr Count kMostTiledLines = 64;
constexpr Count kMostTileBytes = Count{1} << 28;  // offsets into Mid are 32 bits wide

View view_of(Place place, Elements elements, Offset stride, Offset line, Offset start = 0) {
  View view{.at = {place, false, start}, .stride = stride, .line = line};
  if (elements == Elements::Real) view.parts = jit::Parts::Real;
  if (elements == Elements::Split) {
    view.second = jit::Second::Imaginary;
    view.second_at = {place, true, start};
  }
  return view;
}

// A path's stages in the order in which they run.
Edge joined(const Graph& graph, const Path& path) {
  Edge result{.name = "[" + path_text(graph, path) + "]", .role = Role::Unrolled};
  for (const Stage* stage : stages_in_order(graph, path)) result.stages.push_back(*stage);
  for (const EdgeId id : path) result.real_bins = std::max(result.real_bins, graph.edge(id).real_bins);
  return result;
}

enum class Naming : std::uint8_t { Named, Implied };

class SweepBuilder {
 public:
  SweepBuilder(Graph& graph, const EdgeSelector& selector, const AxisSweep& axis, Direction direction)
      : graph_(graph), selector_(selector), axis_(axis), direction_(direction), lanes_(graph.lanes()) {}

  // The plain sweep of a problem that has no other needs no edge to name it.
  void add_along(Between nodes, Naming naming) {
    for (const Sweep& sweep : with_prefetching(axis_.sweep)) {
      const bool plain = sweep.prefetching == Prefetching::None;
      const std::string name = !plain ? axis_.name + ":n" : naming == Naming::Named ? axis_.name : "";
      Line line(graph_, selector_, sweep, Form::Split);
      if (name.empty() || line.wants(name)) add_lines(line, nodes, name);
    }
  }

  void add_across(Between nodes) {
    if (axis_.sweep.loops.size() == axis_.sweep.plane_loops || lanes_ == 0) return;
    Sweep sweep = axis_.sweep;
    sweep.across = sweep.loops.back();
    sweep.loops.pop_back();
    const bool interleaved = axis_.source == Elements::Interleaved && axis_.target == Elements::Interleaved;
    const Count line_bytes = 2 * axis_.axis.n * jit::scalar_bytes(graph_.precision);
    for (const Form form : {Form::Split, Form::Interleaved}) {
      if (form == Form::Interleaved && !interleaved) continue;
      const Count vector = form == Form::Split ? lanes_ : lanes_ / 2;
      const Count most = std::min({kMostTiledLines, std::max(vector, sweep.across.n), kMostTileBytes / line_bytes});
      for (sweep.tile = vector; sweep.tile <= most; sweep.tile *= 2) {
        for (const Sweep& tiles : with_prefetching(sweep)) {
          const std::string name = axis_.name + ":x" + std::to_string(sweep.tile) + (form == Form::Split ? "" : "i") +
                                   (tiles.prefetching == Prefetching::None ? "" : "n");
          Line line(graph_, selector_, tiles, form);
          if (line.wants(name) && selector_.admits_tile(line, axis_)) add_lines(line, nodes, name);
        }
      }
    }
  }

 private:
  [[nodiscard]] std::vector<Sweep> with_prefetching(Sweep sweep) const {
    std::vector<Sweep> sweeps{sweep};
    sweep.prefetching = Prefetching::NextLine;
    if (lanes_ != 0 && !sweep.is_one_line()) sweeps.push_back(sweep);
    selector_.narrow_prefetching(sweeps);
    return sweeps;
  }

  void add_lines(Line& line, Between nodes, const std::string& name) {
    if (!name.empty()) nodes.from = line.then(nodes.from, {name});
    const Sweep sweep = line.sweep();
    const Transform transform{
        axis_.task,
        axis_.axis.n,
        direction_,
        view_of(Place::Source, axis_.source, axis_.axis.in, sweep.across.in, axis_.source_start),
        view_of(Place::Target, axis_.target, axis_.axis.out, sweep.across.out, axis_.target_start),
        axis_.scale};
    add_transform(line, nodes, transform);

    if (lanes_ == 0 || sweep.tile > line.lines_per_vector()) return;
    const bool is_real = transform.as<FramedDft>() != nullptr
                             ? transform.as<FramedDft>()->domain == Domain::Real
                             : axis_.source == Elements::Real || axis_.target == Elements::Real;
    const Count scalars = axis_.axis.n * (is_real ? 1 : 2);
    const Count vectors = jit::ceil_div(scalars * std::max<Count>(sweep.tile, 1), lanes_);
    if (vectors > kMostUnrolledVectors || !selector_.admits_unrolling(vectors)) return;
    Graph inner{.isa = graph_.isa, .precision = graph_.precision, .unrolling = Unrolling::Unrolled};
    add_transform(Line(inner, selector_, sweep, line.form()), {NodeId::Start, NodeId::Goal}, transform);
    for (const Path& path : selector_.unrolled_paths(inner)) line.connect(nodes, joined(inner, path));
  }

  Graph& graph_;
  const EdgeSelector& selector_;
  const AxisSweep& axis_;
  Direction direction_;
  Count lanes_;
};

// Untangling leaves them exactly real by itself.
bool may_round_real_bins(const Problem& problem) {
  return problem.domain == Domain::Real && problem.is_complex(End::Output) &&
         (problem.axes.size() > 1 || problem.axes[0].n % 2 == 1);
}

Edge clearing_real_bins(Graph& graph, const EdgeSelector& selector, const Problem& problem) {
  Sweep sweep = sweep_of_real_bins(problem);
  // A pass's own loops cost less than a sweep's.
  const auto inner = sweep.loops.end() - std::min<Count>(std::ssize(sweep.loops), jit::kMaxLoops);
  jit::Pass pass;
  std::for_each(inner, sweep.loops.end(), [&](const Dimension& loop) { pass.loops.push({loop.n, 0, loop.out}); });
  sweep.loops.erase(inner, sweep.loops.end());
  const Elements elements = problem.is_split(End::Output) ? Elements::Split : Elements::Interleaved;
  const View imaginary = view_of(Place::Target, elements, 1, 0).imaginary_parts();
  const Line line(graph, selector, sweep, Form::Split);
  return {.name = "clear",
          .stages = {line.map(1, imaginary.zeros(), imaginary, pass)},
          .sweep = static_cast<int>(graph.sweeps.size()) - 1};
}

}  // namespace

Graph build_graph(const Problem& problem, Isa isa, const EdgeSelector& selector) {
  Graph graph{.isa = isa, .precision = problem.precision};
  if (problem.is_empty()) {
    Line(graph, selector, {}, Form::Split).connect({NodeId::Start, NodeId::Goal}, {"nothing"});
    return graph;
  }
  if (may_round_real_bins(problem)) graph.clearing = clearing_real_bins(graph, selector, problem);
  std::vector<SweepOrder> orders = sweep_orders(problem);
  selector.narrow_orders(problem, orders);
  for (const SweepOrder& order : orders) {
    NodeId from = NodeId::Start;
    for (const AxisSweep& axis : order.sweeps) {
      const NodeId to = &axis == &order.sweeps.back() ? NodeId::Goal : graph.dag.add_node();
      SweepBuilder builder(graph, selector, axis, problem.direction);
      builder.add_along({from, to}, order.sweeps.size() > 1 ? Naming::Named : Naming::Implied);
      builder.add_across({from, to});
      from = to;
    }
  }
  return graph;
}

}  // namespace spfft
