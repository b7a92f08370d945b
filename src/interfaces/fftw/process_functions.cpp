// FFTW's memory, thread and version functions.
#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "jit/os/libraries.hpp"
#include "src/interfaces/fftw/functions.hpp"
#include "src/interfaces/fftw/serial_plan.hpp"

using namespace spfft::fftw;

// A program holds copies of these, of the sizes that they had in the FFTW that it was linked to: see
// string_sizes.cmake.
#ifndef SPFFT_VERSION_BYTES
FFTW_API const char FFTW_NAME(version)[] = "fftw-3.3.11-spfft";
FFTW_API const char FFTW_NAME(cc)[] = "spfft";
#else
#if SPFFT_VERSION_BYTES < 18
FFTW_API const char FFTW_NAME(version)[SPFFT_VERSION_BYTES] = "fftw-3.3.11";
#else
FFTW_API const char FFTW_NAME(version)[SPFFT_VERSION_BYTES] = "fftw-3.3.11-spfft";
#endif
FFTW_API const char FFTW_NAME(cc)[SPFFT_CC_BYTES] = "spfft";
#endif
FFTW_API const char FFTW_NAME(codelet_optim)[] = "";

FFTW_API void* FFTW_NAME(malloc)(std::size_t bytes) { return spfft::os::allocate_aligned(bytes, 64); }
FFTW_API Real* FFTW_NAME(alloc_real)(std::size_t n) {
  return n > SIZE_MAX / sizeof(Real) ? nullptr : static_cast<Real*>(FFTW_NAME(malloc)(n * sizeof(Real)));
}
FFTW_API Complex* FFTW_NAME(alloc_complex)(std::size_t n) {
  return n > SIZE_MAX / 2 ? nullptr : FFTW_NAME(alloc_real)(2 * n);
}
FFTW_API void FFTW_NAME(free)(void* memory) { spfft::os::free_aligned(memory); }
FFTW_API int FFTW_NAME(alignment_of)(const Real* array) {
  return static_cast<int>(reinterpret_cast<std::uintptr_t>(array) % 16);
}

FFTW_API void FFTW_NAME(set_timelimit)(double seconds) { settings().time_limit = seconds; }

FFTW_API int FFTW_NAME(init_threads)() { return 1; }
FFTW_API void FFTW_NAME(make_planner_thread_safe)() {}  // it always is
FFTW_API void FFTW_NAME(plan_with_nthreads)(int threads) { settings().threads = std::max(threads, 1); }
FFTW_API int FFTW_NAME(planner_nthreads)() { return settings().threads; }
FFTW_API void FFTW_NAME(threads_set_callback)(ParallelLoop loop, void* user) { threads_callback() = {loop, user}; }

FFTW_API void FFTW_NAME(cleanup)() {
  FFTW_NAME(forget_wisdom)();
  settings() = {};
}
FFTW_API void FFTW_NAME(cleanup_threads)() {
  FFTW_NAME(cleanup)();
  spfft_stop_threads();
}
