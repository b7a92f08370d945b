// The whole spectrum of a real array, from the half that a real transform gives: X[-k] = conj X[k].
#pragma once

#include <cstdint>

#include "src/interfaces/python/layout.hpp"

namespace spfft::python {

enum class Sign : std::uint8_t { Forward, Backward };

struct Mirror {
  Sizes axes{};               // the last is the halved one
  Sign sign = Sign::Forward;  // of the transform that is wanted; the half is always the forward one's
};

// Needs no GIL.
void complete_spectrum(const Mirror& mirror, const Layout& layout, char* spectrum);

}  // namespace spfft::python
