// The usual way to executable memory, where the system allows it.
#pragma once

#include <sys/mman.h>

#include <cstring>
#include <span>

#include "jit/os/pages.hpp"

namespace spfft::os {

// A copy of the code that is written first and made executable afterwards. Nothing, with the cause in errno, if the
// host refuses.
inline Mapping executable_copy(std::span<const std::byte> code) {
  Mapping mapping = map_pages(code.size());
  std::memcpy(mapping.get(), code.data(), code.size());
  if (mprotect(mapping.get(), code.size(), PROT_READ | PROT_EXEC) != 0) return {};
  return mapping;
}

}  // namespace spfft::os
