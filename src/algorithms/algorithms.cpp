#include "src/algorithms/algorithms.hpp"

#include "src/algorithms/selector.hpp"

namespace spfft {

void add_transform(const Line& line, Between nodes, const Transform& transform) {
#define SPFFT_ENTRY(algorithm, function) std::pair{Algorithm::algorithm, &(function)},
  constexpr std::array kAlgorithms{SPFFT_ALGORITHMS(SPFFT_ENTRY)};
#undef SPFFT_ENTRY
  if (const std::optional<Algorithm> only = line.selector().only_algorithm(line, transform))
    return kAlgorithms[static_cast<std::size_t>(*only)].second(line, nodes, transform);
  for (const auto& [algorithm, add] : kAlgorithms) {
    if (transform.has_operations() && algorithm != Algorithm::EndOperations && algorithm != Algorithm::TransposedRows)
      continue;
    if (line.selector().admits_algorithm(algorithm, line, transform)) add(line, nodes, transform);
  }
}

void add_between(Line& line, Between nodes, Edge before, const Transform& transform, Edge after) {
  const NodeId prepared = line.then(nodes.from, std::move(before));
  add_transform(line, {prepared, line.until(nodes.to, std::move(after))}, transform);
}

}  // namespace spfft
