// The types and numbers of FFTW's binary interface, as its manual describes them. This folder is
// compiled once for each precision.
#pragma once

#include <cstddef>
#include <cstdio>
#include <initializer_list>

#include "jit/os/toolchain.hpp"

#ifdef SPFFT_FFTW_SINGLE
#define FFTW_NAME(name) fftwf_##name
#define FORTRAN_NAME(name) sfftw_##name
#define FFTW_PREFIX "fftwf_"
#else
#define FFTW_NAME(name) fftw_##name
#define FORTRAN_NAME(name) dfftw_##name
#define FFTW_PREFIX "fftw_"
#endif
#define FFTW_API extern "C" SPFFT_EXPORTED

namespace spfft::fftw {

#ifdef SPFFT_FFTW_SINGLE
using Real = float;
#else
using Real = double;
#endif

// Arrays of complex numbers are passed as pointers to their first real part.
using Complex = Real;

template <class Integer>
struct IoDimension {
  Integer n;
  Integer in_stride;
  Integer out_stride;
};

constexpr unsigned kExhaustive = 1U << 3U;
constexpr unsigned kPatient = 1U << 5U;
constexpr unsigned kEstimate = 1U << 6U;
constexpr unsigned kWisdomOnly = 1U << 21U;

using ParallelLoop = void (*)(void* (*work)(char*), char* jobs, std::size_t job_bytes, int count, void* user);

// FFTW's execute functions cannot report failure, and silence would pass off stale output as a result.
inline void complain(const char* cause) {
  // fprintf would take 8 KiB of stack for a stream with no buffer.
  for (const char* part : {"spfft (in place of FFTW): ", cause, "\n"}) std::fputs(part, stderr);
}

}  // namespace spfft::fftw
