// filter_kit.hpp says what each does.
#pragma once

#include "jit/preassembled/vectors.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members have external linkage
template <class V>
struct FilterLoops {
  using Scalar = typename V::Scalar;
  using Vector = typename V::Vector;
  static constexpr Offset kChunk = kChunkVectors * V::kSize;

  // The four products of parts are summed apart, and combined once.
  [[gnu::flatten]] static void multiply(const Spectra& given, Count first_chunk, Count chunks) {
    const Spectra spectra = given;
    const Offset row = spectra.partitions * kChunk;
    for (Count chunk = first_chunk; chunk < first_chunk + chunks; ++chunk) {
      std::byte* const bins = spectra.bins + chunk * kChunk;
      std::byte* const ring = spectra.ring + chunk * row;
      std::byte* const newest = ring + spectra.slot * kChunk;
      const std::byte* gains = spectra.gains + chunk * row;
      Vector alike[kChunkVectors];
      Vector crossed[kChunkVectors];
      SPFFT_UNROLLED for (int at = 0; at < kChunkVectors; ++at) {
        const Vector x = V::load(bins + at * V::kSize);
        const Vector gain = V::load(gains + at * V::kSize);
        V::store(newest + at * V::kSize, x);
        alike[at] = x * gain;
        crossed[at] = x * V::swapped(gain);
      }
      const auto add_products = [&](const std::byte* block, const std::byte* end) {
        for (; block != end; block += kChunk) {
          gains += kChunk;
          SPFFT_UNROLLED for (int at = 0; at < kChunkVectors; ++at) {
            const Vector x = V::load(block + at * V::kSize);
            const Vector gain = V::load(gains + at * V::kSize);
            alike[at] = alike[at] + x * gain;
            crossed[at] = crossed[at] + x * V::swapped(gain);
          }
        }
      };
      add_products(newest + kChunk, ring + row);
      add_products(ring, newest);
      if (chunk == 0) V::store(spectra.first_parts, alike[0]);
      SPFFT_UNROLLED for (int at = 0; at < kChunkVectors; ++at) {
        const Vector own = V::shuffle(alike[at], crossed[at], [](int lane) { return lane + lane % 2 * V::kLanes; });
        const Vector other =
            V::shuffle(alike[at], crossed[at], [](int lane) { return (lane ^ 1) + lane % 2 * V::kLanes; });
        V::store(bins + at * V::kSize, own + other * V::alternating(-1, 1));
      }
    }
  }

  // So many vectors of results, each as `kSums` sums that take the taps in turn.
  template <int kParts, int kVectors, int kSums>
  static void direct_vectors(const DirectFilter& filter, const std::byte* in, std::byte* out) {
    constexpr Offset kSample = kParts * sizeof(Scalar);
    Vector sums[kVectors][kParts][kSums] = {};
    const auto add_tap = [&](Count tap, int sum) {
      SPFFT_UNROLLED for (int part = 0; part < kParts; ++part) {
        Scalar weight = 0;
        std::memcpy(&weight, filter.taps + tap * kSample + part * sizeof weight, sizeof weight);
        SPFFT_UNROLLED for (int at = 0; at < kVectors; ++at) sums[at][part][sum] =
            sums[at][part][sum] + V::operand(in - tap * kSample + at * V::kSize) * weight;
      }
    };
    Count tap = 0;
    for (; tap + kSums <= filter.count; tap += kSums) {
      SPFFT_UNROLLED for (int sum = 0; sum < kSums; ++sum) add_tap(tap + sum, sum);
    }
    for (; tap < filter.count; ++tap) add_tap(tap, 0);
    SPFFT_UNROLLED for (int at = 0; at < kVectors; ++at) {
      SPFFT_UNROLLED for (int part = 0; part < kParts; ++part) {
        SPFFT_UNROLLED for (int sum = 1; sum < kSums; ++sum) sums[at][part][0] =
            sums[at][part][0] + sums[at][part][sum];
      }
      if constexpr (kParts == 2) sums[at][0][0] = sums[at][0][0] + V::swapped(sums[at][1][0]) * V::alternating(-1, 1);
      V::store(out + at * V::kSize, sums[at][0][0]);
    }
  }

  template <int kParts>
  [[gnu::flatten]] static void direct(const DirectFilter& given, const std::byte* in, std::byte* out, Count bytes) {
    constexpr int kVectors = kDirectVectors / kParts;
    const DirectFilter filter = given;
    Offset at = 0;
    for (; at + kVectors * V::kSize <= bytes; at += kVectors * V::kSize)
      direct_vectors<kParts, kVectors, 1>(filter, in + at, out + at);
    for (; at < bytes; at += V::kSize) direct_vectors<kParts, 1, kVectors>(filter, in + at, out + at);
  }

  // Calls `visit(Width{}, bytes, offset)` for whole vectors, and then for single scalars.
  template <class Visit>
  static void for_all(Count bytes, Visit visit) {
    Offset at = 0;
    for (; at + V::kSize <= bytes; at += V::kSize) visit(V{}, std::integral_constant<int, V::kSize>{}, at);
    for (; at < bytes; at += sizeof(Scalar))
      visit(typename V::Narrowest{}, std::integral_constant<int, sizeof(Scalar)>{}, at);
  }

  [[gnu::flatten]] static void accumulate(const std::byte* more, std::byte* pending, Count bytes) {
    for_all(bytes, [&]<class W>(W /*width*/, auto moved, Offset at) {
      W::template store<moved>(pending + at,
                               W::template load<moved>(more + at) + W::template load<moved>(pending + at));
    });
  }

  [[gnu::flatten]] static void drain(const std::byte* more, std::byte* pending, std::byte* out, Count bytes) {
    for_all(bytes, [&]<class W>(W /*width*/, auto moved, Offset at) {
      W::template store<moved>(out + at, W::template load<moved>(more + at) + W::template load<moved>(pending + at));
      W::template store<moved>(pending + at, typename W::Vector{});
    });
  }

  static constexpr FilterKit kit() { return {multiply, {direct<1>, direct<2>}, accumulate, drain}; }
};
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace
}  // namespace spfft::jit
