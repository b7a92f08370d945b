#include "src/runtime/plan.hpp"

#include "src/runtime/own_tables.hpp"
#include "src/runtime/rows.hpp"

namespace spfft {

PlanInstance::PlanInstance(Request request, Threading threading, const void* numbers, const Log& log)
    : problem_(request.problem),
      rows_(threading.rows = take_rows(request)),
      cached_(request, log),
      compiled_(cached_.get()),
      threading_(threading_for(compiled_, threading)),
      allows_in_place_(problem().placement == Placement::InPlace || can_run_in_place(problem())),
      allows_out_of_place_(problem().placement != Placement::InPlace || problem().is_empty()) {
  workspace_bytes_ = threaded_workspace_bytes(compiled_, threading_);
  const Count own_bytes = workspace_bytes_ > kStackWorkspaceBytes ? workspace_bytes_ : 0;
  memory_ = compiled_.own.bytes != 0 ? own_tables_from(compiled_.own, numbers, own_bytes)
                                     : AlignedBuffer(own_bytes, Pages::Recycled);
  // A plan from the cache must be instant, whatever its size.
  if (compiled_.own.bytes == 0 && !cached_.was_cached() && own_bytes <= kMostTouchedBytes) memory_.touch();
  tables_ = compiled_.whole.argument;
  if (!runs_phases() && allows_in_place_ && allows_out_of_place_) plain_function_ = compiled_.whole.function;

  description_ = description_of(problem_, compiled_, threading, threading_);
  log.write(SPFFT_LOG_INFO, "{} {}", cached_.was_cached() ? "cache hit" : "planned", description_);
}

void PlanInstance::execute_with(Arrays arrays, void* workspace) const {
  arrays.own_tables = own_tables_or_factors(arrays);
  std::byte* const memory = aligned_up(workspace, jit::kMaxVectorBytes);
  if (runs_phases()) return run_phases(compiled_, threading_, arrays, memory);
  compiled_.whole(arrays, compiled_.workspace.scratch(arrays, memory));
}

[[gnu::noinline]] void PlanInstance::execute_on_stack(const Arrays& arrays) const {
  alignas(jit::kMaxVectorBytes) std::array<std::byte, kStackWorkspaceBytes> memory;
  execute_with(arrays, memory.data());
}

// An output that is none of the last two is probably cold. The result's bits do not depend on the guess.
bool PlanInstance::ran_for_cold_output(Arrays arrays) const {
  const void* const latest = recent_outputs_[0].load(std::memory_order_relaxed);
  if (arrays.out == latest || arrays.out == recent_outputs_[1].load(std::memory_order_relaxed)) return false;
  recent_outputs_[0].store(arrays.out, std::memory_order_relaxed);
  recent_outputs_[1].store(latest, std::memory_order_relaxed);
  if (latest == nullptr || workspace_taken_.exchange(true, std::memory_order_acquire)) return false;
  arrays.is_cold = true;
  execute_with(arrays, memory_.data() + compiled_.own.bytes);
  workspace_taken_.store(false, std::memory_order_release);
  return true;
}

void PlanInstance::execute_with_own_workspace(const Arrays& arrays) const {
  if (workspace_bytes_ <= kStackWorkspaceBytes) return execute_on_stack(arrays);
  if (workspace_taken_.exchange(true, std::memory_order_acquire))
    return execute_with(arrays, AlignedBuffer(workspace_bytes_).data());
  execute_with(arrays, memory_.data() + compiled_.own.bytes);
  workspace_taken_.store(false, std::memory_order_release);
}

}  // namespace spfft
