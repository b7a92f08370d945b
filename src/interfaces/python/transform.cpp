#include "src/interfaces/python/transform.hpp"

#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "src/interfaces/python/faults.hpp"
#include "src/interfaces/python/interruptible.hpp"
#include "src/interfaces/python/library.hpp"

namespace spfft::python {
namespace {

std::vector<spfft_dimension> dimensions_of(const Dimensions& given) {
  std::vector<spfft_dimension> dimensions;
  dimensions.reserve(given.size());
  for (const auto& [n, in_stride, out_stride] : given) dimensions.push_back({n, in_stride, out_stride});
  return dimensions;
}

}  // namespace

Transform::Transform(Layout::Given in, Layout::Given out, unsigned flags, const Dimensions& axes,
                     const Dimensions& batch, const std::vector<int>& kinds, unsigned threads,
                     const std::vector<std::size_t>& in_counts)
    : in_(std::move(in)), out_(std::move(out)) {
  if (!in_counts.empty() && in_counts.size() != axes.size()) throw nb::value_error("each axis needs a count");
  const std::vector<spfft_dimension> own_axes = dimensions_of(axes);
  const std::vector<spfft_dimension> own_batch = dimensions_of(batch);
  std::vector<spfft_kind> own_kinds(kinds.size());
  std::transform(kinds.begin(), kinds.end(), own_kinds.begin(), [](int kind) { return static_cast<spfft_kind>(kind); });
  const spfft_descriptor descriptor{.size = sizeof descriptor,
                                    .flags = flags,
                                    .rank = own_axes.size(),
                                    .axes = own_axes.empty() ? nullptr : own_axes.data(),
                                    .batch_rank = own_batch.size(),
                                    .batch = own_batch.empty() ? nullptr : own_batch.data(),
                                    .kinds = own_kinds.empty() ? nullptr : own_kinds.data(),
                                    .threads = threads};
  const std::size_t* const counts = in_counts.empty() ? nullptr : in_counts.data();
  bytes_ = bytes_added_by(
      [&] { plan_.reset(interruptibly([&] { return spfft_create_padded(&descriptor, counts, nullptr); })); });
  if (!plan_) raise_failure_to_create();
  bytes_ += spfft_workspace_size(plan_.get());
}

spfft_status Transform::execute(const char* in, char* out) const {
  std::vector<char> copy;
  if (in != nullptr && in_.overlaps(in, out_, out) && (in != out || in_ != out_)) in = in_.copied(in, copy);
  const spfft_status status = spfft_execute(plan_.get(), in, out);
  if (status == SPFFT_OK && !mirror_.axes.empty() && out_.bytes() != 0) complete_spectrum(mirror_, out_, out);
  return status;
}

nb::object Transform::run(nb::handle in, nb::handle out) const {
  const char* const input = in_.input(in);
  nb::object result = out_.output(out);
  char* const output = Array(result).data();
  const bool watches = watches_ && !in_.overlaps(input, out_, output);
  if (watches) forget_faults();
  check(without_gil_if_long(in_.bytes() + out_.bytes(), [&] { return execute(input, output); }));
  if (watches) raise_any_fault();
  return result;
}

void bind_transform(nb::module_& module) {
  nb::class_<Transform>(module, "Transform")
      .def(nb::init<Layout::Given, Layout::Given, unsigned, const Dimensions&, const Dimensions&,
                    const std::vector<int>&, unsigned, const std::vector<std::size_t>&>())
      .def("__call__", &Transform::run, nb::arg("x"), nb::arg("out").none())
      .def("set_mirror",
           [](Transform& self, const Sizes& axes, bool is_forward) {
             self.set_mirror({axes, is_forward ? Sign::Forward : Sign::Backward});
           })
      .def("watch_for_faults", &Transform::watch_for_faults)
      .def_prop_ro("description", &Transform::description)
      .def_prop_ro("bytes", &Transform::bytes);
}

}  // namespace spfft::python
