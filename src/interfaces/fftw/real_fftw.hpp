#pragma once

#include <atomic>

#include "jit/os/libraries.hpp"
#include "src/interfaces/fftw/interface.hpp"

namespace spfft::fftw {

// A real FFTW in the same process calls its general functions from its simple ones through the
// dynamic linker, which may lead here. Such a call goes back, so that its user gets its plan or its wisdom.
template <class Function>
Function* callers_own(Function* ours, const char* name, void* return_address) {
  // Asking the linker takes longer than a quick plan, so the last caller that was no FFTW is not asked about again.
  static constinit std::atomic<void*> cleared = nullptr;
  if (cleared.load(std::memory_order_relaxed) == return_address) return nullptr;
  // Every FFTW exports its planner, for its own threads library. A profiler that wraps these functions does not.
  const auto [own, is_behind_wrapper] =
      os::displaced_function(name, FFTW_PREFIX "the_planner", reinterpret_cast<void*>(ours), return_address);
  if (own == nullptr && !is_behind_wrapper) cleared.store(return_address, std::memory_order_relaxed);
  return reinterpret_cast<Function*>(own);
}

}  // namespace spfft::fftw

#define RETURN_TO_REAL_FFTW(name, ...) \
  if (auto* const own = callers_own(FFTW_NAME(name), __func__, SPFFT_RETURN_ADDRESS())) return own(__VA_ARGS__)
