// The short-time transform, on arrays that the package has already given the right types.
#include "src/interfaces/python/short_time.hpp"

#include <nanobind/stl/optional.h>

#include <algorithm>

#include "src/interfaces/python/interruptible.hpp"
#include "src/interfaces/python/library.hpp"
#include "src/interfaces/python/results.hpp"
#include "src/interfaces/python/turn.hpp"

namespace spfft::python {
namespace {

// The keys are the names of the fields. The arrays are dense, and as long as the descriptor needs.
spfft_stft_descriptor descriptor_from(const nb::dict& fields) {
  spfft_stft_descriptor descriptor{.size = sizeof descriptor};
  const auto read = [&]<class Field>(const char* name, Field& field) {
    const nb::object value = fields[name];
    if constexpr (std::is_pointer_v<Field>) {
      field = value.is_none() ? nullptr : Array(value).data();
    } else if constexpr (std::is_enum_v<Field>) {
      field = static_cast<Field>(nb::cast<int>(value));
    } else {
      field = nb::cast<Field>(value);
    }
  };
#define SPFFT_READ(field) read(#field, descriptor.field)
  SPFFT_READ(flags), SPFFT_READ(sample), SPFFT_READ(stride), SPFFT_READ(offset), SPFFT_READ(gain), SPFFT_READ(length);
  SPFFT_READ(hop), SPFFT_READ(centering), SPFFT_READ(detrend), SPFFT_READ(window), SPFFT_READ(n), SPFFT_READ(bin_count);
  SPFFT_READ(output), SPFFT_READ(weights), SPFFT_READ(band_count), SPFFT_READ(bands), SPFFT_READ(logarithm);
  SPFFT_READ(floor), SPFFT_READ(log_gain), SPFFT_READ(layout), SPFFT_READ(piece), SPFFT_READ(threads);
#undef SPFFT_READ
  return descriptor;
}

// One end of the job. A complex sample of integers is two of NumPy's items.
struct Element {
  int type;
  npy_intp item_bytes;
  npy_intp items = 1;

  [[nodiscard]] npy_intp bytes() const { return item_bytes * items; }
  [[nodiscard]] bool is_in(const Array& array) const { return array.type() == type && array.is_native(); }

  [[nodiscard]] std::int64_t stride_of(const Array& array, std::size_t axis) const {
    if (array.shape()[axis] <= 1) return 1;
    if (array.strides()[axis] % bytes() != 0) throw nb::value_error("a stride is not a whole number of elements");
    return array.strides()[axis] / bytes();
  }
};

Element sample_element(int type, const spfft_stft_descriptor& descriptor) {
  constexpr std::array<npy_intp, 7> kBytes{0, 1, 1, 2, 4, 4, 8};
  const npy_intp parts = (descriptor.flags & SPFFT_REAL) != 0 ? 1 : 2;
  const npy_intp bytes = kBytes.at(descriptor.sample);
  return PyTypeNum_ISCOMPLEX(type) ? Element{type, bytes * parts} : Element{type, bytes, parts};
}

Element bin_element(const spfft_stft_descriptor& descriptor) {
  const bool is_double = (descriptor.flags & SPFFT_DOUBLE) != 0;
  if (descriptor.output == SPFFT_SPECTRUM) return is_double ? Element{NPY_CDOUBLE, 16} : Element{NPY_CFLOAT, 8};
  return is_double ? Element{NPY_DOUBLE, 8} : Element{NPY_FLOAT, 4};
}

class ShortTime {
 public:
  ShortTime(int sample_type, const nb::dict& fields) : ShortTime(sample_type, descriptor_from(fields)) {}

  // The shapes are (..., samples) and (..., frames, bins). Of pairs of integers, `samples` shows the first.
  void run(nb::handle samples, nb::handle frames) const {
    const Array signal(samples);
    const Array rows(frames);
    const std::size_t last = signal.shape().size() - 1;
    if (!sample_.is_in(signal) || !bin_.is_in(rows) || signal.shape().empty() || rows.shape().size() != last + 2 ||
        !std::equal(signal.shape().begin(), signal.shape().end() - 1, rows.shape().begin()) ||
        rows.shape()[last + 1] != bins_ || !(is_forward_ ? rows : signal).is_writable())
      throw nb::value_error("an array's type or shape is not that of the short-time transform");
    const spfft_stft_strides strides{sample_.stride_of(signal, last), bin_.stride_of(rows, last),
                                     bin_.stride_of(rows, last + 1)};
    const Array& in = is_forward_ ? signal : rows;
    const Array& out = is_forward_ ? rows : signal;
    check(without_gil_if_long(static_cast<std::size_t>(PyArray_NBYTES(in.get()) + PyArray_NBYTES(out.get())),
                              [&] { return for_each_signal(in, out, last, 0, in.data(), out.data(), strides); }));
  }

  [[nodiscard]] std::size_t run_count(std::size_t count) const { return spfft_stft_run_count(stft_.get(), count); }

