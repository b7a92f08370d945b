#pragma once

#include <nanobind/nanobind.h>

namespace spfft::python {

void bind_short_time(nanobind::module_& module);

}  // namespace spfft::python
