// The streaming filter. Threads that share one take turns, but new taps are prepared out of turn.
#include "src/interfaces/python/stream.hpp"

#include <memory>
#include <mutex>

#include "src/interfaces/python/arrays.hpp"
#include "src/interfaces/python/interruptible.hpp"
#include "src/interfaces/python/library.hpp"
#include "src/interfaces/python/turn.hpp"

namespace spfft::python {
namespace {

using FilterPointer = std::unique_ptr<spfft_filter, void (*)(spfft_filter*)>;

class Stream {
 public:
  // Each response is its input, its output and its taps.
  Stream(const nb::list& responses, std::size_t inputs, std::size_t outputs, std::size_t max_taps, std::size_t block,
         unsigned flags)
      : flags_(flags) {
    const std::vector<spfft_response> list = listed(responses);
    const spfft_filter_descriptor descriptor{sizeof descriptor, flags,       inputs,   outputs,
                                             list.data(),       list.size(), max_taps, block};
    const bool is_plain = inputs == 1 && outputs == 1 && list.size() == 1 && list[0].count == max_taps;
    filter_.reset(interruptibly([&] {
      return is_plain ? spfft_filter_create(list[0].taps, max_taps, block, flags)
                      : spfft_filter_create_from(&descriptor);
    }));
    if (!filter_) raise_failure_to_create();
    check(spfft_filter_read_facts(filter_.get(), &facts_));
  }

  explicit Stream(Stream& other) : flags_(other.flags_), facts_(other.facts_) {
    other.in_turn([&] {
      filter_.reset(spfft_filter_copy(other.filter_.get()));
      return SPFFT_OK;
    });
    if (!filter_) raise_failure_to_create();
  }

  void run_interleaved(nb::handle in, nb::handle out) {
    const Array input(in);
    const Array output(out);
    const std::size_t count = count_of(input, output);
    in_turn([&] { return spfft_filter_run(filter_.get(), input.data(), output.data(), count); });
  }

  void run_planar(nb::handle in, nb::handle out) {
    const Array input(in);
    const Array output(out);
    const std::size_t count = count_of(input, output);
    const auto rows_of = [&](const Array& array, std::size_t channels) {
      std::vector<void*> rows(channels);
      for (std::size_t row = 0; row < channels; ++row) rows[row] = array.data() + row * count * sample_bytes();
      return rows;
    };
    const std::vector<void*> ins = rows_of(input, facts_.inputs);
    const std::vector<void*> outs = rows_of(output, facts_.outputs);
    in_turn([&] { return spfft_filter_run_planar(filter_.get(), ins.data(), outs.data(), count); });
  }

  void set_taps(const nb::list& responses, std::size_t fade) {
    const std::vector<spfft_response> list = listed(responses);
    std::unique_ptr<spfft_taps, void (*)(spfft_taps*)> taps(
        without_gil([&] { return spfft_filter_prepare(filter_.get(), list.data(), list.size()); }), spfft_taps_destroy);
    if (!taps) raise_failure_to_create();
    in_turn([&] {
      const spfft_status status = spfft_filter_hand_over(filter_.get(), taps.get(), fade);
      if (status != SPFFT_OK) return status;
      static_cast<void>(taps.release());
      return spfft_filter_catch_up(filter_.get());
    });
    check(without_gil([&] { return spfft_filter_collect(filter_.get()); }));
  }

  void reset() {
    in_turn([&] { return spfft_filter_reset(filter_.get()); });
  }

  // The history, the responses now and after the fade, and the samples that are left of that. The numbers are bytes.
  // No other thread may have this stream.
  nb::tuple state() {
    std::vector<char> room(facts_.max_taps * facts_.inputs * sample_bytes());
    check(spfft_filter_read_history(filter_.get(), room.data()));
    const nb::bytes history(room.data(), room.size() - facts_.inputs * sample_bytes());
    const auto responses_at = [&](spfft_moment moment) {
      nb::list responses;
      for (std::size_t output = 0; output < facts_.outputs; ++output) {
        for (std::size_t input = 0; input < facts_.inputs; ++input) {
          std::size_t count = 0;
          check(spfft_filter_read_taps(filter_.get(), moment, input, output, room.data(), &count));
          if (count != 0)
            responses.append(nb::make_tuple(input, output, nb::bytes(room.data(), count * sample_bytes())));
        }
      }
      return responses;
    };
    const std::size_t left = spfft_filter_fade_left(filter_.get());
    const nb::list heard = responses_at(SPFFT_HEARD_NOW);
    return nb::make_tuple(history, heard, left == 0 ? nb::list() : responses_at(SPFFT_AFTER_FADE), left);
  }

  [[nodiscard]] const char* description() const { return spfft_filter_describe(filter_.get()); }

 private:
  [[nodiscard]] bool is_real() const { return (flags_ & SPFFT_REAL) != 0; }
  [[nodiscard]] bool is_double() const { return (flags_ & SPFFT_DOUBLE) != 0; }
  [[nodiscard]] std::size_t sample_bytes() const {
    return (is_double() ? sizeof(double) : sizeof(float)) * (is_real() ? 1 : 2);
  }

  [[nodiscard]] std::size_t size_of(const Array& samples) const {
    const int type = is_real() ? (is_double() ? NPY_DOUBLE : NPY_FLOAT) : (is_double() ? NPY_CDOUBLE : NPY_CFLOAT);
    if (samples.type() != type || !PyArray_ISCARRAY_RO(samples.get()))
      throw nb::value_error("samples must be contiguous, and of the filter's type");
    return static_cast<std::size_t>(PyArray_SIZE(samples.get()));
  }

  [[nodiscard]] std::size_t count_of(const Array& input, const Array& output) const {
    const std::size_t count = size_of(input) / facts_.inputs;
    if (size_of(output) != count * facts_.outputs || !output.is_writable())
      throw nb::value_error("the output does not fit the input");
    return count;
  }

  [[nodiscard]] std::vector<spfft_response> listed(const nb::list& responses) const {
    std::vector<spfft_response> list;
    for (const nb::handle response : responses) {
      const Array taps(response[2]);
      list.push_back(
          {taps.data(), size_of(taps), nb::cast<std::size_t>(response[0]), nb::cast<std::size_t>(response[1])});
    }
    return list;
  }

  template <class Action>
  void in_turn(Action action) {
    if (turn_.was_lost_in_fork()) check(spfft_filter_reset(filter_.get()));
    check(without_gil([&] {
      const std::lock_guard lock(turn_.mutex());
      return action();
    }));
  }

  unsigned flags_;
  spfft_filter_facts facts_{sizeof facts_};
  FilterPointer filter_{nullptr, spfft_filter_destroy};
  Turn<> turn_;
};

}  // namespace

void bind_stream(nb::module_& module) {
  nb::class_<Stream>(module, "Stream")
      .def(nb::init<const nb::list&, std::size_t, std::size_t, std::size_t, std::size_t, unsigned>())
      .def("copy", [](Stream& stream) { return new Stream(stream); })
      .def("run_interleaved", &Stream::run_interleaved)
      .def("run_planar", &Stream::run_planar)
      .def("set_taps", &Stream::set_taps)
      .def("reset", &Stream::reset)
      .def("state", &Stream::state)
      .def_prop_ro("description", &Stream::description);
}

}  // namespace spfft::python
