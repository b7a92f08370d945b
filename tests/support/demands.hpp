// For checks that also run outside doctest. Each throws a std::runtime_error that says what is wrong.
#pragma once

#include <spfft.h>

#include <stdexcept>
#include <string>

namespace testing {

inline void demand(bool holds, const std::string& fault) {
  if (!holds) throw std::runtime_error(fault);
}

inline void demand_ok(spfft_status status) {
  demand(status == SPFFT_OK, std::string("it was refused: ") + spfft_last_error());
}

}  // namespace testing
