#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <new>

namespace testing {

// Where an array lies between its two guard pages.
struct Position {
  bool flush_with_end = false;
  std::size_t offset = 0;  // bytes from the first guard page, otherwise
};

// Bytes between two pages that fault. Unless it is huge and sparse, it starts full of NaNs.
class GuardedArray {
 public:
  static constexpr std::size_t kSparseBytes = std::size_t{1} << 32;

  GuardedArray(std::size_t bytes, Position position)
      : page_(static_cast<std::size_t>(getpagesize())), inside_((bytes + position.offset + page_ - 1) / page_ * page_) {
    void* const mapped =
        mmap(nullptr, inside_ + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    first_ = static_cast<unsigned char*>(mapped) + page_;
    data_ = first_ + (position.flush_with_end ? inside_ - bytes : position.offset);
    protect(PROT_READ | PROT_WRITE);
    if (inside_ < kSparseBytes) std::memset(first_, 0xFF, inside_);
  }
  ~GuardedArray() { munmap(first_ - page_, inside_ + 2 * page_); }
  GuardedArray(const GuardedArray&) = delete;
  GuardedArray& operator=(const GuardedArray&) = delete;

  [[nodiscard]] unsigned char* data() const { return data_; }
  void protect(int protection) const { mprotect(first_, inside_, protection); }
  [[nodiscard]] bool is_all_poison() const {
    return inside_ >= kSparseBytes || (*first_ == 0xFF && std::memcmp(first_, first_ + 1, inside_ - 1) == 0);
  }

 private:
  std::size_t page_;
  std::size_t inside_;
  unsigned char* first_;
  unsigned char* data_;
};

}  // namespace testing
