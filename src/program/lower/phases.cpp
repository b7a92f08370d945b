#include "src/program/lower/phases.hpp"

namespace spfft {
namespace {

using jit::Buffer;
using jit::Register;

// Whether each iteration of the outermost loop writes to a place of its own.
bool moves_its_target(const jit::Step& step) {
  const auto* const pass = std::get_if<jit::Pass>(&step.block);
  const bool is_indexed = pass != nullptr && pass->target.indexing != jit::Indexing::None;
  const jit::PerPointer<Offset>& bytes = step.outermost().step;
  return bytes[Register::Target] != 0 || (is_indexed && bytes[Register::Indices] != 0);
}

// Scratch that every iteration overwrites cannot be shared. Scratch that the iterations fill between them must be.
OwnScratch own_scratch_of(const jit::Step& step) {
  if (step.outermost().count == 1 || moves_its_target(step)) return OwnScratch::None;
  switch (step.bindings[Register::Target].buffer) {
    case Buffer::Column: return OwnScratch::Column;
    case Buffer::Mid:
    case Buffer::MidImaginary:
    case Buffer::Work: return OwnScratch::All;
    default: return OwnScratch::None;
  }
}

}  // namespace

std::vector<Phase> phases_of(std::span<const jit::Step> steps) {
  std::vector<Phase> phases;
  for (std::size_t begin = 0; begin < steps.size(); begin = phases.back().end) {
    Phase& phase = phases.emplace_back(Phase{begin, begin + jit::steps_in_loop(steps.subspan(begin), 0)});
    for (std::size_t at = phase.begin; at < phase.end; ++at)
      phase.own_scratch = std::max(phase.own_scratch, own_scratch_of(steps[at]));
  }
  return phases;
}

}  // namespace spfft
