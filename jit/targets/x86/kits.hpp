#pragma once

#include "jit/preassembled/kit.hpp"

namespace spfft::jit::x86 {

// By Precision. In a build for another architecture, or by MSVC, they hold no loops.
extern const std::array<Kit, 2> kAvx2Kits;
extern const std::array<Kit, 2> kAvx512Kits;

}  // namespace spfft::jit::x86
