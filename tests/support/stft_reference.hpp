// The short-time transform by its definition. Each function returns what is wrong with a result, or nothing.
#pragma once

#include "tests/support/stft_case.hpp"

namespace testing {

// The stored values of samples, or frames one after another.
using Values = std::vector<std::complex<double>>;

// The usual count of the output.
std::size_t count_by_definition(const StftCase& given);

// For a case with no mean and no logarithm. Of many frames, those at the ends and a few others are checked.
std::string fault_in_frames(const StftCase& given, const Values& samples, const Values& frames);
std::string fault_in_mean(const StftCase& given, const Values& frames, const Values& mean);
std::string fault_in_logarithms(const StftCase& given, const Values& linear, const Values& logarithms);
std::string fault_in_inverse(const StftCase& given, const Values& frames, const Values& samples);

}  // namespace testing
