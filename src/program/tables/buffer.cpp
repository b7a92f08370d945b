#include "src/program/tables/buffer.hpp"

#include <algorithm>

namespace spfft {
namespace {

constexpr Count kLargeBytes = 256 << 10;
constexpr Count kFewestPopulatedBytes = 12 << 10;
constexpr Count kHugePageBytes = 2 << 20;

}  // namespace

AlignedBuffer::AlignedBuffer(Count bytes, Pages pages) : size_(bytes) {
  if (bytes == 0) return;
  if (bytes < (pages == Pages::Recycled ? kHugePageBytes : kLargeBytes)) {
    small_.reset(new std::byte[bytes + jit::kMaxVectorBytes]);
    data_ = aligned_up(small_.get(), jit::kMaxVectorBytes);
    if (pages != Pages::Recycled) std::fill_n(data_, bytes, std::byte{});
    return;
  }
  const Count alignment = bytes < kHugePageBytes || pages == Pages::Ordinary ? kPageBytes : kHugePageBytes;
  large_ = os::map_pages(bytes + alignment);
  data_ = aligned_up(large_.get(), alignment);
  // Only whole huge pages, so that the buffer costs no more memory than its size.
  if (alignment == kHugePageBytes) os::prefer_huge_pages(data_, bytes - bytes % kHugePageBytes);
}

void AlignedBuffer::touch() const {
  // One call costs much less than a fault for each page.
  std::byte* const first_page = aligned_up(data_, kPageBytes);
  if (size_ >= kFewestPopulatedBytes && os::populate(first_page, data_ + size_ - first_page)) return;
  for (Count at = 0; at < size_; at += kPageBytes) *static_cast<volatile std::byte*>(data_ + at) = {};
}

}  // namespace spfft
