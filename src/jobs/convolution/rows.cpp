#include "src/jobs/convolution/rows.hpp"

#include <cstring>

namespace spfft::convolution {
namespace {

// With a size that the compiler knows, each copy is one move.
template <std::size_t kBytes>
void copy_apart(const std::byte* from, Offset from_stride, std::byte* to, Offset to_stride, Count count) {
  const auto move = [=](Count at) { std::memcpy(to + at * to_stride, from + at * from_stride, kBytes); };
  Count at = 0;
  for (; at + 4 <= count; at += 4) {
    move(at);
    move(at + 1);
    move(at + 2);
    move(at + 3);
  }
  for (; at < count; ++at) move(at);
}

}  // namespace

void RowAccess::copy(const std::byte* from, Offset from_stride, std::byte* to, Offset to_stride, Count count) const {
  if (is_dense()) return void(std::memcpy(to, from, static_cast<std::size_t>(count * element_bytes_)));
  (element_bytes_ == 4   ? copy_apart<4>
   : element_bytes_ == 8 ? copy_apart<8>
                         : copy_apart<16>)(from, from_stride, to, to_stride, count);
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
