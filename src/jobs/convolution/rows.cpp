#include "src/jobs/convolution/rows.hpp"

#include <cstring>

namespace spfft::convolution {

void RowAccess::copy(const std::byte* from, Offset from_stride, std::byte* to, Offset to_stride, Count count) const {
  if (is_dense()) return void(std::memcpy(to, from, static_cast<std::size_t>(count * element_bytes_)));
  // With a size that the compiler knows, each copy is one move.
  const auto each = [&]<std::size_t kBytes>(std::integral_constant<std::size_t, kBytes> /*size*/) {
    for (Count at = 0; at < count; ++at) std::memcpy(to + at * to_stride, from + at * from_stride, kBytes);
  };
  if (element_bytes_ == 4) return each(std::integral_constant<std::size_t, 4>{});
  if (element_bytes_ == 8) return each(std::integral_constant<std::size_t, 8>{});
  each(std::integral_constant<std::size_t, 16>{});
}

void RowAccess::gather(const std::byte* row, Range present, std::byte* buffer) const {
  std::fill_n(buffer, present.first * element_bytes_, std::byte{});
  copy(row, stride_, buffer + present.first * element_bytes_, element_bytes_, present.count());
  std::fill(buffer + present.end * element_bytes_, buffer + bytes(), std::byte{});
}

void RowAccess::scatter(const std::byte* buffer, Count count, std::byte* row) const {
  copy(buffer, element_bytes_, row, stride_, count);
}

}  // namespace spfft::convolution
