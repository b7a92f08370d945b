// Keeps hopeless edges from being built at all. Its rules are coarse and cost nothing; the cost model ranks
// what they leave. They may change freely, since a stored path does not need its edges to be promising.
#pragma once

#include "src/algorithms/filter.hpp"
#include "src/model/machine.hpp"

namespace spfft {

enum class Breadth : std::uint8_t {
  Quick,  // few edges, and those that compile soonest
  Usual,
  Wide,
  Whole  // all that exist, but for a sample of padded lengths and unrolled paths
};

class Pruner final : public Filter {
 public:
  Pruner(const Machine& machine, Breadth breadth) : machine_(machine), breadth_(breadth) {}

  [[nodiscard]] bool admits_algorithm(Algorithm algorithm, const Transform& transform) const override;
  [[nodiscard]] bool admits_tile(const Line& line, const AxisSweep& axis) const override;
  [[nodiscard]] bool admits_unrolling(Count vectors) const override;
  void narrow_layouts(const Chain& chain, std::vector<Layout>& layouts) const override;
  void narrow_radices(const Chain& chain, Count done, std::vector<int>& radices) const override;
  [[nodiscard]] bool admits_pass(const Chain& chain, const Layout& layout, Count done,
                                 const Variant& variant) const override;
  [[nodiscard]] std::vector<Count> padded_lengths(Count shortest) const override;
  [[nodiscard]] std::vector<Path> unrolled_paths(const Graph& graph) const override;

 private:
  [[nodiscard]] bool is_quick() const { return breadth_ == Breadth::Quick; }
  [[nodiscard]] bool is_wide() const { return breadth_ >= Breadth::Wide; }
  [[nodiscard]] bool compiles_soon_enough(Count n, Count radix) const;
  [[nodiscard]] bool admits_unpadded(const Chain& chain, const Layout& layout) const;
  [[nodiscard]] bool admits_radix(const Chain& chain, Count done, int radix) const;
  [[nodiscard]] bool admits_twiddles(const Chain& chain, const Layout& layout, Count done,
                                     const Variant& variant) const;

  const Machine& machine_;
  Breadth breadth_;
};

Graph pruned_graph(const Problem& problem, const Machine& machine, Breadth breadth);

}  // namespace spfft
