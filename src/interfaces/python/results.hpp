// New arrays for results. NumPy's own start 16 bytes into a cache line, which costs a large transform a tenth of its
// speed.
#pragma once

#include "src/interfaces/python/arrays.hpp"
#include "src/interfaces/python/spare_blocks.hpp"

namespace spfft::python {

// It owns its data like any other. The strides may order the axes in any way, but must leave no gaps. Without any,
// it is in C order.
nb::object new_result(int type, const Sizes& shape, const Sizes& strides, std::size_t bytes);

SpareBlocks& spare_blocks();

void bind_results(nb::module_& module);

}  // namespace spfft::python
