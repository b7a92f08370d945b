// Whether an array holds no NaN and no infinity, without the array of flags that `numpy.isfinite` makes.
#pragma once

#include "src/interfaces/python/arrays.hpp"

namespace spfft::python {

void bind_finite(nb::module_& module);

}  // namespace spfft::python
