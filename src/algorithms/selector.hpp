// Which of the correct edges get built. The algorithms ask before they build, so that a graph costs only
// what is kept of it. A selector can take edges away, but never make one exist.
#pragma once

#include "src/algorithms/algorithms.hpp"
#include "src/algorithms/axes.hpp"
#include "src/algorithms/chain.hpp"

namespace spfft {

// Whether the operations at an end of a transform are part of the pass that touches that end, or a pass of their own.
enum class Way : std::uint8_t { Fused, Staged };

struct Ways {
  Way input;
  Way output;
};

// As it stands, it admits whatever it is asked about.
class EdgeSelector {
 public:
  virtual ~EdgeSelector() = default;

  [[nodiscard]] virtual bool admits_name(std::string_view /*edge*/) const { return true; }
  [[nodiscard]] virtual bool admits_algorithm(Algorithm /*algorithm*/, const Line& /*line*/,
                                              const Transform& /*transform*/) const {
    return true;
  }
  // Spares the questions about all the others.
  [[nodiscard]] virtual std::optional<Algorithm> only_algorithm(const Line& /*line*/,
                                                                const Transform& /*transform*/) const {
    return std::nullopt;
  }
  // The most fused come first.
  virtual void narrow_ways(const Line& /*line*/, const Transform& /*transform*/, std::vector<Ways>& /*ways*/) const {}
  [[nodiscard]] virtual bool takes_first_order() const { return false; }
  virtual void narrow_orders(const Problem& /*problem*/, std::vector<SweepOrder>& /*orders*/) const {}
  // Of one sweep, without and then with it.
  virtual void narrow_prefetching(std::vector<Sweep>& /*sweeps*/) const {}
  // Of vectors across so many of the axis's lines or, for 0, along each.
  [[nodiscard]] virtual bool admits_tile(const Graph& /*graph*/, const AxisSweep& /*axis*/, Count /*tile*/,
                                         jit::Form /*form*/) const {
    return true;
  }
  [[nodiscard]] virtual bool admits_unrolling(Count /*vectors*/) const { return true; }

  virtual void narrow_layouts(const Chain& /*chain*/, std::vector<Layout>& /*layouts*/) const {}
  // Of the pass that follows radices whose product is `done`.
  virtual void narrow_radices(const Chain& /*chain*/, const Layout& /*layout*/, Count /*done*/,
                              std::vector<int>& /*radices*/) const {}
  [[nodiscard]] virtual bool admits_pass(const Chain& /*chain*/, const Layout& /*layout*/, Count /*done*/,
                                         const Variant& /*variant*/) const {
    return true;
  }

  // Sees each edge as it joins the graph, and may take its stages away.
  virtual void inspect(const Graph& /*graph*/, Edge& /*edge*/) const {}

  // These choices are too many to ask about one by one, so the selector proposes them.
  [[nodiscard]] virtual std::vector<Count> padded_lengths(const Line& line, Count shortest) const = 0;
  [[nodiscard]] virtual std::vector<Path> unrolled_paths(const Graph& graph) const = 0;
};

}  // namespace spfft
