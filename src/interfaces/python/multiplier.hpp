#pragma once

#include <nanobind/nanobind.h>

namespace spfft::python {

void bind_multiplier(nanobind::module_& module);

}  // namespace spfft::python
