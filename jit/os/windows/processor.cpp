#include "jit/os/processor.hpp"

#include "jit/os/windows/win32.hpp"

namespace spfft::os {

// The caches of the first core, which on Intel's hybrids is a fast one.
std::vector<CoreKind> kinds_of_core() {
  DWORD bytes = 0;
  GetLogicalProcessorInformation(nullptr, &bytes);
  std::vector<SYSTEM_LOGICAL_PROCESSOR_INFORMATION> parts(bytes / sizeof(SYSTEM_LOGICAL_PROCESSOR_INFORMATION));
  if (GetLogicalProcessorInformation(parts.data(), &bytes) == 0) parts.clear();
  CoreKind kind;
  for (const auto& part : parts) {
    if (part.Relationship == RelationCache && (part.ProcessorMask & 1U) != 0 && part.Cache.Type != CacheInstruction &&
        part.Cache.Level >= 1 && part.Cache.Level <= 3)
      kind.cache_bytes[part.Cache.Level - 1] = part.Cache.Size;
  }
  return {kind};
}

bool enables_avx512_on_demand() { return false; }

bool has_fcma() { return false; }

}  // namespace spfft::os
