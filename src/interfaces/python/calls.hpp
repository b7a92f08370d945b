// Python works out what a call means, once. From then on, calls with the same arguments and layouts go straight to that
// recipe.
#pragma once

#include <nanobind/nanobind.h>

namespace spfft::python {

void bind_calls(nanobind::module_& module);

}  // namespace spfft::python
