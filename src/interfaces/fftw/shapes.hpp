// FFTW's ways to describe a transform, turned into plans. Each returns null for bad arguments.
#pragma once

#include "src/interfaces/fftw/serial_plan.hpp"

namespace spfft::fftw {

constexpr unsigned kToSpectrum = SPFFT_REAL;
constexpr unsigned kFromSpectrum = SPFFT_REAL | SPFFT_BACKWARD;

struct Task {
  unsigned type;  // our flags
  Arrays arrays;
  unsigned fftw_flags;
  bool real_to_real = false;
  const int* kinds = nullptr;
};

inline Task complex_task(int sign, const Arrays& arrays, unsigned flags) {
  return {sign == -1 ? SPFFT_FORWARD : SPFFT_BACKWARD, arrays, flags};
}
inline Task to_spectrum(Real* in, Complex* out, unsigned flags) { return {kToSpectrum, {in, out}, flags}; }
inline Task from_spectrum(Complex* in, Real* out, unsigned flags) { return {kFromSpectrum, {in, out}, flags}; }
inline Task real_to_real(Real* in, Real* out, const int* kinds, unsigned flags) {
  return {0, {in, out}, flags, true, kinds};
}
inline Task split_task(unsigned type, const Arrays& arrays, unsigned flags) {
  return {type | SPFFT_SPLIT, arrays, flags};
}

// One array of the advanced interface.
struct Embedding {
  const int* sizes = nullptr;
  int stride = 1;
  int distance = 0;
};

Plan* plan_many(int rank, const int* n, int count, Embedding in, Embedding out, const Task& task) noexcept;

inline Plan* plan_basic(int rank, const int* n, const Task& task) { return plan_many(rank, n, 1, {}, {}, task); }
inline Plan* plan_basic(std::initializer_list<int> n, const Task& task) {
  return plan_basic(static_cast<int>(n.size()), n.begin(), task);
}

template <class Integer>
Plan* plan_guru(int rank, const IoDimension<Integer>* axes, int batch_rank, const IoDimension<Integer>* batch,
                const Task& task) noexcept;

}  // namespace spfft::fftw
