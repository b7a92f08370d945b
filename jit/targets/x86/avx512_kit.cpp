#include "jit/os/toolchain.hpp"
#include "jit/targets/x86/kits.hpp"

#if defined(__AVX512F__) && defined(SPFFT_VECTOR_TYPES)
#include <immintrin.h>

#include "jit/preassembled/make_kit.hpp"

namespace spfft::jit {
namespace {

template <>
struct Masked<float, 64> {
  static __m512 load(const void* address, unsigned lanes) {
    return _mm512_maskz_loadu_ps(static_cast<__mmask16>(lanes), address);
  }
  static void store(void* address, __m512 vector, unsigned lanes) {
    _mm512_mask_storeu_ps(address, static_cast<__mmask16>(lanes), vector);
  }
};

template <>
struct Masked<double, 64> {
  static __m512d load(const void* address, unsigned lanes) {
    return _mm512_maskz_loadu_pd(static_cast<__mmask8>(lanes), address);
  }
  static void store(void* address, __m512d vector, unsigned lanes) {
    _mm512_mask_storeu_pd(address, static_cast<__mmask8>(lanes), vector);
  }
};

template <>
struct Inserting<64> {
  static __m512 load(auto address_of) {
    const auto chunk = [&](int number) { return _mm_loadu_ps(reinterpret_cast<const float*>(address_of(number))); };
    __m512 vector = _mm512_maskz_broadcast_f32x4(0xFFFF, chunk(0));
    vector = _mm512_insertf32x4(vector, chunk(1), 1);
    vector = _mm512_insertf32x4(vector, chunk(2), 2);
    return _mm512_insertf32x4(vector, chunk(3), 3);
  }
};

}  // namespace

constinit const std::array<Kit, 2> x86::kAvx512Kits = make_kits<64, 32>();

}  // namespace spfft::jit
#else
constinit const std::array<spfft::jit::Kit, 2> spfft::jit::x86::kAvx512Kits{};
#endif
