#include "jit/preassembled/make_kit.hpp"

namespace spfft::jit {

#ifdef SPFFT_X86_64
constinit const std::array<Kit, 2> kGenericKits = make_kits<16, 16>();
#else
constinit const std::array<Kit, 2> kGenericKits = make_kits<16, 32>();
#endif

}  // namespace spfft::jit
