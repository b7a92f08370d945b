// The product with a sparse matrix of bands. With a frame in each lane, a band's sum needs no shuffles of its own.
#pragma once

#include "jit/preassembled/vectors.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

template <class V>
[[gnu::flatten]] void add_bands(const BandTerms& terms, Rows frames, std::byte* sums) {
  constexpr Offset kScalar = sizeof(typename V::Scalar);
  auto [run, run_count, band, weights] = terms;
  for (const BinRun* const end = run + run_count; run != end; ++run) {
    const std::byte* const first = frames.data + run->first_bin * kScalar;
    typename V::Vector bins[kRunBins];  // NOLINT(modernize-avoid-c-arrays): std::array's members have external linkage
    SPFFT_UNROLLED for (int bin = 0; bin < kRunBins; bin += V::kChunk) {
      SPFFT_UNROLLED for (int row = 0; row < V::kChunk; ++row) {
        bins[bin + row] = V::load_chunks(
            [&](int chunk) { return first + (chunk * V::kChunk + row) * frames.stride + bin * kScalar; });
      }
      V::transpose_each_chunk(bins + bin);
    }
    for (const std::int32_t* const last = band + run->terms; band != last; ++band, weights += kRunBins * kScalar) {
      auto term = bins[0] * V::scalar_at(weights);
      SPFFT_UNROLLED for (int bin = 1; bin < kRunBins; ++bin) term =
          term + bins[bin] * V::scalar_at(weights + bin * kScalar);
      std::byte* const sum = sums + Offset{*band} * V::kSize;
      V::store(sum, V::operand(sum) + term);
    }
  }
}

}  // namespace
}  // namespace spfft::jit
