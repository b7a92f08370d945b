#include "src/program/lower/program.hpp"

namespace spfft {

Needs scratch_needs(const Graph& graph, std::span<const EdgeId> edges) {
  Needs needs{.mid_alignment = std::max(graph.traits.vector_bytes, 1)};
  const auto raise = [&](Count& bytes, Count scalars) {
    bytes = std::max(bytes, scalars * jit::scalar_bytes(graph.precision));
  };
  for (const EdgeId id : edges) {
    const Edge& edge = graph.edge(id);
    const Sweep& sweep = graph.sweeps[edge.sweep];
    if ((sweep.outer ? sweep.outer->mid_room : edge.mid_room) == MidRoom::Workspace) needs.mid_use = MidUse::Workspace;
    raise(sweep.outer ? needs.column_mid_bytes : needs.mid_bytes, edge.mid_scalars);
    raise(sweep.outer ? needs.column_work_bytes : needs.work_bytes, edge.work_scalars);
    needs.mid_meets_output = needs.mid_meets_output && (sweep.outer || sweep.tile == 0);
    raise(needs.staging_bytes, sweep.staging_scalars);
  }
  needs.column_mid_bytes = jit::round_up(needs.column_mid_bytes, jit::kMaxVectorBytes);
  return needs;
}

}  // namespace spfft
