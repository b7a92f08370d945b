#include "jit/stitch/snippet.hpp"

#include <algorithm>

#include "jit/ir/allocate.hpp"
#include "jit/ir/schedule.hpp"

namespace spfft::jit {
namespace {

PerPointer<bool> pointers_used(std::span<const Instruction> body) {
  PerPointer<bool> uses;
  for (const Instruction& instruction : body) {
    const bool touches_memory = instruction.reads_memory() || !instruction.has_result() ||
                                std::count(instruction.in.begin(), instruction.in.end(), kMemoryOperand) > 0;
    if (!touches_memory || instruction.address.base > Register::Indices) continue;
    uses[instruction.address.base] = true;
    if (instruction.address.index != kNoIndex) uses[Register::Indices] = true;
  }
  return uses;
}

// The innermost loop counts in Counter; each outer one parks its count in the frame meanwhile.
void emit_loops(Emitter& emitter, std::span<const ByteLoop> loops, std::span<const Instruction> body,
                const PerPointer<bool>& uses) {
  if (loops.empty()) {
    emitter.emit(body);
    return;
  }
  const std::span<const ByteLoop> inner = loops.subspan(1);
  const Offset slot = 8 * std::ssize(inner);
  const Label repeat = emitter.new_label();
  emitter.bind(repeat);
  if (!inner.empty()) {
    emitter.store(slot, Register::Counter);
    emitter.set(Register::Counter, inner[0].count);
  }
  emit_loops(emitter, inner, body, uses);
  for (const Register pointer : kPointers) {
    const Offset moved = inner.empty() ? 0 : inner[0].count * inner[0].step[pointer];
    if (uses[pointer]) emitter.add(pointer, loops[0].step[pointer] - moved);
  }
  if (!inner.empty()) emitter.load(Register::Counter, Register::Stack, slot);
  emitter.count_down(repeat);
}

}  // namespace

Snippet assemble(const Routine& routine, const Target& target, Listing listing) {
  const Allocation allocation = allocate(routine, schedule(routine.kernel, target.traits()), target);
  Snippet snippet{.code = {},
                  .constants = routine.kernel.constants,
                  .frame = allocation.frame,
                  .uses = pointers_used(allocation.body),
                  .loops = !routine.loops.empty()};
  if (routine.loops.size() > 1) snippet.frame.bytes = std::max(snippet.frame.bytes, kCounterBytes);
  const std::unique_ptr<Emitter> emitter = target.emitter(routine.kernel.precision, listing);
  emitter->prepare(allocation.body);
  emitter->emit(allocation.preheader);
  emit_loops(*emitter, routine.loops, allocation.body, snippet.uses);
  snippet.code = emitter->finish();
  return snippet;
}

}  // namespace spfft::jit
