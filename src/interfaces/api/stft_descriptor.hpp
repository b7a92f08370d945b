// Checks the descriptor of a short-time transform, and puts it in the library's terms.
#pragma once

#include "src/interfaces/api/descriptor.hpp"
#include "src/jobs/stft/settings.hpp"

namespace spfft {

struct DescribedStft {
  stft::Settings settings;
  Described frame;    // the plan of one, and the job's threads
  std::string steps;  // in words
};

// Throws a Failure that names the fields at fault.
DescribedStft read_stft_descriptor(const spfft_stft_descriptor* descriptor);

}  // namespace spfft
