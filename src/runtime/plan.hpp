// What a caller holds: shared code and tables, and a workspace and threads of its own.
#pragma once

#include <atomic>

#include "src/runtime/cache.hpp"
#include "src/runtime/threads.hpp"

namespace spfft {

class PlanInstance {
 public:
  // `numbers` are a convolution's kernel, or a window, as the caller gave them.
  PlanInstance(Request request, Threading threading, const void* numbers, const Log& log);

  // The whole of execute for a plan that needs no scratch and takes any placement; null otherwise.
  [[nodiscard]] jit::Function bare_function() const {
    return workspace_bytes_ + memory_.size() == 0 ? plain_function_ : nullptr;
  }
  // Whether it takes any placement, runs on one thread and has its workspace on the stack. The call below is then the
  // whole of execute, for interleaved arrays.
  [[nodiscard]] bool is_small() const { return plain_function_ != nullptr && workspace_bytes_ <= kStackWorkspaceBytes; }
  void execute_small(const void* in, void* out) const {
    alignas(jit::kMaxVectorBytes) std::array<std::byte, kStackWorkspaceBytes> memory;
    const jit::Scratch scratch = compiled_.workspace.scratch({in, out, nullptr, nullptr, own_tables()}, memory.data());
    plain_function_(in, out, nullptr, nullptr, tables_, &scratch);
  }
  [[nodiscard]] const void* tables() const { return tables_; }
  [[nodiscard]] void* own_tables() const { return memory_.data(); }

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const std::string& description() const { return description_; }
  [[nodiscard]] bool allows(const Arrays& arrays) const {
    return arrays.in_place() ? allows_in_place_ : allows_out_of_place_;
  }

  // With room to align it.
  [[nodiscard]] Count workspace_bytes() const {
    return workspace_bytes_ == 0 ? 0 : workspace_bytes_ + jit::kMaxVectorBytes;
  }

  // Throws std::bad_alloc only if another caller has the plan's own workspace.
  void execute(const Arrays& arrays) const {
    if (compiled_.workspace.minds_cold_output() && ran_for_cold_output(arrays)) return;
    if (runs_phases() || compiled_.workspace.is_needed(arrays)) return execute_with_own_workspace(arrays);
    compiled_.whole(arrays, {{arrays.out, arrays.out_imaginary, own_tables_or_factors(arrays)}});
  }
  void execute_with(Arrays arrays, void* workspace) const;

 private:
  [[nodiscard]] bool runs_phases() const { return threading_.threads > 1 || threading_.rows != 0; }
  [[nodiscard]] void* own_tables_or_factors(const Arrays& arrays) const {
    return problem_.takes_factors() ? arrays.own_tables : own_tables();
  }
  void execute_with_own_workspace(const Arrays& arrays) const;
  bool ran_for_cold_output(Arrays arrays) const;
  void execute_on_stack(const Arrays& arrays) const;

  jit::Function plain_function_ = nullptr;
  const void* tables_ = nullptr;
  Problem problem_;
  Count rows_;
  CachedPlan cached_;
  const Compiled& compiled_;
  Threading threading_;
  bool allows_in_place_;
  bool allows_out_of_place_;
  Count workspace_bytes_ = 0;
  AlignedBuffer memory_;  // its own tables, and then the workspace
  mutable std::atomic<bool> workspace_taken_ = false;
  mutable std::array<std::atomic<const void*>, 2> recent_outputs_{};
  std::string description_;
};

}  // namespace spfft
