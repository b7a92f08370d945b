#include "jit/targets/targets.hpp"

#include "jit/preassembled/kit.hpp"

namespace spfft::jit {

const Target& target_for(Isa isa) {
#define SPFFT_FUNCTION(isa, function) function,
  constexpr std::array kTargets{SPFFT_TARGETS(SPFFT_FUNCTION)};
#undef SPFFT_FUNCTION
  expect(isa != Isa::Portable, "the portable engine has no machine code");
  return kTargets[static_cast<std::size_t>(isa)]();
}

std::string_view isa_name(Isa isa) { return isa == Isa::Portable ? "portable" : target_for(isa).name(); }

std::string_view family_name(Isa isa) { return isa == Isa::Portable ? isa_name(isa) : target_for(isa).family(); }

Traits Engine::traits() const {
  return generates() ? target_for(isa).traits() : Traits{kits_for(isa, Precision::Single).front()->vector_bytes()};
}

std::span<const Kit* const> kits_for(Isa isa, Precision precision) {
  const std::span<const Kit* const> own =
      isa == Isa::Portable ? generic_kits(precision) : target_for(isa).kits(precision);
  return own.front()->lanes != 0 ? own : generic_kits(precision);
}

}  // namespace spfft::jit
