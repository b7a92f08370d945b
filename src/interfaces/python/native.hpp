// A transform of dense arrays as a C function, for numba and for other extensions.
#pragma once

#include "src/interfaces/python/arrays.hpp"

namespace spfft::python {

void bind_native(nb::module_& module);

}  // namespace spfft::python
