// The way between the caller's arrays and the plans of a tile's rows.
#pragma once

#include "src/jobs/common/range.hpp"

namespace spfft::convolution {

// A row that is dense and lies inside its array is read, or written, where it is. Any other goes through a buffer.
class RowAccess {
 public:
  // The plan takes, or gives, `count` elements. In the array, they are `stride` bytes apart.
  RowAccess(Count count, Count element_bytes, Offset stride)
      : count_(count), element_bytes_(element_bytes), stride_(stride) {}

  [[nodiscard]] Count bytes() const { return count_ * element_bytes_; }
  [[nodiscard]] bool is_dense() const { return stride_ == element_bytes_; }
  // Of a row of which these elements are in the array.
  [[nodiscard]] bool is_direct(Range present) const { return is_dense() && present.count() == count_; }

  // `row` leads to the first that is present. The others become zeros.
  void gather(const std::byte* row, Range present, std::byte* buffer) const;
  void scatter(const std::byte* buffer, Count count, std::byte* row) const;

 private:
  void copy(const std::byte* from, Offset from_stride, std::byte* to, Offset to_stride, Count count) const;

  Count count_;
  Count element_bytes_;
  Offset stride_;
};

}  // namespace spfft::convolution
