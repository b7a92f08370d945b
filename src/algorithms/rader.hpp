#pragma once

#include "src/algorithms/line.hpp"

namespace spfft {

// Whether the size is a prime whose convolution is smooth, and the indices fit 32 bits.
bool suits_rader(const Transform& transform);

// Between the two transforms of Rader's convolution of n points. `origin` holds point 0 and `sum` the sum of the
// others; they become bin 0, and the mean of the other bins.
Stage mixing_origin(const Line& line, const View& origin, const View& sum, Count n);

}  // namespace spfft
