// One lock for all that the library shares between threads. It is held only for bookkeeping, never
// while planning, and `fork` takes it, so a child starts with that state whole.
#pragma once

#include <mutex>

#include "jit/host/cpu.hpp"

namespace spfft {

using ProcessLock = std::unique_lock<std::mutex>;

ProcessLock lock_process();

// Releases the lock until some thread calls announce_change.
void await_change(ProcessLock& lock);
void announce_change();

// Differs between a parent and its child, in which the parent's other threads are gone.
enum class Generation : std::uint64_t {};
Generation process_generation();

// The one instance of `State`. It is never destroyed, so exit handlers and late threads may use it.
template <class State>
State& shared_state(const ProcessLock& /*proof*/) {
  static State* state = nullptr;
  if (state == nullptr) state = new State();
  return *state;
}

jit::Cpu host_cpu();

}  // namespace spfft
