// From the dense samples of a plan to stored ones of any type and stride.
#pragma once

#include "src/jobs/stft/settings.hpp"

namespace spfft::stft {

// Integers are rounded to the nearest and clipped, and a NaN becomes silence.
void write_samples(const std::byte* from, Precision precision, const SampleFormat& format, const SampleArray& to);
void write_silence(const SampleFormat& format, const SampleArray& to);

}  // namespace spfft::stft
