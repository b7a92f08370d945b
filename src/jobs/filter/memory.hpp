// A filter's memory, which is copied with it.
#pragma once

#include <cstring>

#include "src/program/tables/buffer.hpp"

namespace spfft::filter {

// Zeros that start on a cache line. Large ones take no memory until they are claimed.
class Memory {
 public:
  Memory() = default;
  explicit Memory(Count bytes) : buffer_(bytes) {}
  Memory(const Memory& other) : buffer_(other.size()), is_claimed_(other.is_claimed_) {
    if (is_claimed_ && size() != 0) std::memcpy(data(), other.data(), static_cast<std::size_t>(size()));
  }
  Memory(Memory&&) = default;
  Memory& operator=(const Memory&) = delete;
  Memory& operator=(Memory&&) = default;
  ~Memory() = default;

  // With all its pages, so that no run waits for one.
  static Memory resident(Count bytes) {
    Memory memory(bytes);
    memory.touch();
    memory.claim();
    return memory;
  }

  [[nodiscard]] std::byte* data() const { return buffer_.data(); }
  [[nodiscard]] Count size() const { return buffer_.size(); }
  [[nodiscard]] bool is_claimed() const { return is_claimed_; }
  void touch() const { buffer_.touch(); }
  void claim() { is_claimed_ = true; }

 private:
  AlignedBuffer buffer_;
  bool is_claimed_ = false;
};

inline void copy_bytes(std::byte* to, const std::byte* from, Count bytes) {
  std::memcpy(to, from, static_cast<std::size_t>(bytes));
}

inline void clear_bytes(std::byte* to, Count bytes) { std::memset(to, 0, static_cast<std::size_t>(bytes)); }

// With room for a loop that moves whole vectors.
constexpr Count with_spare_vector(Count bytes) {
  return jit::round_up(bytes, jit::kMaxVectorBytes) + jit::kMaxVectorBytes;
}

}  // namespace spfft::filter
