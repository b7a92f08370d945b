// Keeps hopeless edges from being built at all. Its rules are coarse and cost nothing; the cost model ranks
// what they leave. They may change freely, since a stored path does not need its edges to be promising.
#pragma once

#include "src/algorithms/selector.hpp"
#include "src/planner/model/machine.hpp"

namespace spfft {

enum class Breadth : std::uint8_t {
  Quick,  // few edges, and those that compile soonest
  Usual,
  Wide,
  Whole  // all that exist, but for a sample of padded lengths and unrolled paths
};

// Whether a graph has the edges that gain only by what runs before or after them: planes, warming and the next line's
// prefetches.
enum class Context : std::uint8_t { Minded, Ignored };

constexpr Count kLongestShort = 2048;
// From this many complex points on, a plan is held to three arrays of memory.
constexpr Count kShortestLean = 1 << 15;

class Pruner : public EdgeSelector {
 public:
  Pruner(const Machine& machine, Breadth breadth, Context context = Context::Minded)
      : machine_(machine), breadth_(breadth), context_(context) {}

  [[nodiscard]] bool admits_algorithm(Algorithm algorithm, const Line& line, const Transform& transform) const override;
  void narrow_ways(const Line& line, const Transform& transform, std::vector<Ways>& ways) const override;
  void narrow_orders(const Problem& problem, std::vector<SweepOrder>& orders) const override;
  void narrow_prefetching(std::vector<Sweep>& sweeps) const override;
  [[nodiscard]] bool admits_tile(const Graph& graph, const AxisSweep& axis, Count tile, jit::Form form) const override;
  [[nodiscard]] bool admits_unrolling(Count vectors) const override;
  void narrow_layouts(const Chain& chain, std::vector<Layout>& layouts) const override;
  void narrow_radices(const Chain& chain, const Layout& layout, Count done, std::vector<int>& radices) const override;
  [[nodiscard]] bool admits_pass(const Chain& chain, const Layout& layout, Count done,
                                 const Variant& variant) const override;
  [[nodiscard]] std::vector<Count> padded_lengths(const Line& line, Count shortest) const override;
  [[nodiscard]] std::vector<Path> unrolled_paths(const Graph& graph) const override;

 protected:
  [[nodiscard]] const Machine& machine() const { return machine_; }

 private:
  [[nodiscard]] bool is_quick() const { return breadth_ == Breadth::Quick; }
  [[nodiscard]] bool is_wide() const { return breadth_ >= Breadth::Wide; }
  [[nodiscard]] bool compiles_soon_enough(const Chain& chain, Count radix) const;
  [[nodiscard]] bool admits_unpadded(const Chain& chain, const Layout& layout) const;
  [[nodiscard]] bool admits_radix(const Chain& chain, Count done, int radix) const;
  [[nodiscard]] bool admits_untangled(const Line& line, const Transform& transform, jit::Form mid) const;
  [[nodiscard]] bool suits_untangled(const Chain& chain, Count done, const Variant& variant) const;
  [[nodiscard]] bool admits_tangents(const Chain& chain, int radix) const;
  [[nodiscard]] bool admits_twiddles(const Chain& chain, const Layout& layout, Count done,
                                     const Variant& variant) const;

  [[nodiscard]] bool admits_staggering(const Chain& chain, Count done, int radix) const;
  [[nodiscard]] bool admits_warming(const Chain& chain, const Variant& variant) const;
  [[nodiscard]] bool planes_pay(const Problem& problem) const;

  // The rules for large primes, in prime_pruner.cpp.
  [[nodiscard]] bool is_hard(const Line& line, const Transform& transform) const;
  [[nodiscard]] bool admits_rader_across(Count prime) const;
  [[nodiscard]] bool admits_bluestein(const Line& line, const Transform& transform) const;
  [[nodiscard]] static bool must_loop(const Chain& chain, Count radix);
  [[nodiscard]] static bool has_columns(const Chain& chain);
  [[nodiscard]] static bool cannot_afford_padding(const Chain& chain);
  [[nodiscard]] bool suits_primes(const Chain& chain, const Layout& layout) const;
  [[nodiscard]] bool leaves_room_for_primes(const Chain& chain, Count done, int radix) const;
  [[nodiscard]] bool admits_columns(const Chain& chain, const Layout& layout, Count done, const Variant& variant) const;

  const Machine& machine_;
  Breadth breadth_;
  Context context_;
};

Graph pruned_graph(const Problem& problem, const Machine& machine, Breadth breadth, Context context = Context::Minded);

}  // namespace spfft
