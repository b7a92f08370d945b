// The product with a sparse matrix of bands. With a frame in each lane, a band's sum needs no shuffles of its own.
#pragma once

#include "jit/preassembled/vectors.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members have external linkage

// `load_run` fills an array with a vector for each bin of a run.
template <class V>
void add_bands(const BandTerms& terms, std::byte* sums, auto load_run) {
  constexpr Offset kScalar = sizeof(typename V::Scalar);
  auto [run, run_count, band, weights] = terms;
  for (const BinRun* const end = run + run_count; run != end; ++run) {
    typename V::Vector bins[kRunBins];
    load_run(run->first_bin, bins);
    for (const std::int32_t* const last = band + run->terms; band != last; ++band, weights += kRunBins * kScalar) {
      auto term = bins[0] * V::scalar_at(weights);
      SPFFT_UNROLLED for (int bin = 1; bin < kRunBins; ++bin) {
        term = term + bins[bin] * V::scalar_at(weights + bin * kScalar);
      }
      std::byte* const sum = sums + Offset{*band} * V::kSize;
      V::store(sum, V::operand(sum) + term);
    }
  }
}
// NOLINTEND(modernize-avoid-c-arrays)

template <class V>
[[gnu::flatten]] void add_bands_of_rows(const BandTerms& terms, Rows frames, std::byte* sums) {
  add_bands<V>(terms, sums, [=](Count first_bin, typename V::Vector* bins) {
    SPFFT_UNROLLED for (int bin = 0; bin < kRunBins; bin += V::kChunk) {
      const std::byte* const first = frames.data + (first_bin + bin) * Offset{sizeof(typename V::Scalar)};
      SPFFT_UNROLLED for (int row = 0; row < V::kChunk; ++row) {
        bins[bin + row] = V::load_chunks([&](int chunk) { return first + (chunk * V::kChunk + row) * frames.stride; });
      }
      V::transpose_each_chunk(bins + bin);
    }
  });
}

template <class V>
[[gnu::flatten]] void add_bands_of_lanes(const BandTerms& terms, Rows vectors, std::byte* sums) {
  add_bands<V>(terms, sums, [=](Count first_bin, typename V::Vector* bins) {
    SPFFT_UNROLLED for (int bin = 0; bin < kRunBins; ++bin) {
      bins[bin] = V::load(vectors.data + (first_bin + bin) * V::kSize);
    }
  });
}

}  // namespace
}  // namespace spfft::jit
