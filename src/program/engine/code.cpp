#include "src/program/engine/code.hpp"

namespace spfft {

Code CodeMaker::make(const Program& program, std::span<const jit::Step> steps, jit::Extent extent,
                     const std::byte* tables) {
  const Isa isa = program.engine.isa;
  if (!program.engine.generates()) {
    auto linked = std::make_unique<const jit::Linked>(steps, extent, jit::kits_for(isa, precision_), tables);
    Code code{.function = linked->function(), .argument = linked->argument()};
    code.linked = std::move(linked);
    return code;
  }
  if (!stitcher_) stitcher_.emplace(isa, precision_, listing_);
  jit::Stitched stitched = stitcher_->stitch(steps, extent);
  os::ExecutableCode executable = os::make_executable(stitched.code.bytes, stitched.code.unwind_entry);
  const auto function = reinterpret_cast<jit::Function>(executable.mapping.get());
  return {function, tables, std::move(executable), std::move(stitched.symbols), std::move(stitched.code.listing)};
}

}  // namespace spfft
