#include "src/algorithms/named.hpp"

#include <charconv>

#include "src/algorithms/graph/path_text.hpp"
#include "src/algorithms/sweeps.hpp"
#include "src/problem/error.hpp"
#include "src/problem/problem_text.hpp"

namespace spfft {

NamedEdges::NamedEdges(const std::vector<std::string>& names) : names_(names.begin(), names.end()) {
  for (const std::string& name : names_) {
    if (name.starts_with('[')) unrolled_.push_back(unrolled_names(name));
  }
  for (const std::vector<std::string>& inner : unrolled_) names_.insert(inner.begin(), inner.end());
  for (const std::string& name : names_) {
    const char* const digits = name.data() + std::min(name.find_first_of("0123456789"), name.size());
    if (Count number = 0; std::from_chars(digits, name.data() + name.size(), number).ec == std::errc{})
      numbers_.insert(number);
  }
}

bool NamedEdges::admits_unrolling(Count /*vectors*/) const { return !unrolled_.empty(); }

void NamedEdges::narrow_radices(const Chain& /*chain*/, const Layout& /*layout*/, Count /*done*/,
                                std::vector<int>& radices) const {
  std::erase_if(radices, [&](int radix) { return !numbers_.contains(radix); });
}

std::vector<Count> NamedEdges::padded_lengths(const Line& /*line*/, Count shortest) const {
  return {numbers_.lower_bound(shortest), numbers_.end()};
}

std::vector<Path> NamedEdges::unrolled_paths(const Graph& graph) const {
  std::vector<Path> paths;
  for (const std::vector<std::string>& names : unrolled_) {
    std::size_t matched = 0;
    if (std::optional<Path> path = find_path(graph, names, matched)) paths.push_back(std::move(*path));
  }
  return paths;
}

Route parse_path(const Problem& problem, Isa isa, std::string_view text) {
  return parse_path(problem, isa, text, split_path(text));
}

Route parse_path(const Problem& problem, Isa isa, std::string_view text, std::vector<std::string> names) {
  jit::Engine engine{isa};
  if (!names.empty() && names[0] == kPreassembledWord) {
    engine.back_end = jit::BackEnd::Preassembled;
    names.erase(names.begin());
  }
  Graph graph = build_graph(problem, engine, NamedEdges(names));
  std::size_t matched = 0;
  if (std::optional<Path> path = find_path(graph, names, matched)) return {std::move(graph), std::move(*path)};
  const std::string cause =
      matched == names.size() ? std::string("it ends before the transform is complete")
                              : fmt::format("edge {}, {}, does not fit there", matched + 1, in_quotes(names[matched]));
  refuse("{} is no path for {} on {}: {}; the radices must multiply to the size, and `spfft plan --json` lists edges",
         in_quotes(text), problem_text(problem), jit::isa_name(isa), cause);
}

}  // namespace spfft
