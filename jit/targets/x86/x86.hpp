#pragma once

#include "jit/ir/target.hpp"

namespace spfft::jit::x86 {

enum class ShuffleOp : std::uint8_t {
  Shufps,
  Unpcklps,
  Unpckhps,
  Blendps,
  Perm2f128,
  Shuff32x4,
  Permpd,
  Permilps,
  Permps,
  Permt2ps
};

std::unique_ptr<Emitter> make_emitter(Precision precision, Listing listing);

}  // namespace spfft::jit::x86
