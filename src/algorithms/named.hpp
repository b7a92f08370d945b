// From edge names back to edges.
#pragma once

#include <set>

#include "src/algorithms/selector.hpp"

namespace spfft {

// Admits just the edges that these names could mean.
class NamedEdges final : public EdgeSelector {
 public:
  explicit NamedEdges(const std::vector<std::string>& names);

  [[nodiscard]] bool admits_name(std::string_view edge) const override { return names_.contains(edge); }
  [[nodiscard]] bool admits_unrolling(Count vectors) const override;
  void narrow_radices(const Chain& chain, const Layout& layout, Count done, std::vector<int>& radices) const override;
  [[nodiscard]] std::vector<Count> padded_lengths(const Line& line, Count shortest) const override;
  [[nodiscard]] std::vector<Path> unrolled_paths(const Graph& graph) const override;

 private:
  std::set<std::string, std::less<>> names_;
  std::set<Count> numbers_;  // the first in each name: a radix, or a length
  std::vector<std::vector<std::string>> unrolled_;
};

struct Route {
  Graph graph;
  Path path;
};

// Throws a Failure that names the first edge that does not fit.
Route parse_path(const Problem& problem, Isa isa, std::string_view text);
// The same for these names, which stand for that text.
Route parse_path(const Problem& problem, Isa isa, std::string_view text, std::vector<std::string> names);

}  // namespace spfft
