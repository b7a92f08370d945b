#include "src/portable/interpreter.hpp"

namespace spfft {

struct Interpreter::Walk {
  const Buffers& buffers;
  const jit::Scratch& scratch;
  std::array<Count, kMaxDimensions + 4> indices{};  // of the loops around the current step
};

Interpreter::Interpreter(std::span<const jit::Step> steps, jit::Extent extent)
    : steps_(steps.begin(), steps.end()), extent_(extent) {
  for (const jit::Step& step : steps) passes_.emplace_back(std::get<jit::Pass>(step.block));
}

void Interpreter::run(const Buffers& buffers, const jit::Scratch& scratch) const {
  Walk walk{buffers, scratch};
  run_steps(walk, 0, steps_.size(), 0);
}

void Interpreter::run_steps(Walk& walk, std::size_t begin, std::size_t end, std::size_t depth) const {
  const bool shared = extent_ == jit::Extent::Share && depth == 0;
  for (std::size_t inside = 0; begin < end; begin += inside) {
    inside = jit::steps_in_loop(std::span(steps_).subspan(begin, end - begin), depth);
    if (steps_[begin].nest.size() == depth) {
      run_step(walk, begin);
      continue;
    }
    const Count count = shared ? walk.scratch.count : steps_[begin].nest[depth].count;
    for (walk.indices[depth] = 0; walk.indices[depth] < count; ++walk.indices[depth])
      run_steps(walk, begin, begin + inside, depth + 1);
  }
}

void Interpreter::run_step(const Walk& walk, std::size_t at) const {
  const jit::Step& step = steps_[at];
  const bool shared = extent_ == jit::Extent::Share;
  Pointers pointers;
  for (const jit::Register pointer : jit::kPointers) {
    const jit::Binding& binding = step.bindings[pointer];
    Offset bytes = binding.bytes + (shared ? walk.scratch.first * step.outermost().step[pointer] : 0);
    for (std::size_t depth = 0; depth < step.nest.size(); ++depth)
      bytes += walk.indices[depth] * step.nest[depth].step[pointer];
    pointers[pointer] = reinterpret_cast<std::intptr_t>(walk.buffers[static_cast<std::size_t>(binding.buffer)]) + bytes;
  }
  passes_[at].run(pointers, shared && step.nest.empty() ? walk.scratch.count : step.own.count);
}

}  // namespace spfft
