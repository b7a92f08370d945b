// The streaming filter. Threads that share one take turns.
#include "src/interfaces/python/stream.hpp"

#include <memory>
#include <mutex>

#include "src/interfaces/python/arrays.hpp"
#include "src/interfaces/python/interruptible.hpp"
#include "src/interfaces/python/library.hpp"
#include "src/interfaces/python/turn.hpp"

namespace spfft::python {
namespace {

class Stream {
 public:
  Stream(nb::handle taps, std::size_t block, unsigned flags) : type_(Array(taps).type()) {
    const Array given(taps);
    const std::size_t count = length_of(given);
    filter_.reset(interruptibly([&] { return spfft_filter_create(given.data(), count, block, flags); }));
    if (!filter_) raise_failure_to_create();
  }

  void run(nb::handle in, nb::handle out) {
    const Array input(in);
    const Array output(out);
    const std::size_t count = length_of(input);
    if (length_of(output) != count || !output.is_writable()) throw nb::value_error("the output does not fit the input");
    in_turn([&] { return spfft_filter_run(filter_.get(), input.data(), output.data(), count); });
  }

  void reset() {
    in_turn([&] { return spfft_filter_reset(filter_.get()); });
  }

  [[nodiscard]] const char* description() const { return spfft_filter_describe(filter_.get()); }

 private:
  [[nodiscard]] std::size_t length_of(const Array& samples) const {
    if (samples.type() != type_ || samples.shape().size() != 1 || !PyArray_ISCARRAY_RO(samples.get()))
      throw nb::value_error("samples must be one contiguous row of the filter's type");
    return static_cast<std::size_t>(samples.shape()[0]);
  }

  template <class Action>
  void in_turn(Action action) {
    if (turn_.was_lost_in_fork()) check(spfft_filter_reset(filter_.get()));
    check(without_gil([&] {
      const std::lock_guard lock(turn_.mutex());
      return action();
    }));
  }

  int type_;
  std::unique_ptr<spfft_filter, void (*)(spfft_filter*)> filter_{nullptr, spfft_filter_destroy};
  Turn<> turn_;
};

}  // namespace

void bind_stream(nb::module_& module) {
  nb::class_<Stream>(module, "Stream")
      .def(nb::init<nb::handle, std::size_t, unsigned>())
      .def("run", &Stream::run)
      .def("reset", &Stream::reset)
      .def_prop_ro("description", &Stream::description);
}

}  // namespace spfft::python
