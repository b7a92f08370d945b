// A product with a spectrum, and the layouts of the arrays that it was made for.
#include "src/interfaces/python/multiplier.hpp"

#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <memory>

#include "src/interfaces/python/interruptible.hpp"
#include "src/interfaces/python/layout.hpp"
#include "src/interfaces/python/library.hpp"

namespace spfft::python {
namespace {

using Dimensions = std::vector<std::tuple<std::size_t, std::int64_t, std::int64_t, std::int64_t>>;

std::vector<spfft_multiplier_dimension> dimensions_of(const Dimensions& given) {
  std::vector<spfft_multiplier_dimension> dimensions;
  dimensions.reserve(given.size());
  for (const auto& [n, in, out, factor] : given) dimensions.push_back({n, in, out, factor});
  return dimensions;
}

class Multiplier {
 public:
  Multiplier(Layout::Given in, const Layout::Given& factors, Layout::Given out, unsigned flags, const Dimensions& axes,
             const Dimensions& batch, unsigned threads)
      : in_(std::move(in)), factors_(factors), out_(std::move(out)) {
    const std::vector<spfft_multiplier_dimension> own_axes = dimensions_of(axes);
    const std::vector<spfft_multiplier_dimension> own_batch = dimensions_of(batch);
    const spfft_multiplier_descriptor descriptor{
        .size = sizeof descriptor,
        .flags = flags,
        .factors = PyTypeNum_ISCOMPLEX(std::get<0>(factors)) ? SPFFT_COMPLEX_FACTORS : SPFFT_REAL_FACTORS,
        .rank = own_axes.size(),
        .axes = own_axes.data(),
        .batch_rank = own_batch.size(),
        .batch = own_batch.empty() ? nullptr : own_batch.data(),
        .threads = threads};
    bytes_ =
        bytes_added_by([&] { multiplier_.reset(interruptibly([&] { return spfft_multiplier_create(&descriptor); })); });
    if (!multiplier_) raise_failure_to_create();
    bytes_ += spfft_multiplier_bytes(multiplier_.get());
  }

  [[nodiscard]] nb::object run(nb::handle x, nb::handle h, nb::handle out) const {
    const char* in = in_.input(x);
    const char* factors = factors_.input(h);
    nb::object result = out_.output(out);
    char* const output = Array(result).data();
    check(without_gil_if_long(in_.bytes() + out_.bytes(), [&] {
      std::vector<char> in_copy;
      std::vector<char> factors_copy;
      if (in_.overlaps(in, out_, output) && (in != output || in_ != out_)) in = in_.copied(in, in_copy);
      if (factors_.overlaps(factors, out_, output)) factors = factors_.copied(factors, factors_copy);
      return spfft_multiplier_run(multiplier_.get(), in, factors, output);
    }));
    return result;
  }

  [[nodiscard]] const char* description() const { return spfft_multiplier_describe(multiplier_.get()); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  Layout in_;
  Layout factors_;
  Layout out_;
  std::unique_ptr<spfft_multiplier, void (*)(spfft_multiplier*)> multiplier_{nullptr, spfft_multiplier_destroy};
  std::size_t bytes_ = 0;
};

}  // namespace

void bind_multiplier(nb::module_& module) {
  nb::class_<Multiplier>(module, "Multiplier")
      .def(nb::init<Layout::Given, const Layout::Given&, Layout::Given, unsigned, const Dimensions&, const Dimensions&,
                    unsigned>())
      .def("__call__", &Multiplier::run, nb::arg("x"), nb::arg("h"), nb::arg("out").none())
      .def_prop_ro("description", &Multiplier::description)
      .def_prop_ro("bytes", &Multiplier::bytes);
}

}  // namespace spfft::python
