#include "src/algorithms/algorithms.hpp"

#include "src/algorithms/selector.hpp"

namespace spfft {
namespace {

bool can_take(Algorithm algorithm, const Transform& transform) {
  switch (algorithm) {
    case Algorithm::TransposedRows: return true;
    case Algorithm::ProductPass:
    case Algorithm::FusedProduct:
    case Algorithm::TurningProduct: return transform.as<Multiplied>() != nullptr;
    case Algorithm::ShiftedChain:
    case Algorithm::ShiftedCopy: return transform.is_shifted();
    case Algorithm::EndOperations: return transform.as<Multiplied>() == nullptr && !transform.is_shifted();
    default: return transform.is_bare();
  }
}

}  // namespace

void add_transform(const Line& line, Between nodes, const Transform& transform) {
#define SPFFT_ENTRY(algorithm, function) std::pair{Algorithm::algorithm, &(function)},
  constexpr std::array kAlgorithms{SPFFT_ALGORITHMS(SPFFT_ENTRY)};
#undef SPFFT_ENTRY
  if (const std::optional<Algorithm> only = line.selector().only_algorithm(line, transform))
    return kAlgorithms[static_cast<std::size_t>(*only)].second(line, nodes, transform);
  for (const auto& [algorithm, add] : kAlgorithms) {
    if (can_take(algorithm, transform) && line.selector().admits_algorithm(algorithm, line, transform))
      add(line, nodes, transform);
  }
}

void add_between(Line& line, Between nodes, Edge before, const Transform& transform, Edge after) {
  const NodeId prepared = line.then(nodes.from, std::move(before));
  add_transform(line, {prepared, line.until(nodes.to, std::move(after))}, transform);
}

}  // namespace spfft