  // None, unless the piece is a dense array of the right type.
  nb::object push(nb::handle piece) {
    if (!PyArray_Check(piece.ptr())) return nb::none();
    const Array in(piece);
    const std::optional<std::size_t> count = count_of_piece(in);
    if (!count) return nb::none();
    const std::unique_lock lock = take_turn();
    const std::size_t due = spfft_stft_push_count(stft_.get(), *count);
    return written(due, static_cast<std::size_t>(PyArray_NBYTES(in.get())),
                   [&](char* out) { return spfft_stft_push(stft_.get(), in.data(), *count, out, due, nullptr); });
  }

  nb::object finish(std::optional<std::size_t> wanted) {
    const std::unique_lock lock = take_turn();
    const std::size_t count = wanted.value_or(spfft_stft_finish_count(stft_.get()));
    return written(count, 0, [&](char* out) { return spfft_stft_finish(stft_.get(), out, count); });
  }

  [[nodiscard]] npy_intp bins() const { return bins_; }
  [[nodiscard]] const char* description() const { return spfft_stft_describe(stft_.get()); }

 private:
  ShortTime(int sample_type, const spfft_stft_descriptor& descriptor)
      : sample_(sample_element(sample_type, descriptor)),
        bin_(bin_element(descriptor)),
        is_forward_((descriptor.flags & SPFFT_BACKWARD) == 0),
        has_rows_of_bins_(descriptor.layout == SPFFT_BINS_BY_FRAMES),
        stft_(interruptibly([&] { return spfft_stft_create(&descriptor); }), spfft_stft_destroy) {
    if (!stft_) raise_failure_to_create();
    bins_ = static_cast<npy_intp>(spfft_stft_bins(stft_.get()));
  }

  spfft_status for_each_signal(const Array& in, const Array& out, std::size_t rank, std::size_t axis, const char* from,
                               char* to, const spfft_stft_strides& strides) const {
    if (axis == rank) {
      return spfft_stft_run_strided(stft_.get(), from, static_cast<std::size_t>(in.shape()[rank]), to,
                                    static_cast<std::size_t>(out.shape()[rank]), strides);
    }
    spfft_status status = SPFFT_OK;
    for (npy_intp at = 0; at < in.shape()[axis] && status == SPFFT_OK; ++at)
      status = for_each_signal(in, out, rank, axis + 1, from + at * in.strides()[axis], to + at * out.strides()[axis],
                               strides);
    return status;
  }

  [[nodiscard]] std::optional<std::size_t> count_of_piece(const Array& piece) const {
    const auto shape = piece.shape();
    if (!PyArray_IS_C_CONTIGUOUS(piece.get())) return std::nullopt;
    if (is_forward_) {
      if (!sample_.is_in(piece) || shape.size() != 1 || shape[0] % sample_.items != 0) return std::nullopt;
      return static_cast<std::size_t>(shape[0] / sample_.items);
    }
    if (!bin_.is_in(piece) || shape.size() != 2 || shape[has_rows_of_bins_ ? 0 : 1] != bins_) return std::nullopt;
    return static_cast<std::size_t>(shape[has_rows_of_bins_ ? 1 : 0]);
  }

  std::unique_lock<std::mutex> take_turn() {
    if (turn_.was_lost_in_fork()) check(spfft_stft_finish(stft_.get(), nullptr, 0));
    std::unique_lock lock(turn_.mutex(), std::try_to_lock);
    if (!lock) without_gil([&] { return lock.lock(), true; });
    return lock;
  }

  // A new array of so many frames or samples, which `write` fills.
  template <class Write>
  nb::object written(std::size_t count, std::size_t bytes_read, Write write) const {
    const auto length = static_cast<npy_intp>(count);
    const Sizes shape = !is_forward_        ? Sizes{length * sample_.items}
                        : has_rows_of_bins_ ? Sizes{bins_, length}
                                            : Sizes{length, bins_};
    const std::size_t bytes = count * static_cast<std::size_t>(is_forward_ ? bins_ * bin_.bytes() : sample_.bytes());
    nb::object result = new_result(is_forward_ ? bin_.type : sample_.type, shape, {}, bytes);
    check(without_gil_if_long(bytes_read + bytes, [&, out = Array(result).data()] { return write(out); }));
    return result;
  }

  Element sample_;
  Element bin_;
  bool is_forward_;
  bool has_rows_of_bins_;
  std::unique_ptr<spfft_stft, void (*)(spfft_stft*)> stft_;
  npy_intp bins_ = 0;
  Turn<> turn_;
};

}  // namespace

void bind_short_time(nb::module_& module) {
  nb::class_<ShortTime>(module, "ShortTime")
      .def(nb::init<int, const nb::dict&>())
      .def("run", &ShortTime::run)
      .def("run_count", &ShortTime::run_count)
      .def("push", &ShortTime::push)
      .def("finish", &ShortTime::finish, nb::arg("count").none())
      .def_prop_ro("bins", &ShortTime::bins)
      .def_prop_ro("description", &ShortTime::description);
}

}  // namespace spfft::python
