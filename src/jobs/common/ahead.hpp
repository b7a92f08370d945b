// Prefetching along a job's input, or along its results.
#pragma once

#include "jit/os/toolchain.hpp"
#include "src/jobs/common/range.hpp"

namespace spfft {

// Memory that a later frame or row will need. It may lie beyond the arrays, so it is a number and no pointer.
enum class Ahead : std::uintptr_t {};

inline Ahead ahead_of(const std::byte* data, Count steps, Offset stride) {
  return Ahead{reinterpret_cast<std::uintptr_t>(data) +
               static_cast<std::uintptr_t>(steps) * static_cast<std::uintptr_t>(stride)};
}

inline void* address_of(Ahead ahead, Offset bytes = 0) {
  const std::uintptr_t address = static_cast<std::uintptr_t>(ahead) + static_cast<std::uintptr_t>(bytes);
  return reinterpret_cast<void*>(address);  // NOLINT(performance-no-int-to-ptr)
}

// Beyond a page or so, a burst would stall. Its first lines start the CPU's own prefetcher.
inline void prefetch(Ahead ahead, Range bytes) {
  constexpr Count kMostBytes = 2 << 10;
  for (Offset at = bytes.first; at < std::min(bytes.end, bytes.first + kMostBytes); at += jit::kCacheLineBytes)
    SPFFT_PREFETCH(address_of(ahead, at));
}

}  // namespace spfft
