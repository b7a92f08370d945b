// The lines of a sweep are independent: for L lines it is I_L (x) F_n. So a vector may hold neighbouring
// points of one line, or, as I_(L/t) (x) F_n (x) I_t, the same point of each of a tile of t lines. Either way
// the passes may be loops, or be unrolled into one loop body.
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
  SweepBuilder(Graph& graph, const EdgeSelector& selector, const AxisSweep& axis)
      : graph_(graph), selector_(selector), axis_(axis), lanes_(graph.lanes()) {}

  // The plain sweep of a problem that has no other needs no edge to name it.
  void add_along(Between nodes, Naming naming) {
    if (!selector_.admits_tile(graph_, axis_, 0, Form::Split)) return;
    for (const Sweep& sweep : with_prefetching(axis_.sweep)) {
      const bool plain = sweep.prefetching == Prefetching::None;
      const std::string name = !plain ? axis_.name + ":n" : naming == Naming::Named ? axis_.name : "";
      Line line(graph_, selector_, sweep, Form::Split);
      if (name.empty() || line.wants(name)) add_lines(line, nodes, name);
    }
  }

  void add_across(Between nodes) {
    if (axis_.sweep.loops.size() == axis_.sweep.plane_loops) return;
    Sweep sweep = axis_.sweep;
    sweep.across = sweep.loops.back();
    sweep.loops.pop_back();
    const bool generates = graph_.engine.generates();
    const bool interleaved =
        generates && axis_.source == Elements::Interleaved && axis_.target == Elements::Interleaved;
    const Count line_bytes = 2 * axis_.axis.n * jit::scalar_bytes(graph_.precision);
    for (const Form form : {Form::Split, Form::Interleaved}) {
      if (form == Form::Interleaved && !interleaved) continue;
      // A pre-assembled plan may get its count of lines later, and has narrow vectors for a few.
      const Count vector = !generates            ? 16 / jit::scalar_bytes(graph_.precision)
                           : form == Form::Split ? lanes_
                                                 : lanes_ / 2;
      const Count lines = generates ? std::max(vector, sweep.across.n) : kMostTiledLines;
      for (sweep.tile = vector; sweep.tile <= std::min({kMostTiledLines, lines, kMostTileBytes / line_bytes});
           sweep.tile *= 2) {
        if (!selector_.admits_tile(graph_, axis_, sweep.tile, form)) continue;
        for (const Sweep& tiles : with_prefetching(sweep)) {
          const std::string name = axis_.name + ":x" + std::to_string(sweep.tile) + (form == Form::Split ? "" : "i") +
                                   (tiles.prefetching == Prefetching::None ? "" : "n");
          Line line(graph_, selector_, tiles, form);
          if (line.wants(name)) add_lines(line, nodes, name);
        }
      }
    }
  }

 private:
  [[nodiscard]] std::vector<Sweep> with_prefetching(Sweep sweep) const {
    std::vector<Sweep> sweeps{sweep};
    sweep.prefetching = Prefetching::NextLine;
    if (graph_.engine.generates() && !sweep.is_one_line()) sweeps.push_back(sweep);
    selector_.narrow_prefetching(sweeps);
    return sweeps;
  }

  void add_lines(Line& line, Between nodes, const std::string& name) {
    if (!name.empty()) nodes.from = line.then(nodes.from, {name});
    const Dimension across = line.sweep().across;
    const Transform transform{axis_.task,
                              axis_.axis.n,
                              axis_.direction,
                              view_of(Place::Source, axis_.source, axis_.axis.in, across.in, axis_.source_start),
                              view_of(Place::Target, axis_.target, axis_.axis.out, across.out, axis_.target_start),
                              axis_.scale,
                              axis_.before,
                              axis_.after,
                              axis_.origins};
    add_transform(line, nodes, transform);

    if (!line.generates() || line.sweep().tile > line.lines_per_vector()) return;
    const Sweep sweep = line.sweep();
    const bool is_real =
        transform.is_real(End::Input) || transform.is_real(End::Output) || transform.as<TuckedRealDft>();
    const Count scalars = axis_.axis.n * (is_real ? 1 : 2);
    const Count vectors = jit::ceil_div(scalars * std::max<Count>(sweep.tile, 1), lanes_);
    if (vectors > kMostUnrolledVectors || !selector_.admits_unrolling(vectors)) return;
    Graph inner{.engine = graph_.engine, .precision = graph_.precision, .unrolling = Unrolling::Unrolled};
    add_transform(Line(inner, selector_, sweep, line.form()), {NodeId::Start, NodeId::Goal}, transform);
    for (const Path& path : selector_.unrolled_paths(inner)) line.connect(nodes, joined(inner, path));
  }

  Graph& graph_;
  const EdgeSelector& selector_;
  const AxisSweep& axis_;
  Count lanes_;
};

// Untangling leaves them exactly real by itself.
bool may_round_real_bins(const Problem& problem) {
  return problem.domain == Domain::Real && problem.is_complex(End::Output) && problem.framing.after.empty() &&
         problem.origins.empty() && (problem.axes.size() > 1 || problem.axes[0].n % 2 == 1);
}

Edge clearing_real_bins(Graph& graph, const EdgeSelector& selector, const Problem& problem) {
  Sweep sweep = sweep_of_real_bins(problem);
  // A pass's own loops cost less than a sweep's.
  const auto inner = sweep.loops.end() - std::min<Count>(std::ssize(sweep.loops), jit::kMaxLoops);
  jit::Loops loops;
  std::for_each(inner, sweep.loops.end(), [&](const Dimension& loop) { loops.push({loop.n, 0, loop.out}); });
  sweep.loops.erase(inner, sweep.loops.end());
  const Elements elements = problem.is_split(End::Output) ? Elements::Split : Elements::Interleaved;
  const View imaginary = view_of(Place::Target, elements, 1, 0).imaginary_parts();
  const Line line(graph, selector, sweep, Form::Split);
  Stage stage = line.map(1, imaginary.zeros(), imaginary);
  stage.pass.loops = loops;
  return {.name = "clear", .stages = {stage}, .sweep = static_cast<int>(graph.sweeps.size()) - 1};
}

}  // namespace

Graph build_graph(const Problem& problem, jit::Engine engine, const EdgeSelector& selector) {
  Graph graph{.engine = engine, .precision = problem.precision};
  if (problem.is_empty()) {
    Line(graph, selector, {}, Form::Split).connect({NodeId::Start, NodeId::Goal}, {"nothing"});
    return graph;
  }
  if (may_round_real_bins(problem)) graph.clearing = clearing_real_bins(graph, selector, problem);
  std::vector<SweepOrder> orders = sweep_orders(problem, selector.takes_first_order() ? Orders::First : Orders::All);
  selector.narrow_orders(problem, orders);
  for (const SweepOrder& order : orders) {
    NodeId from = NodeId::Start;
    for (const AxisSweep& axis : order.sweeps) {
      const NodeId to = &axis == &order.sweeps.back() ? NodeId::Goal : graph.dag.add_node();
      SweepBuilder builder(graph, selector, axis);
      builder.add_along({from, to}, order.sweeps.size() > 1 ? Naming::Named : Naming::Implied);
      builder.add_across({from, to});
      from = to;
    }
  }
  return graph;
}

}  // namespace spfft
