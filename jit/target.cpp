#include "jit/target.hpp"

#include <stdexcept>

#include "jit/neon/neon.hpp"
#include "jit/x86/x86.hpp"

namespace spfft::jit {

std::string_view isa_name(Isa isa) {
  constexpr std::array<std::string_view, 4> kNames{"portable", "neon", "avx2", "avx512"};
  return kNames[static_cast<std::size_t>(isa)];
}

const Target& target_for(Isa isa) {
  switch (isa) {
    case Isa::Neon: return neon::target();
    case Isa::Avx2: return x86::avx2_target();
    case Isa::Avx512: return x86::avx512_target();
    case Isa::Portable: break;
  }
  throw std::logic_error("the portable engine has no machine code");
}

}  // namespace spfft::jit
