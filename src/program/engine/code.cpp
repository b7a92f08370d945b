#include "src/program/engine/code.hpp"

namespace spfft {

void Code::interpret(const Arrays& arrays, const void* tables, const jit::Scratch& scratch) const {
  const auto bytes = [](const void* pointer) { return static_cast<std::byte*>(const_cast<void*>(pointer)); };
  Interpreter::Buffers buffers{bytes(arrays.in), bytes(arrays.out), bytes(arrays.in_imaginary),
                               bytes(arrays.out_imaginary), bytes(tables)};
  for (std::size_t at = 0; at < scratch.buffers.size(); ++at)
    buffers[jit::kArgumentBuffers + at] = bytes(scratch.buffers[at]);
  interpreter->run(buffers, scratch);
}

CodeMaker::CodeMaker(Isa isa, Precision precision, jit::Listing listing) {
  if (isa != Isa::Portable) stitcher_.emplace(isa, precision, listing);
}

Code CodeMaker::make(std::span<const jit::Step> steps, jit::Extent extent) {
  if (!stitcher_) return {.interpreter = std::make_unique<Interpreter>(steps, extent)};
  jit::Stitched stitched = stitcher_->stitch(steps, extent);
  os::ExecutableCode executable = os::make_executable(stitched.code.bytes, stitched.code.unwind_entry);
  const auto function = reinterpret_cast<jit::Function>(executable.mapping.get());
  return {function, std::move(executable), std::move(stitched.symbols), std::move(stitched.code.listing)};
}

}  // namespace spfft
