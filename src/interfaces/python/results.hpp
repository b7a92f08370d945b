// New arrays for results. NumPy's own start 16 bytes into a cache line, which costs a large transform a tenth of its
// speed.
#pragma once

#include "src/interfaces/python/arrays.hpp"

namespace spfft::python {

// It owns its data like any other.
nb::object new_result(int type, const Sizes& shape, std::size_t bytes);

}  // namespace spfft::python
