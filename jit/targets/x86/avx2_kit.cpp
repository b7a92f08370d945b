#include "jit/os/toolchain.hpp"
#include "jit/targets/x86/kits.hpp"

#if defined(__AVX2__) && defined(SPFFT_VECTOR_TYPES)
#include "jit/preassembled/make_kit.hpp"
#endif

namespace spfft::jit::x86 {

#if defined(__AVX2__) && defined(SPFFT_VECTOR_TYPES)
constinit const std::array<Kit, 2> kAvx2Kits = make_kits<32, 16>();
#else
constinit const std::array<Kit, 2> kAvx2Kits{};
#endif

}  // namespace spfft::jit::x86
