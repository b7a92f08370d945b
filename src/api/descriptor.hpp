// Checks a caller's descriptor and puts it in the library's terms.
#pragma once

#include "src/runtime/plan.hpp"

namespace spfft {

struct Described {
  Request request;
  Threading threading;
  std::vector<Number> kernel;
};

// Throws a Failure that names the field at fault.
Described read_descriptor(const spfft_descriptor* descriptor);

}  // namespace spfft
