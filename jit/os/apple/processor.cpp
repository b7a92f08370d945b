#include "jit/os/processor.hpp"

#include <sys/sysctl.h>

namespace spfft::os {
namespace {

// 0 if there is none. A number of 32 bits fills the low half.
std::int64_t system_number(const char* name) {
  std::int64_t number = 0;
  std::size_t bytes = sizeof number;
  return sysctlbyname(name, &number, &bytes, nullptr, 0) == 0 ? number : 0;
}

}  // namespace

std::vector<CoreKind> kinds_of_core() {
  // Level 0 has the fastest cores. The plain names, which are all that macOS 11 has, describe the slowest.
  const auto either = [](const char* fastest, const char* plain) {
    const std::int64_t number = system_number(fastest);
    return number != 0 ? number : system_number(plain);
  };
  return {{.apple_family = static_cast<std::uint32_t>(system_number("hw.cpufamily")),
           .cache_bytes = {either("hw.perflevel0.l1dcachesize", "hw.l1dcachesize"),
                           either("hw.perflevel0.l2cachesize", "hw.l2cachesize"),
                           either("hw.perflevel0.l3cachesize", "hw.l3cachesize")}}};
}

bool enables_avx512_on_demand() { return system_number("hw.optional.avx512f") != 0; }

// The second name is that of macOS 11.
bool has_fcma() {
  return system_number("hw.optional.arm.FEAT_FCMA") != 0 || system_number("hw.optional.armv8_3_compnum") != 0;
}

}  // namespace spfft::os
