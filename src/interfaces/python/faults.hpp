// Tells whether a transform met an infinity or overflowed, from the floating-point flags.
#pragma once

#include <nanobind/nanobind.h>

#include <cfenv>

namespace spfft::python {

inline constexpr int kFaults = FE_INVALID | FE_OVERFLOW;

inline void forget_faults() {
  if (std::fetestexcept(kFaults) != 0) std::feclearexcept(kFaults);
}

inline void raise_any_fault() {
  if (std::fetestexcept(kFaults) == 0) return;
  PyErr_SetString(PyExc_FloatingPointError, "the transform met an infinity, or overflowed");
  throw nanobind::python_error();
}

}  // namespace spfft::python
