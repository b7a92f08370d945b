#include <sys/auxv.h>

#include "jit/os/linux/listings.hpp"

namespace spfft::os {

std::vector<CoreKind> kinds_of_core() {
  std::vector<CoreKind> kinds = listed_cores("");
#ifdef __aarch64__
  // Then /sys is missing or, under an emulator, describes the host. The kernel answers for the register.
  if (kinds[0].midr == 0) {
    constexpr unsigned long kHasCpuid = 1U << 11U;
    std::uint64_t midr = 0;
    if ((getauxval(AT_HWCAP) & kHasCpuid) != 0) __asm__("mrs %0, midr_el1" : "=r"(midr));
    return {{static_cast<std::uint32_t>(midr)}};
  }
#endif
  return kinds;
}

bool enables_avx512_on_demand() { return false; }

bool has_fcma() {
#ifdef __aarch64__
  constexpr unsigned long kHasFcma = 1U << 14U;
  return (getauxval(AT_HWCAP) & kHasFcma) != 0;
#else
  return false;
#endif
}

}  // namespace spfft::os
