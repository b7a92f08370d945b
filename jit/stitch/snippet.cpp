#include "jit/stitch/snippet.hpp"

#include <algorithm>

#include "jit/ir/print.hpp"
#include "jit/ir/schedule.hpp"
#include "jit/ir/verify.hpp"

namespace spfft::jit {
namespace {

PerPointer<bool> pointers_used(std::span<const Instruction> body) {
  PerPointer<bool> uses;
  for (const Instruction& instruction : body) {
    const bool touches_memory =
        instruction.has_address() || std::count(instruction.in.begin(), instruction.in.end(), kMemoryOperand) > 0;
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
    expect(inner[0].count > 0, "a loop that counts down starts at zero");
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
  expect(8 * std::ssize(routine.loops) <= kCounterBytes, "a routine has more loops than its frame has counters");
  const bool verifies = listing == Listing::WithIr || is_every_plan_verified();
  if (verifies) verify_loop_body(routine.loop_body, target);
  const std::vector<NodeId> order = schedule(routine.loop_body, target.traits());
  if (verifies) verify_schedule(routine.loop_body, order, target);
  const Allocation allocation = allocate(routine, order, target);
  if (verifies) verify_allocation(routine.loop_body, order, allocation, target);

  Snippet snippet{.code = {},
                  .constants = routine.loop_body.constants,
                  .frame = allocation.frame,
                  .uses = pointers_used(allocation.body),
                  .loops = !routine.loops.empty()};
  if (routine.loops.size() > 1) snippet.frame.bytes = std::max(snippet.frame.bytes, kCounterBytes);
  const std::unique_ptr<Emitter> emitter = target.emitter(routine.loop_body.precision, listing);
  if (listing == Listing::WithIr) {
    for (const std::string& line : routine_lines(routine, order, target)) emitter->comment("  " + line);
  }
  emitter->prepare(allocation.body);
  emitter->emit(allocation.preheader);
  snippet.loop_start = emitter->position();
  emit_loops(*emitter, routine.loops, allocation.body, snippet.uses);
  snippet.code = emitter->finish();
  return snippet;
}

}  // namespace spfft::jit
