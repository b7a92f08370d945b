// FFTW's basic, advanced and guru planners.
#include "src/interfaces/fftw/functions.hpp"
#include "src/interfaces/fftw/real_fftw.hpp"
#include "src/interfaces/fftw/shapes.hpp"

using namespace spfft::fftw;

FFTW_API Plan* FFTW_NAME(plan_dft_1d)(int n, Complex* in, Complex* out, int sign, unsigned flags) {
  return plan_basic({n}, complex_task(sign, {in, out}, flags));
}
FFTW_API Plan* FFTW_NAME(plan_dft_2d)(int n0, int n1, Complex* in, Complex* out, int sign, unsigned flags) {
  return plan_basic({n0, n1}, complex_task(sign, {in, out}, flags));
}
FFTW_API Plan* FFTW_NAME(plan_dft_3d)(int n0, int n1, int n2, Complex* in, Complex* out, int sign, unsigned flags) {
  return plan_basic({n0, n1, n2}, complex_task(sign, {in, out}, flags));
}
FFTW_API Plan* FFTW_NAME(plan_dft)(int rank, const int* n, Complex* in, Complex* out, int sign, unsigned flags) {
  RETURN_TO_REAL_FFTW(plan_dft, rank, n, in, out, sign, flags);
  return plan_basic(rank, n, complex_task(sign, {in, out}, flags));
}
FFTW_API Plan* FFTW_NAME(plan_many_dft)(int rank, const int* n, int count, Complex* in, const int* in_sizes,
                                        int in_stride, int in_distance, Complex* out, const int* out_sizes,
                                        int out_stride, int out_distance, int sign, unsigned flags) {
  RETURN_TO_REAL_FFTW(plan_many_dft, rank, n, count, in, in_sizes, in_stride, in_distance, out, out_sizes, out_stride,
                      out_distance, sign, flags);
  return plan_many(rank, n, count, {in_sizes, in_stride, in_distance}, {out_sizes, out_stride, out_distance},
                   complex_task(sign, {in, out}, flags));
}

