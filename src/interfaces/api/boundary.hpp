// What stands between C and the library: no exception gets out, and the caller's thread is left as it was.
#pragma once

#include <cfenv>

#include "jit/os/threads.hpp"
#include "src/problem/error.hpp"
#include "src/runtime/plan.hpp"

struct spfft_plan {
  spfft::PlanInstance plan;
  // Which of the plan's ends are split, kept here so that execute checks little.
  bool split_in = plan.problem().is_split(spfft::End::Input);
  bool split_out = plan.problem().is_split(spfft::End::Output);
  spfft::jit::Function bare_interleaved = split_in || split_out ? nullptr : plan.bare_function();
  bool is_small_interleaved = !split_in && !split_out && plan.is_small();
  spfft::jit::Function bare_split = split_in || split_out ? plan.bare_function() : nullptr;
};

namespace spfft {

// Never allocates, so it can report exhausted memory. Returns `status`.
spfft_status set_error(spfft_status status, std::string_view message) noexcept;
spfft_status set_error_from_exception() noexcept;
// After a plan or a filter with these flags has run out of memory.
void explain_lack_of_memory(unsigned flags) noexcept;

// Planning must not trip the host's floating-point traps, follow its rounding mode, leave flags or
// errno behind, or be cancelled halfway.
class ThreadStateGuard {
 public:
  ThreadStateGuard();
  ~ThreadStateGuard();
  ThreadStateGuard(const ThreadStateGuard&) = delete;
  ThreadStateGuard& operator=(const ThreadStateGuard&) = delete;

 private:
  std::fenv_t environment_{};
  int error_number_;
  os::Undisturbed undisturbed_;
};

template <class Action>
spfft_status guarded(Action action) noexcept {
  const ThreadStateGuard guard;
  try {
    action();
    return SPFFT_OK;
  } catch (...) {
    return set_error_from_exception();
  }
}

}  // namespace spfft
