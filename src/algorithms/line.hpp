// Adds to a graph the ways to transform one line (or one tile of lines) of a sweep.
#pragma once

#include "src/algorithms/graph/graph.hpp"
#include "src/algorithms/transform.hpp"

namespace spfft {

class EdgeSelector;

struct Between {
  NodeId from;
  NodeId to;
};

class Line {
 public:
  // Adds `sweep` to the graph. `form` matters only where vectors run across lines.
  Line(Graph& graph, const EdgeSelector& selector, const Sweep& sweep, jit::Form form)
      : graph_(graph),
        selector_(selector),
        sweep_(static_cast<int>(graph.sweeps.size())),
        form_(form),
        work_scalars_(unrolled() ? 0 : sweep.tile_scalars) {
    graph.sweeps.push_back(sweep);
  }

  // The line that each column of a pass of this one is. Its vectors run across the columns as the pass's do, or
  // along one column if the pass has none.
  [[nodiscard]] Line columns_of(const Stage& pass, MidRoom mid_room) const;

  [[nodiscard]] const jit::Traits& traits() const { return graph_.traits; }
  [[nodiscard]] const Sweep& sweep() const { return graph_.sweeps[sweep_]; }
  [[nodiscard]] const EdgeSelector& selector() const { return selector_; }
  [[nodiscard]] Precision precision() const { return graph_.precision; }
  [[nodiscard]] jit::Form form() const { return form_; }
  [[nodiscard]] Count lanes() const { return graph_.lanes(); }
  [[nodiscard]] Count lines_per_vector() const { return form_ == jit::Form::Split ? lanes() : lanes() / 2; }
  [[nodiscard]] bool across() const { return sweep().tile != 0; }
  [[nodiscard]] bool generates() const { return graph_.engine.generates(); }
  [[nodiscard]] bool is_column() const { return sweep().outer.has_value(); }
  [[nodiscard]] bool unrolled() const { return graph_.unrolling == Unrolling::Unrolled; }
  // Whether the selector admits edges of this name.
  [[nodiscard]] bool wants(std::string_view name) const;

  NodeId node() { return graph_.dag.add_node(); }
  ChainId new_chain() { return static_cast<ChainId>(graph_.dag.add_node()); }
  void connect(Between nodes, Edge edge);
  // An edge that every path through `from` takes. Returns the node after it.
  NodeId then(NodeId from, Edge edge);
  // An edge that every path to `to` ends with. Returns the node before it.
  NodeId until(NodeId to, Edge edge);

  // Arrays of scratch. Those in Work stay reserved for the life of this Line and its later copies.
  [[nodiscard]] View complex_array(Place place) const;
  [[nodiscard]] View real_array(Location at) const;
  [[nodiscard]] Count complex_scalars(Count n) const { return 2 * n * std::max<Count>(sweep().tile, 1); }
  View complex_work(Count n);
  View real_work(Count n);

  // Completes `pass` with its arithmetic form and vector width. `inner` becomes the lanes or, across
  // lines, the loop just outside them. Sides and loops must be set, all but the lane strides.
  [[nodiscard]] Stage stage(jit::Pass pass, const jit::Loop& inner, const View& source, const View& target) const;

  // Moves `count` elements through element-wise operations.
  [[nodiscard]] Stage map(Count count, const View& source, const View& target, Operations operations = {}) const;

  // Moves `count` elements `side` at a time, so that a square of them can be transposed in registers. `to` is the
  // target's addressing, or one with an index table.
  [[nodiscard]] std::vector<Stage> squares(Count count, Count side, const View& source, const View& target,
                                           const jit::Addressing& to) const;

 private:
  Offset reserve_work(Count scalars);

  Graph& graph_;
  const EdgeSelector& selector_;
  int sweep_;
  jit::Form form_;
  Count work_scalars_;
};

}  // namespace spfft
