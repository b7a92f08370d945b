#include "src/interfaces/python/library.hpp"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <utility>

namespace spfft::python {
namespace {

namespace nb = nanobind;

// A handler could plan, or wait for a thread that is waiting for this plan. So lines are kept until planning is over.
using Lines = std::vector<std::pair<int, std::string>>;
thread_local Lines trace;

void keep_line(void* /*user*/, spfft_log_level level, const char* line) { trace.emplace_back(level, line); }

template <spfft_status (*kFunction)(const char*)>
std::string with_file(const nb::bytes& name) {
  check(without_gil([text = name.c_str()] { return kFunction(text); }));
  return spfft_last_error();
}

}  // namespace

void raise_failure(spfft_status status) {
  PyErr_Format(status == SPFFT_OUT_OF_MEMORY    ? PyExc_MemoryError
               : status == SPFFT_BAD_FILE       ? PyExc_OSError
               : status == SPFFT_INTERNAL_FAULT ? PyExc_RuntimeError
                                                : PyExc_ValueError,
               "%s", spfft_last_error());
  throw nb::python_error();
}

void raise_failure_to_create() {
  if (PyErr_Occurred() != nullptr) throw nb::python_error();  // from a signal's handler
  const bool is_memory = std::string_view(spfft_last_error()).find("out of memory") != std::string_view::npos;
  raise_failure(is_memory ? SPFFT_OUT_OF_MEMORY : SPFFT_BAD_ARGUMENT);
}

void bind_library(nb::module_& module) {
  module.attr("__version__") = SPFFT_VERSION;
  module.def("set_trace_level", [](int level) {
    check(
        spfft_set_log(static_cast<spfft_log_level>(level), level == SPFFT_LOG_DEFAULT ? nullptr : keep_line, nullptr));
  });
  module.def("take_trace", [] { return std::exchange(trace, {}); });
  module.def("import_wisdom", with_file<spfft_wisdom_import_file>);
  module.def("export_wisdom", with_file<spfft_wisdom_export_file>);
  module.def("forget_wisdom", [] { check(spfft_wisdom_forget()); });
}

}  // namespace spfft::python
