#include "jit/host/microarchitecture.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>

namespace spfft::jit {
namespace {

constexpr std::array<Microarchitecture, 14> kCores{{{"zen2", Lineage::Amd, 2019},
                                                    {"zen3", Lineage::Amd, 2020},
                                                    {"zen4", Lineage::Amd, 2022},
                                                    {"zen5", Lineage::Amd, 2024},
                                                    {"haswell", Lineage::Intel, 2013},
                                                    {"skylake", Lineage::Intel, 2015},
                                                    {"icelake", Lineage::Intel, 2019},
                                                    {"golden-cove", Lineage::Intel, 2021},
                                                    {"cortex-a72", Lineage::NarrowArm, 2015},
                                                    {"neoverse-n1", Lineage::NarrowArm, 2019},
                                                    {"neoverse-n2", Lineage::NarrowArm, 2021},
                                                    {"apple-m", Lineage::WideArm, 2020},
                                                    {"neoverse-v1", Lineage::WideArm, 2021},
                                                    {"neoverse-v2", Lineage::WideArm, 2022}}};

bool is_among(unsigned value, std::initializer_list<unsigned> values) {
  return std::find(values.begin(), values.end(), value) != values.end();
}

unsigned family_of(unsigned signature) { return ((signature >> 8U) & 0xFU) + ((signature >> 20U) & 0xFFU); }
unsigned model_of(unsigned signature) { return ((signature >> 4U) & 0xFU) | ((signature >> 12U) & 0xF0U); }

}  // namespace

Microarchitecture core_named(std::string_view name) {
  const auto core =
      std::find_if(kCores.begin(), kCores.end(), [&](const Microarchitecture& known) { return known.name == name; });
  return core == kCores.end() ? Microarchitecture{} : *core;
}

Microarchitecture amd_core(unsigned signature) {
  const unsigned family = family_of(signature);
  if (family < 0x19) return core_named("zen2");
  if (family == 0x19) return core_named(is_among(model_of(signature) >> 4U, {1, 6, 7, 8, 9, 0xA}) ? "zen4" : "zen3");
  return family == 0x1A ? core_named("zen5") : Microarchitecture{.lineage = Lineage::Amd};
}

Microarchitecture intel_core(unsigned signature) {
  const unsigned model = family_of(signature) == 6 ? model_of(signature) : 0;
  if (is_among(model, {0x3C, 0x3D, 0x3F, 0x45, 0x46, 0x47, 0x4F, 0x56})) return core_named("haswell");
  if (is_among(model, {0x4E, 0x55, 0x5E, 0x8E, 0x9E, 0xA5, 0xA6})) return core_named("skylake");
  if (is_among(model, {0x6A, 0x6C, 0x7D, 0x7E, 0x8C, 0x8D, 0xA7})) return core_named("icelake");
  if (is_among(model, {0x8F, 0x97, 0x9A, 0xB7, 0xBA, 0xBF, 0xCF})) return core_named("golden-cove");
  return {.lineage = Lineage::Intel};
}

Microarchitecture arm_core(unsigned midr) {
  const unsigned maker = midr >> 24U;
  const unsigned part = maker << 12U | ((midr >> 4U) & 0xFFFU);
  if (maker == 0x61) return core_named("apple-m");
  // Each Neoverse core is listed with the Cortex that it shares its design with.
  if (is_among(part, {0x41D07, 0x41D08})) return core_named("cortex-a72");
  if (is_among(part, {0x41D0B, 0x41D0C})) return core_named("neoverse-n1");
  if (is_among(part, {0x41D47, 0x41D49})) return core_named("neoverse-n2");
  if (is_among(part, {0x41D40, 0x41D44})) return core_named("neoverse-v1");
  if (is_among(part, {0x41D4E, 0x41D4F})) return core_named("neoverse-v2");
  // Cortex-X2, X4 and X925, Neoverse V3, and Qualcomm's Oryon.
  const bool wide = is_among(part, {0x41D48, 0x41D82, 0x41D85, 0x41D84, 0x51001});
  return {.lineage = wide ? Lineage::WideArm : Lineage::NarrowArm};
}

}  // namespace spfft::jit
