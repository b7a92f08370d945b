// The designs of cores that we can tell apart, and how they are related.
#pragma once

#include <cstdint>
#include <string_view>

namespace spfft::jit {

// Cores whose pipes are laid out alike. Arm's narrow cores have two vector pipes, and the wide ones four or more.
enum class Lineage : std::uint8_t { Unknown, Amd, Intel, NarrowArm, WideArm };

struct Microarchitecture {
  std::string_view name{};  // empty for a core that is not listed, which counts as the latest of its lineage
  Lineage lineage = Lineage::Unknown;
  int year = 3000;
};

// From the signature in CPUID's first leaf, or from the MIDR.
Microarchitecture amd_core(unsigned signature);
Microarchitecture intel_core(unsigned signature);
Microarchitecture arm_core(unsigned midr);

Microarchitecture core_named(std::string_view name);

}  // namespace spfft::jit
