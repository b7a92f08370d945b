// Checks a caller's descriptor and puts it in the library's terms.
#pragma once

#include <cstring>

#include "src/problem/error.hpp"
#include "src/runtime/plan.hpp"

namespace spfft {

// C lets an enum hold any int, which C++ must not load as the enum.
template <class Enum>
int value_of(const Enum& field, int lowest, int highest, std::string_view name) {
  int value = 0;
  std::memcpy(&value, &field, sizeof value);
  if (value < lowest || value > highest) refuse("{} is no {}", value, name);
  return value;
}

struct Described {
  Request request;
  Threading threading;
  const void* kernel;  // or window
  bool prefers_wisdom;
  std::string_view warning;  // about a field that is probably a mistake
};

// Throws a Failure that names the field at fault.
Described read_descriptor(const spfft_descriptor* descriptor);

}  // namespace spfft
