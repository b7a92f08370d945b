// The list of targets.
#pragma once

#include "jit/ir/target.hpp"

// One line for each target, best first: its enumerator, and the function in its folder that returns it.
#define SPFFT_TARGETS(TARGET)        \
  TARGET(Avx512, avx512_target)      \
  TARGET(Avx2, avx2_target)          \
  TARGET(NeonFcma, neon_fcma_target) \
  TARGET(Neon, neon_target)

namespace spfft::jit {

#define SPFFT_DECLARE_TARGET(isa, function) const Target& function();
SPFFT_TARGETS(SPFFT_DECLARE_TARGET)
#undef SPFFT_DECLARE_TARGET

#define SPFFT_ENUMERATOR(isa, function) isa,
enum class Isa : std::uint8_t { SPFFT_TARGETS(SPFFT_ENUMERATOR) Portable };
#undef SPFFT_ENUMERATOR

#define SPFFT_ENUMERATOR(isa, function) Isa::isa,
inline constexpr std::array kIsas{SPFFT_TARGETS(SPFFT_ENUMERATOR) Isa::Portable};  // best first
#undef SPFFT_ENUMERATOR

// Any but Isa::Portable, which has no machine code.
const Target& target_for(Isa isa);

std::string_view isa_name(Isa isa);
std::string_view family_name(Isa isa);
// The generic ones stand in where the compiler could not make the target's own.
std::span<const Kit* const> kits_for(Isa isa, Precision precision);

// What runs the steps of a plan: code that is generated for them, or loops that were compiled with the library.
enum class BackEnd : std::uint8_t { Generated, Preassembled };

struct Engine {
  Isa isa = Isa::Portable;
  BackEnd back_end = isa == Isa::Portable ? BackEnd::Preassembled : BackEnd::Generated;

  [[nodiscard]] bool generates() const { return back_end == BackEnd::Generated; }
  // Those of pre-assembled loops give only the widest vector.
  [[nodiscard]] Traits traits() const;
};

}  // namespace spfft::jit
