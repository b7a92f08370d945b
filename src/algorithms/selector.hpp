// Which of the correct edges get built. The algorithms ask before they build, so that a graph costs only
// what is kept of it. A selector can take edges away, but never make one exist.
#pragma once

#include "src/algorithms/algorithms.hpp"
#include "src/algorithms/axes.hpp"
#include "src/algorithms/chain.hpp"

namespace spfft {

// As it stands, it admits whatever it is asked about.
class EdgeSelector {
 public:
  virtual ~EdgeSelector() = default;

  [[nodiscard]] virtual bool admits_name(std::string_view /*edge*/) const { return true; }
  [[nodiscard]] virtual bool admits_algorithm(Algorithm /*algorithm*/, const Line& /*line*/,
                                              const Transform& /*transform*/) const {
    return true;
  }
  // Whether a frame may have a pass of its own at an end where it could do without.
  [[nodiscard]] virtual bool admits_staging(const Line& /*line*/, const Transform& /*frame*/, End /*end*/) const {
    return true;
  }
  virtual void narrow_orders(const Problem& /*problem*/, std::vector<SweepOrder>& /*orders*/) const {}
  // Of one sweep, without and then with it.
  virtual void narrow_prefetching(std::vector<Sweep>& /*sweeps*/) const {}
  // `line` lays its vectors across a tile of the axis's lines.
  [[nodiscard]] virtual bool admits_tile(const Line& /*line*/, const AxisSweep& /*axis*/) const { return true; }
  [[nodiscard]] virtual bool admits_unrolling(Count /*vectors*/) const { return true; }

  virtual void narrow_layouts(const Chain& /*chain*/, std::vector<Layout>& /*layouts*/) const {}
  // Of the pass that follows radices whose product is `done`.
  virtual void narrow_radices(const Chain& /*chain*/, Count /*done*/, std::vector<int>& /*radices*/) const {}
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
