#pragma once

#include <nanobind/nanobind.h>

namespace spfft::python {

void bind_convolver(nanobind::module_& module);

}  // namespace spfft::python
