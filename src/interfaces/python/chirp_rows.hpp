// A recipe for a few dense rows whose length has a large prime factor. It makes no plan for that length.
#pragma once

#include <nanobind/nanobind.h>

namespace spfft::python {

void bind_chirp_rows(nanobind::module_& module);

}  // namespace spfft::python
