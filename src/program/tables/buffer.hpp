#pragma once

#include <memory>

#include "jit/os/pages.hpp"
#include "src/problem/problem.hpp"

namespace spfft {

constexpr Count kPageBytes = 4096;

// Zeroed, but for the last.
enum class Pages : std::uint8_t {
  HugeIfLarge,
  Ordinary,
  // From the heap unless they are many: memory that comes and goes then takes no page faults.
  Recycled
};

// Memory that starts on a cache line.
class AlignedBuffer {
 public:
  AlignedBuffer() = default;
  explicit AlignedBuffer(Count bytes, Pages pages = Pages::HugeIfLarge);

  [[nodiscard]] std::byte* data() const { return data_; }
  [[nodiscard]] Count size() const { return size_; }
  // Gives every page memory of its own now, rather than at its first use. It may write zeros.
  void touch() const;

 private:
  std::unique_ptr<std::byte[]> small_;  // NOLINT(modernize-avoid-c-arrays)
  os::Mapping large_;
  std::byte* data_ = nullptr;
  Count size_ = 0;
};

inline std::byte* aligned_up(void* address, Count unit) {
  const auto past = static_cast<Count>(reinterpret_cast<std::uintptr_t>(address) % static_cast<std::uintptr_t>(unit));
  return static_cast<std::byte*>(address) + (past == 0 ? 0 : unit - past);
}

}  // namespace spfft
