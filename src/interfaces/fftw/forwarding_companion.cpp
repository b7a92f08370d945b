// The _threads and _omp libraries where a program looks for each function in the library that it was linked against.
#include "jit/os/libraries.hpp"
#include "src/interfaces/fftw/interface.hpp"

using spfft::fftw::ParallelLoop;

#define FORWARD(name, ...) reinterpret_cast<decltype(&FFTW_NAME(name))>(spfft::os::next_function(__func__))(__VA_ARGS__)

FFTW_API int FFTW_NAME(init_threads)() { return FORWARD(init_threads, ); }
FFTW_API void FFTW_NAME(cleanup_threads)() { FORWARD(cleanup_threads, ); }
FFTW_API void FFTW_NAME(make_planner_thread_safe)() { FORWARD(make_planner_thread_safe, ); }
FFTW_API void FFTW_NAME(plan_with_nthreads)(int threads) { FORWARD(plan_with_nthreads, threads); }
FFTW_API int FFTW_NAME(planner_nthreads)() { return FORWARD(planner_nthreads, ); }
FFTW_API void FFTW_NAME(threads_set_callback)(ParallelLoop loop, void* user) {
  FORWARD(threads_set_callback, loop, user);
}

#define SUBROUTINE(name) FFTW_API void FORTRAN_NAME(name##_)
#include "src/interfaces/fftw/fortran/thread_subroutines.hpp"
#undef SUBROUTINE
#define SUBROUTINE(name) FFTW_API void FORTRAN_NAME(name##__)
#include "src/interfaces/fftw/fortran/thread_subroutines.hpp"
