// Transforms in about 100 bits, which share nothing with the library.
#pragma once

#include <spfft.h>

#include <vector>

#include "tests/support/precise.hpp"

namespace testing {

using Signal = std::vector<Exact>;

// exp(sign 2 pi i k / n).
Exact turn(std::size_t k, std::size_t n, int sign);

Precise precise_logarithm(double x);

Signal random_signal(std::size_t n, unsigned seed);

Signal dft_by_definition(const Signal& x, int sign);
// In N log N time; the suite checks it against the definition.
Signal dft(const Signal& x, int sign);

// By the definitions in FFTW's manual, or their orthonormal forms without the overall scale.
Signal real_to_real_by_definition(const Signal& x, spfft_kind kind, bool orthonormal);
// In N log N time; the suite checks it against the definition.
Signal real_to_real(const Signal& x, spfft_kind kind, bool orthonormal);
double logical_length(std::size_t n, spfft_kind kind);

Signal convolution(const Signal& x, const Signal& kernel, spfft_job job);

double norm_of(const Signal& x);

// Relative L2 error; infinity if `actual` holds a NaN.
double relative_error(const Signal& actual, const Signal& expected);

}  // namespace testing
