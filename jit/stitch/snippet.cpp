#include "jit/stitch/snippet.hpp"

#include <algorithm>

#include "jit/ir/pipeline.hpp"
#include "jit/ir/print.hpp"
#include "jit/ir/schedule.hpp"
#include "jit/ir/verify.hpp"

namespace spfft::jit {
namespace {

class SnippetWriter {
 public:
  SnippetWriter(const Routine& routine, const Target& target, Listing listing)
      : routine_(routine),
        target_(target),
        traits_(target.traits()),
        listing_(listing),
        emitter_(target.emitter(routine.loop_body.precision, listing)),
        snippet_{.code = MachineCode{},
                 .constants = routine.loop_body.constants,
                 .frame = {},
                 .loops = !routine.loops.empty()} {}

  Snippet write() && {
    const LoopBody& loop_body = routine_.loop_body;
    if (verifies()) verify_loop_body(loop_body, target_);
    std::vector<NodeId> order = depth_first_order(loop_body);
    if (std::optional<Pipeline> pipeline = pipeline_of(order)) {
      auto& [prologue, kernel, epilogue] = *pipeline;
      order = tuned(kernel.loop_body, std::move(kernel.order), traits_);
      prologue_ = allocated({std::move(prologue.loop_body), {}}, prologue.order);
      kernel_ = allocated({std::move(kernel.loop_body), routine_.loops}, order);
      epilogue_ = allocated({std::move(epilogue.loop_body), {}}, epilogue.order);
    } else {
      kernel_ = allocated(routine_, tuned(loop_body, std::move(order), traits_));
    }
    if (routine_.loops.size() > 1) snippet_.frame.bytes = std::max(snippet_.frame.bytes, kCounterBytes);
    emitter_->prepare(kernel_.body);
    if (!is_pipelined()) emitter_->emit(kernel_.preheader);
    if (routine_.loops.empty()) {
      emitter_->emit(kernel_.body);
      snippet_.loop_end = emitter_->position();
    } else {
      write_loops(routine_.loops);
    }
    snippet_.code = emitter_->finish();
    return std::move(snippet_);
  }

 private:
  [[nodiscard]] bool verifies() const { return listing_ == Listing::WithIr || is_every_plan_verified(); }
  [[nodiscard]] bool is_pipelined() const { return !epilogue_.body.empty(); }

  [[nodiscard]] std::optional<Pipeline> pipeline_of(std::span<const NodeId> order) const {
    if (routine_.loops.empty() || !traits_.pipes.gains_by_overlap) return std::nullopt;
    return pipelined(routine_.loop_body, order, routine_.loops.back(), traits_);
  }

  Allocation allocated(const Routine& routine, const std::vector<NodeId>& order) {
    if (verifies()) verify_schedule(routine.loop_body, order, target_);
    Allocation allocation = allocate(routine, order, target_);
    if (verifies()) verify_allocation(routine.loop_body, order, allocation, target_);
    if (listing_ == Listing::WithIr) {
      for (const std::string& line : routine_lines(routine, order, target_)) emitter_->comment("  " + line);
    }
    snippet_.frame = enclosing(snippet_.frame, allocation.frame);
    for (const Instruction& instruction : allocation.body) note_pointers(instruction);
    return allocation;
  }

  void note_pointers(const Instruction& instruction) {
    const bool touches_memory =
        instruction.has_address() || std::count(instruction.in.begin(), instruction.in.end(), kMemoryOperand) > 0;
    if (!touches_memory || instruction.address.base > Register::Indices) return;
    snippet_.uses[instruction.address.base] = true;
    if (instruction.address.index != kNoIndex) snippet_.uses[Register::Indices] = true;
  }

  // The innermost loop counts in Counter; each outer one parks its count in the frame meanwhile.
  void write_loops(std::span<const ByteLoop> loops) {
    if (loops.size() == 1) return write_innermost(loops[0]);
    const std::span<const ByteLoop> inner = loops.subspan(1);
    const Offset slot = 8 * std::ssize(inner);
    const Label repeat = emitter_->new_label();
    emitter_->bind(repeat);
    expect(inner[0].count > 0, "a loop that counts down starts at zero");
    emitter_->store(slot, Register::Counter);
    emitter_->set(Register::Counter, inner[0].count);
    write_loops(inner);
    // A pipelined loop leaves the pointers at its last iteration.
    const Count steps = inner[0].count - (inner.size() == 1 && is_pipelined() ? 1 : 0);
    for (const Register pointer : kPointers) advance(pointer, loops[0].step[pointer] - steps * inner[0].step[pointer]);
    emitter_->load(Register::Counter, Register::Stack, slot);
    emitter_->count_down(repeat);
  }

  void write_innermost(const ByteLoop& loop) {
    const Label repeat = emitter_->new_label();
    const Label test = emitter_->new_label();
    if (is_pipelined()) {
      emitter_->emit(prologue_.body);
      emitter_->emit(kernel_.preheader);
      emitter_->jump(test);
    }
    snippet_.loop_start = emitter_->position();
    emitter_->bind(repeat);
    emitter_->emit(kernel_.body);
    for (const Register pointer : kPointers) advance(pointer, loop.step[pointer]);
    emitter_->bind(test);
    emitter_->count_down(repeat);
    snippet_.loop_end = emitter_->position();
    emitter_->emit(epilogue_.body);
  }

  void advance(Register pointer, Offset bytes) {
    if (snippet_.uses[pointer]) emitter_->add(pointer, bytes);
  }

  const Routine& routine_;
  const Target& target_;
  Traits traits_;
  Listing listing_;
  std::unique_ptr<Emitter> emitter_;
  Snippet snippet_;
  Allocation prologue_;
  Allocation kernel_;  // the whole loop body, unless it is pipelined
  Allocation epilogue_;
};

}  // namespace

Snippet assemble(const Routine& routine, const Target& target, Listing listing) {
  expect(8 * std::ssize(routine.loops) <= kCounterBytes, "a routine has more loops than its frame has counters");
  return SnippetWriter(routine, target, listing).write();
}

}  // namespace spfft::jit
