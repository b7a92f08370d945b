#pragma once

#include "jit/target.hpp"

namespace spfft::jit::neon {

const Target& target();

enum class ShuffleOp : std::uint8_t { Zip1, Zip2, Uzp1, Uzp2, Trn1, Trn2, Zip1Wide, Zip2Wide, Rev64, Ext, Tbl, Bsl };

std::unique_ptr<Emitter> make_emitter(Precision precision, Listing listing);

}  // namespace spfft::jit::neon
