// Adds to a graph the ways to transform one line (or one tile of lines) of a sweep.
#pragma once

#include "src/graph/graph.hpp"

namespace spfft {

constexpr int kMaxRadix = 64;

// Whether radix passes alone can do it.
inline bool is_smooth(Count n) { return n == 1 || jit::prime_factors(n).back() <= kMaxRadix; }

struct Between {
  NodeId from;
  NodeId to;
};

enum class Promise : std::uint8_t { Low, High };
constexpr Promise promising_if(bool condition) { return condition ? Promise::High : Promise::Low; }

enum class Unrolling : std::uint8_t { Loops, Unrolled };

// What a transform reads and writes.
struct Transform {
  Count n = 1;
  Direction direction = Direction::Forward;
  View source{};
  View target{};
  long double scale = 1;
  jit::Factor on_input{};
  jit::Factor on_output{};
};

class Line {
 public:
  // `form` matters only where vectors run across lines.
  Line(Graph& graph, const Offer& offer, int sweep, jit::Form form, Unrolling unrolling)
      : graph_(graph), offer_(offer), sweep_(sweep), form_(form), unrolling_(unrolling) {}

  [[nodiscard]] const Machine& machine() const { return graph_.machine; }
  [[nodiscard]] const Sweep& sweep() const { return graph_.sweeps[sweep_]; }
  [[nodiscard]] const Offer& offer() const { return offer_; }
  [[nodiscard]] Precision precision() const { return graph_.precision; }
  [[nodiscard]] Count lanes() const { return graph_.lanes(); }
  [[nodiscard]] bool across() const { return sweep().tile != 0; }
  [[nodiscard]] bool hurried() const { return offer_.kind == Offer::Kind::Quick; }
  [[nodiscard]] bool unrolled() const { return unrolling_ == Unrolling::Unrolled; }
  [[nodiscard]] bool wants(std::string_view name, Promise promise) const;

  NodeId node() { return graph_.dag.add_node(); }
  ChainId new_chain() { return static_cast<ChainId>(graph_.dag.add_node()); }
  void connect(Between nodes, Edge edge);
  // An edge that every path through `from` takes. Returns the node after it.
  NodeId then(NodeId from, Edge edge);

  // Arrays of scratch. Those in Work stay reserved for the life of this Line and its later copies.
  [[nodiscard]] View complex_array(Place place) const;
  [[nodiscard]] Count complex_scalars(Count n) const { return 2 * n * std::max<Count>(sweep().tile, 1); }
  View complex_work(Count n);
  View real_work(Count n);

  // Completes `pass` with its arithmetic form and vector width. `inner` becomes the lanes or, across
  // lines, the loop just outside them. Sides and loops must be set, all but the lane strides.
  [[nodiscard]] Stage stage(jit::Pass pass, const jit::Loop& inner, const View& source, const View& target) const;

  // Moves `count` elements, multiplying them as `pass` says.
  [[nodiscard]] Stage map(Count count, const View& source, const View& target, jit::Pass pass = {}) const;

 private:
  Offset reserve_work(Count scalars);

  Graph& graph_;
  const Offer& offer_;
  int sweep_;
  jit::Form form_;
  Unrolling unrolling_;
  Count work_scalars_ = 0;
};

inline jit::Factor element_factor(const jit::Sequence& sequence, Direction direction) {
  return {.kind = jit::Factor::Kind::Element, .sequence = sequence, .direction = direction};
}

// The kinds of transform, each in a file of its own. A Line taken by value frees its Work on return.
void add_complex(Line line, Between nodes, const Transform& transform);
void add_bluestein(Line line, Between nodes, const Transform& transform, Count inputs, Count outputs);
void add_real(Line line, Between nodes, const Transform& transform);
void add_real_to_real(Line line, Between nodes, const Transform& transform, Kind kind, Scaling scaling);
void add_convolution(Line line, Between nodes, const Transform& transform, Job job);

}  // namespace spfft
