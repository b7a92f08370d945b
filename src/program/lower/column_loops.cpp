#include "src/program/lower/column_loops.hpp"

#include "src/program/lower/table_layout.hpp"

namespace spfft {

using jit::Register;

ColumnLoops::ColumnLoops(const jit::Step& outer, const jit::Pass& pass, const Needs& needs, int& next_loop)
    : outer_(outer), pass_(pass), work_start_(needs.column_mid_bytes), nest_(outer.nest) {
  std::vector<jit::ByteLoop> loops = jit::byte_loops(pass);
  if (!loops.empty()) loops[0] = outer.own;
  for (const jit::ByteLoop& loop : loops) nest_.push_back({loop, jit::LoopId{next_loop++}});
}

void ColumnLoops::follow(jit::Step& step, Register pointer, Register leader) const {
  step.bindings[pointer] = outer_.bindings[leader];
  for (std::size_t depth = 0; depth < nest_.size(); ++depth) step.nest[depth].step[pointer] = nest_[depth].step[leader];
}

void ColumnLoops::bind(jit::Step& step, const Stage& stage) const {
  const Count scalar = jit::scalar_bytes(pass_.precision);
  for (const jit::Repeat& loop : nest_) step.nest.push_back({{loop.count}, loop.id});
  for (std::size_t at = 0; at < stage.locations.size(); ++at) {
    const Location& location = stage.locations[at];
    const Register pointer = jit::kPointers[at];
    step.bindings[pointer] = {jit::Buffer::Column, location.place == Place::Work ? work_start_ : 0};
    if (location.place < Place::Mid) follow(step, pointer, pointer_to(location));
    step.bindings[pointer].bytes += location.offset * scalar;
  }
  if (stage.indices.kind == IndexRule::Kind::OfColumn) follow(step, Register::Indices, Register::Indices);
  if (!stage.pass.has_factors_by_column()) return;
  const Count outer_bytes = jit::factor_scalars_per_iteration(pass_) * scalar;
  for (std::size_t depth = 0; depth < nest_.size(); ++depth)
    step.nest[depth].step[Register::Factors] =
        nest_[depth].step[Register::Factors] / outer_bytes * factor_bytes(stage.pass);
}

}  // namespace spfft
