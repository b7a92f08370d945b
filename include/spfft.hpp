// spfft for C++17 and later: plans that own themselves, know their precision and check array lengths.
// MIT licence. The contract is that of <spfft.h>; failures throw spfft::Error. Without exceptions they
// print the cause and abort.
//
//   spfft::RealPlan<float> plan(1024);
//   plan.forward(signal, spectrum);  // any contiguous ranges, of 1024 floats and 513 std::complex<float>
//   plan.backward(spectrum, signal);
//
// ComplexPlan is the same for complex data. ShortTime makes spectrograms of signals of any length, FramePlan those of
// one length, and Filter filters a stream. Convolver convolves arrays, and Multiplier multiplies their spectra. Plan
// does every other job, and takes either type of element.
#ifndef SPFFT_JIT_HPP
#define SPFFT_JIT_HPP

#include "spfft-jit/filter.hpp"
#include "spfft-jit/operators.hpp"
#include "spfft-jit/short_time.hpp"
#include "spfft-jit/typed_plans.hpp"

#endif
