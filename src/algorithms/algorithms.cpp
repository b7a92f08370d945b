#include "src/algorithms/algorithms.hpp"

#include "src/algorithms/selector.hpp"

namespace spfft {

void add_transform(const Line& line, Between nodes, const Transform& transform) {
#define SPFFT_ENTRY(algorithm, function) std::pair{Algorithm::algorithm, &(function)},
  constexpr std::array kAlgorithms{SPFFT_ALGORITHMS(SPFFT_ENTRY)};
#undef SPFFT_ENTRY
  for (const auto& [algorithm, add] : kAlgorithms) {
    if ((algorithm == Algorithm::Frame) != (transform.as<FramedDft>() != nullptr)) continue;
    if (line.selector().admits_algorithm(algorithm, line, transform)) add(line, nodes, transform);
  }
}

void add_between(Line& line, Between nodes, Edge before, const Transform& transform, Edge after) {
  const NodeId prepared = line.then(nodes.from, std::move(before));
  const NodeId transformed = line.node();
  add_transform(line, {prepared, transformed}, transform);
  line.connect({transformed, nodes.to}, std::move(after));
}

}  // namespace spfft
