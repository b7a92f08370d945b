/// @file
/// spfft for C++17 and later: plans that free themselves, know their precision and check the lengths of arrays. MIT
/// licence.
///
/// The promises are those of `spfft.h`. A *range* is anything contiguous that has `std::data` and `std::size`, such as
/// a vector, an array or a span. Failures throw spfft::Error. Without exceptions, they print the cause and abort.
///
/// Start with spfft::RealPlan or spfft::ComplexPlan. spfft::ShortTime makes spectrograms, spfft::Filter filters a
/// stream, spfft::Convolver convolves arrays, and spfft::Multiplier multiplies their spectra. spfft::Plan does every
/// other transform.
#ifndef SPFFT_JIT_HPP
#define SPFFT_JIT_HPP

#include "spfft-jit/filter.hpp"
#include "spfft-jit/operators.hpp"
#include "spfft-jit/short_time.hpp"
#include "spfft-jit/typed_plans.hpp"

#endif
