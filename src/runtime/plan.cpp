#include "src/runtime/plan.hpp"

namespace spfft {
namespace {

// A workspace up to this size lives on the caller's stack, so threads never contend for it.
constexpr Count kStackWorkspaceBytes = 17 << 10;
// Larger workspaces get their pages at first use: most calls never touch them.
constexpr Count kMostTouchedBytes = 1 << 20;

}  // namespace

PlanInstance::PlanInstance(const Request& request, const Threading& threading, std::span<const Number> kernel,
                           const Log& log)
    : cached_(request, log),
      compiled_(cached_.get()),
      threading_(threading_for(compiled_, threading)),
      allows_in_place_(problem().placement == Placement::InPlace || lines_keep_their_place(problem())),
      allows_out_of_place_(problem().placement != Placement::InPlace) {
  workspace_bytes_ = threaded_workspace_bytes(compiled_, threading_.threads);
  if (workspace_bytes_ > kStackWorkspaceBytes) workspace_ = AlignedBuffer(workspace_bytes_);
  if (workspace_bytes_ <= kMostTouchedBytes) workspace_.touch();
  if (problem().job != Job::Transform) own_tables_ = tables_for(compiled_.table_layout, compiled_.isa, kernel);
  tables_ = problem().job == Job::Transform ? compiled_.tables.data() : own_tables_.data();
  if (compiled_.workspace.is_only_mid() && threading_.threads == 1 && allows_in_place_ && allows_out_of_place_)
    direct_function_ = compiled_.whole.function;

  description_ = description_of(compiled_, threading, threading_);
  log.write(SPFFT_LOG_INFO, "{} {}", cached_.was_cached() ? "cache hit" : "planned", description_);
}

void PlanInstance::execute_with(const Arrays& arrays, void* workspace) const {
  std::byte* const memory = aligned_up(workspace, jit::kMaxVectorBytes);
  if (threading_.threads > 1) return run_on_threads(compiled_, threading_, arrays, tables_, memory);
  compiled_.whole(arrays, tables_, compiled_.workspace.scratch(arrays, memory, 0));
}

[[gnu::noinline]] void PlanInstance::execute_on_stack(const Arrays& arrays) const {
  alignas(jit::kMaxVectorBytes) std::array<std::byte, kStackWorkspaceBytes> memory;
  execute_with(arrays, memory.data());
}

void PlanInstance::execute_with_own_workspace(const Arrays& arrays) const {
  if (workspace_bytes_ <= kStackWorkspaceBytes) return execute_on_stack(arrays);
  if (workspace_taken_.exchange(true, std::memory_order_acquire))
    return execute_with(arrays, AlignedBuffer(workspace_bytes_).data());
  execute_with(arrays, workspace_.data());
  workspace_taken_.store(false, std::memory_order_release);
}

}  // namespace spfft
