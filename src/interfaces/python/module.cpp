#define SPFFT_IMPORTS_NUMPY
#include "src/interfaces/python/calls.hpp"
#include "src/interfaces/python/chirp_rows.hpp"
#include "src/interfaces/python/convolver.hpp"
#include "src/interfaces/python/finite.hpp"
#include "src/interfaces/python/library.hpp"
#include "src/interfaces/python/multiplier.hpp"
#include "src/interfaces/python/native.hpp"
#include "src/interfaces/python/results.hpp"
#include "src/interfaces/python/short_time.hpp"
#include "src/interfaces/python/stream.hpp"
#include "src/interfaces/python/transform.hpp"
#include "src/interfaces/python/turn.hpp"

NB_MODULE(_core, module) {
  using namespace spfft::python;
  if (_import_array() < 0) throw nb::python_error();
  nb::set_leak_warnings(false);  // the cache lives as long as the interpreter
  bind_library(module);
  bind_transform(module);
  bind_results(module);
  bind_chirp_rows(module);
  bind_native(module);
  bind_finite(module);
  bind_calls(module);
  bind_convolver(module);
  bind_multiplier(module);
  bind_stream(module);
  bind_short_time(module);
  module.def("count_fork", [] { ++forks; });
}
