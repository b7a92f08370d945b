// What the system says about the processor.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace spfft::os {

// Zero is unknown.
struct CoreKind {
  std::uint32_t midr = 0;
  std::uint32_t apple_family = 0;
  std::array<std::int64_t, 3> cache_bytes{};  // of data, from the first level
};

// The fastest first, whichever core asks. There is at least one.
std::vector<CoreKind> kinds_of_core();

// Whether the system saves AVX-512's registers only once a thread has used them, and so hides them until then.
bool enables_avx512_on_demand();

// Whether every core has AArch64's FCMLA and FCADD.
bool has_fcma();

}  // namespace spfft::os
