#include "src/interfaces/python/transform.hpp"

#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstring>

#include "src/interfaces/python/interruptible.hpp"
#include "src/interfaces/python/library.hpp"
#include "src/interfaces/python/results.hpp"

namespace spfft::python {
namespace {

std::vector<spfft_dimension> dimensions_of(const Dimensions& given) {
  std::vector<spfft_dimension> dimensions;
  dimensions.reserve(given.size());
  for (const auto& [n, in_stride, out_stride] : given) dimensions.push_back({n, in_stride, out_stride});
  return dimensions;
}

std::size_t live_bytes() {
  spfft_cache_statistics statistics{.size = sizeof statistics};
  spfft_cache_read(&statistics);
  return statistics.live_bytes;
}

bool has_layout(const Array& array, const Layout& layout) {
  const auto& [type, shape, strides] = layout;
  if (array.type() != type || !array.is_native() ||
      !std::equal(shape.begin(), shape.end(), array.shape().begin(), array.shape().end()))
    return false;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] > 1 && strides[axis] != array.strides()[axis]) return std::count(shape.begin(), shape.end(), 0) > 0;
  }
  return true;
}

// Of all that the array covers.
spfft_extent bytes_of(const Layout& layout) {
  const auto& [type, shape, strides] = layout;
  spfft_extent extent{0, type == NPY_FLOAT ? 4U : type == NPY_CDOUBLE ? 16U : 8U};
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] == 0) return {};
    const auto reach = static_cast<std::size_t>((shape[axis] - 1) * std::abs(strides[axis]));
    extent.before += strides[axis] < 0 ? reach : 0;
    extent.scalars += reach;
  }
  return extent;
}

}  // namespace

Transform::Transform(Layout in, Layout out, unsigned flags, const Dimensions& axes, const Dimensions& batch,
                     const std::vector<int>& kinds, unsigned threads)
    : in_(std::move(in)), out_(std::move(out)), read_(bytes_of(in_)), written_(bytes_of(out_)) {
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
  const std::size_t before = live_bytes();
  plan_.reset(interruptibly([&] { return spfft_create_from(&descriptor); }));
  if (!plan_) raise_failure_to_create();
  bytes_ = std::max(live_bytes(), before) - before + spfft_workspace_size(plan_.get());
}

spfft_status Transform::execute(const Array& in, const Array& out) const {
  const char* const lowest = in.data() - read_.before;
  const char* const lowest_written = out.data() - written_.before;
  const bool overlaps =
      std::less()(lowest, lowest_written + written_.scalars) && std::less()(lowest_written, lowest + read_.scalars);
  std::vector<char> copy;
  if (overlaps && (in.data() != out.data() || in_ != out_)) copy.assign(lowest, lowest + read_.scalars);
  const spfft_status status =
      spfft_execute(plan_.get(), copy.empty() ? in.data() : copy.data() + read_.before, out.data());
  if (status == SPFFT_OK && !mirror_.axes.empty() && written_.scalars != 0) complete_spectrum(mirror_, out);
  return status;
}

nb::object Transform::run(nb::handle in, nb::handle out) const {
  const auto& [type, shape, strides] = out_;
  nb::object result = out.is_none() ? new_result(type, shape, written_.scalars) : nb::borrow(out);
  const Array input(in);
  const Array output(result);
  if (!has_layout(input, in_) || !has_layout(output, out_) || !output.is_writable())
    throw nb::value_error("an array's type, shape or strides are not those of the plan");
  const auto work = [&] { return execute(input, output); };
  check(without_gil_if_long(read_.scalars + written_.scalars, work));
  return result;
}

void bind_transform(nb::module_& module) {
  nb::class_<Transform>(module, "Transform")
      .def(
          nb::init<Layout, Layout, unsigned, const Dimensions&, const Dimensions&, const std::vector<int>&, unsigned>())
      .def("__call__", &Transform::run, nb::arg("x"), nb::arg("out").none())
      .def("set_mirror",
           [](Transform& self, const Sizes& axes, bool is_forward) {
             self.set_mirror({axes, is_forward ? Sign::Forward : Sign::Backward});
           })
      .def_prop_ro("description", &Transform::description)
      .def_prop_ro("bytes", &Transform::bytes);
}

}  // namespace spfft::python
