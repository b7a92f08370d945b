#include "src/tables/buffer.hpp"

#include <sys/mman.h>

namespace spfft {
namespace {

constexpr Count kLargeBytes = 256 << 10;
constexpr Count kHugePageBytes = 2 << 20;

}  // namespace

AlignedBuffer::AlignedBuffer(Count bytes, Pages pages) : size_(bytes) {
  if (bytes == 0) return;
  if (bytes < kLargeBytes) {
    small_.resize(bytes + jit::kMaxVectorBytes);
    data_ = aligned_up(small_.data(), jit::kMaxVectorBytes);
    return;
  }
  const Count alignment = bytes < kHugePageBytes || pages == Pages::Ordinary ? kPageBytes : kHugePageBytes;
  large_ = jit::map_pages(bytes + alignment);
  data_ = aligned_up(large_.get(), alignment);
#ifdef MADV_HUGEPAGE
  // Only whole huge pages, so that the buffer costs no more memory than its size.
  if (alignment == kHugePageBytes) madvise(data_, bytes - bytes % kHugePageBytes, MADV_HUGEPAGE);
#endif
}

void AlignedBuffer::touch() const {
  for (Count at = 0; large_ && at < size_; at += kPageBytes) *static_cast<volatile std::byte*>(data_ + at) = {};
}

}  // namespace spfft
