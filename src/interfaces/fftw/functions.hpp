// The functions of the serial library that the Fortran and MPI interfaces are built on.
#pragma once

#include "src/interfaces/fftw/plan.hpp"

namespace spfft::fftw {

using WideDimension = IoDimension<std::ptrdiff_t>;

}  // namespace spfft::fftw

#define GURU_PLANNER(name, ...)                                                                                  \
  FFTW_API spfft::fftw::Plan* FFTW_NAME(plan_guru64_##name)(                                                     \
      int rank, const spfft::fftw::WideDimension* axes, int batch_rank, const spfft::fftw::WideDimension* batch, \
      spfft::fftw::Real* in, spfft::fftw::Real* out, __VA_ARGS__)

GURU_PLANNER(dft, int sign, unsigned flags);
GURU_PLANNER(dft_r2c, unsigned flags);
GURU_PLANNER(dft_c2r, unsigned flags);
GURU_PLANNER(r2r, const int* kinds, unsigned flags);

FFTW_API void FFTW_NAME(execute)(void* plan);
FFTW_API void FFTW_NAME(destroy_plan)(void* plan);
FFTW_API void* FFTW_NAME(copy_plan)(void* plan);
FFTW_API void FFTW_NAME(print_plan)(void* plan);
FFTW_API void FFTW_NAME(flops)(void* plan, double* additions, double* products, double* fused);
FFTW_API double FFTW_NAME(cost)(void* plan);

FFTW_API void* FFTW_NAME(malloc)(std::size_t bytes);
FFTW_API void FFTW_NAME(free)(void* memory);
FFTW_API void FFTW_NAME(set_timelimit)(double seconds);
FFTW_API void FFTW_NAME(cleanup)();
FFTW_API int FFTW_NAME(init_threads)();
FFTW_API void FFTW_NAME(plan_with_nthreads)(int threads);
FFTW_API int FFTW_NAME(planner_nthreads)();
FFTW_API void FFTW_NAME(cleanup_threads)();

FFTW_API void FFTW_NAME(forget_wisdom)();
FFTW_API char* FFTW_NAME(export_wisdom_to_string)();
FFTW_API void FFTW_NAME(export_wisdom)(void (*write)(char, void*), void* user);
FFTW_API int FFTW_NAME(import_wisdom)(int (*read)(void*), void* user);
FFTW_API int FFTW_NAME(import_wisdom_from_string)(const char* text);
FFTW_API int FFTW_NAME(import_system_wisdom)();
