#include "src/interfaces/python/layout.hpp"

#include <algorithm>
#include <functional>

#include "src/interfaces/python/results.hpp"

namespace spfft::python {
namespace {

constexpr const char* kOtherLayout = "an array's type, shape or strides are not those of the plan";

}  // namespace

Layout::Layout(Given given)
    : type_(std::get<0>(given)),
      shape_(std::move(std::get<1>(given))),
      strides_(std::move(std::get<2>(given))),
      bytes_(type_ == NPY_FLOAT     ? 4U
             : type_ == NPY_CDOUBLE ? 16U
                                    : 8U) {
  std::size_t dense_bytes = bytes_;
  for (std::size_t axis = 0; axis < shape_.size(); ++axis) {
    dense_bytes *= static_cast<std::size_t>(shape_[axis]);
    const auto reach = static_cast<std::size_t>((shape_[axis] - 1) * std::abs(strides_[axis]));
    before_ += strides_[axis] < 0 ? reach : 0;
    bytes_ += reach;
  }
  if (std::count(shape_.begin(), shape_.end(), 0) > 0) before_ = bytes_ = 0;
  is_gapless_ = before_ == 0 && bytes_ == dense_bytes;
}

bool Layout::describes(const Array& array) const {
  if (array.type() != type_ || !array.is_native() ||
      !std::equal(shape_.begin(), shape_.end(), array.shape().begin(), array.shape().end()))
    return false;
  for (std::size_t axis = 0; axis < shape_.size(); ++axis) {
    if (shape_[axis] > 1 && strides_[axis] != array.strides()[axis]) return bytes_ == 0;
  }
  return true;
}

const char* Layout::input(nb::handle array) const {
  if (!describes(Array(array))) throw nb::value_error(kOtherLayout);
  return Array(array).data();
}

nb::object Layout::output(nb::handle array_or_none) const {
  if (array_or_none.is_none() && !is_gapless_) throw nb::value_error(kOtherLayout);
  nb::object result = array_or_none.is_none() ? new_result(type_, shape_, strides_, bytes_) : nb::borrow(array_or_none);
  if (!describes(Array(result)) || !Array(result).is_writable()) throw nb::value_error(kOtherLayout);
  return result;
}

bool Layout::overlaps(const char* data, const Layout& other, const char* others_data) const {
  const char* const lowest = data - before_;
  const char* const others_lowest = others_data - other.before_;
  return bytes_ != 0 && std::less()(lowest, others_lowest + other.bytes_) &&
         std::less()(others_lowest, lowest + bytes_);
}

const char* Layout::copied(const char* data, std::vector<char>& copy) const {
  copy.assign(data - before_, data - before_ + bytes_);
  return copy.data() + before_;
}

}  // namespace spfft::python
