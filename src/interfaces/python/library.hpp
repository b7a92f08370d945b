// Calls into the library that may take long: without the GIL, and with failures and the trace brought over to Python.
#pragma once

#include <nanobind/nanobind.h>
#include <spfft.h>

#include <algorithm>

#include "src/interfaces/python/gil.hpp"

namespace spfft::python {

// A MemoryError, an OSError or a ValueError, with the library's cause.
[[noreturn]] void raise_failure(spfft_status status);
// After a create function has returned null.
[[noreturn]] void raise_failure_to_create();

inline void check(spfft_status status) {
  if (status != SPFFT_OK) raise_failure(status);
}

// The library's tables and code that `create` adds.
template <class Create>
std::size_t bytes_added_by(Create create) {
  const auto live_bytes = [] {
    spfft_cache_statistics statistics{.size = sizeof statistics};
    spfft_cache_read(&statistics);
    return statistics.live_bytes;
  };
  const std::size_t before = live_bytes();
  create();
  return std::max(live_bytes(), before) - before;
}

void bind_library(nanobind::module_& module);

}  // namespace spfft::python