#define REAL_PLANNERS(way, task)                                                                                   \
  FFTW_API Plan* FFTW_NAME(plan_dft_##way##_1d)(int n, Real* in, Real* out, unsigned flags) {                      \
    return plan_basic({n}, task(in, out, flags));                                                                  \
  }                                                                                                                \
  FFTW_API Plan* FFTW_NAME(plan_dft_##way##_2d)(int n0, int n1, Real* in, Real* out, unsigned flags) {             \
    return plan_basic({n0, n1}, task(in, out, flags));                                                             \
  }                                                                                                                \
  FFTW_API Plan* FFTW_NAME(plan_dft_##way##_3d)(int n0, int n1, int n2, Real* in, Real* out, unsigned flags) {     \
    return plan_basic({n0, n1, n2}, task(in, out, flags));                                                         \
  }                                                                                                                \
  FFTW_API Plan* FFTW_NAME(plan_dft_##way)(int rank, const int* n, Real* in, Real* out, unsigned flags) {          \
    RETURN_TO_REAL_FFTW(plan_dft_##way, rank, n, in, out, flags);                                                  \
    return plan_basic(rank, n, task(in, out, flags));                                                              \
  }                                                                                                                \
  FFTW_API Plan* FFTW_NAME(plan_many_dft_##way)(int rank, const int* n, int count, Real* in, const int* in_sizes,  \
                                                int in_stride, int in_distance, Real* out, const int* out_sizes,   \
                                                int out_stride, int out_distance, unsigned flags) {                \
    RETURN_TO_REAL_FFTW(plan_many_dft_##way, rank, n, count, in, in_sizes, in_stride, in_distance, out, out_sizes, \
                        out_stride, out_distance, flags);                                                          \
    return plan_many(rank, n, count, {in_sizes, in_stride, in_distance}, {out_sizes, out_stride, out_distance},    \
                     task(in, out, flags));                                                                        \
  }

REAL_PLANNERS(r2c, to_spectrum)
REAL_PLANNERS(c2r, from_spectrum)

FFTW_API Plan* FFTW_NAME(plan_r2r_1d)(int n, Real* in, Real* out, int kind, unsigned flags) {
  return plan_basic({n}, real_to_real(in, out, &kind, flags));
}
FFTW_API Plan* FFTW_NAME(plan_r2r_2d)(int n0, int n1, Real* in, Real* out, int kind0, int kind1, unsigned flags) {
  return plan_basic({n0, n1}, real_to_real(in, out, std::array{kind0, kind1}.data(), flags));
}
FFTW_API Plan* FFTW_NAME(plan_r2r_3d)(int n0, int n1, int n2, Real* in, Real* out, int kind0, int kind1, int kind2,
                                      unsigned flags) {
  return plan_basic({n0, n1, n2}, real_to_real(in, out, std::array{kind0, kind1, kind2}.data(), flags));
}
FFTW_API Plan* FFTW_NAME(plan_r2r)(int rank, const int* n, Real* in, Real* out, const int* kinds, unsigned flags) {
  RETURN_TO_REAL_FFTW(plan_r2r, rank, n, in, out, kinds, flags);
  return plan_basic(rank, n, real_to_real(in, out, kinds, flags));
}
FFTW_API Plan* FFTW_NAME(plan_many_r2r)(int rank, const int* n, int count, Real* in, const int* in_sizes, int in_stride,
                                        int in_distance, Real* out, const int* out_sizes, int out_stride,
                                        int out_distance, const int* kinds, unsigned flags) {
  RETURN_TO_REAL_FFTW(plan_many_r2r, rank, n, count, in, in_sizes, in_stride, in_distance, out, out_sizes, out_stride,
                      out_distance, kinds, flags);
  return plan_many(rank, n, count, {in_sizes, in_stride, in_distance}, {out_sizes, out_stride, out_distance},
                   real_to_real(in, out, kinds, flags));
}

// The arguments after `task` are those that follow the dimensions.
#define GURU_PLANNERS(name, task, ...)                                                                            \
  FFTW_API Plan* FFTW_NAME(plan_guru_##name)(int rank, const IoDimension<int>* axes, int batch_rank,              \
                                             const IoDimension<int>* batch, __VA_ARGS__, unsigned flags) {        \
    return plan_guru(rank, axes, batch_rank, batch, task);                                                        \
  }                                                                                                               \
  FFTW_API Plan* FFTW_NAME(plan_guru64_##name)(int rank, const IoDimension<std::ptrdiff_t>* axes, int batch_rank, \
                                               const IoDimension<std::ptrdiff_t>* batch, __VA_ARGS__,             \
                                               unsigned flags) {                                                  \
    return plan_guru(rank, axes, batch_rank, batch, task);                                                        \
  }

GURU_PLANNERS(dft, complex_task(sign, {in, out}, flags), Complex* in, Complex* out, int sign)
GURU_PLANNERS(dft_r2c, to_spectrum(in, out, flags), Real* in, Complex* out)
GURU_PLANNERS(dft_c2r, from_spectrum(in, out, flags), Complex* in, Real* out)
GURU_PLANNERS(r2r, real_to_real(in, out, kinds, flags), Real* in, Real* out, const int* kinds)
GURU_PLANNERS(split_dft, split_task(0, {in_re, out_re, in_im, out_im}, flags), Real* in_re, Real* in_im, Real* out_re,
              Real* out_im)
GURU_PLANNERS(split_dft_r2c, split_task(kToSpectrum, {in, out_re, nullptr, out_im}, flags), Real* in, Real* out_re,
              Real* out_im)
GURU_PLANNERS(split_dft_c2r, split_task(kFromSpectrum, {in_re, out, in_im}, flags), Real* in_re, Real* in_im, Real* out)
