// Removes a frame's mean, with an error that is small beside what is left.
#pragma once

#include "jit/preassembled/vectors.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members have external linkage
template <class V, int kParts>
struct MeanLoops {
  using Scalar = typename V::Scalar;
  using Vector = typename V::Vector;
  static constexpr Offset kScalar = sizeof(Scalar);
  static constexpr int kChains = 4;
  static constexpr Count kBlock = Count{16} * kChains * V::kLanes;  // so that no chain of additions is long

  // Each lane gets the sum of those that hold the same part.
  template <int kDistance = V::kLanes / 2>
  static Vector across_lanes(Vector x) {
    if constexpr (kDistance < kParts) {
      return x;
    } else {
      return across_lanes<kDistance / 2>(x + V::shuffle(x, x, [](int lane) { return lane ^ kDistance; }));
    }
  }

  struct Totals {
    Vector all{};
    Vector sizes{};  // of only a quarter of the samples, which is cheaper and will do
  };

  static Totals totals_of_block(const std::byte* from, Count scalars) {
    Vector chains[kChains] = {};
    Vector sizes{};
    Count at = 0;
    for (; at + kChains * V::kLanes <= scalars; at += kChains * V::kLanes) {
      SPFFT_UNROLLED for (int chain = 0; chain < kChains; ++chain) {
        const Vector x = V::operand(from + at * kScalar + chain * V::kSize);
        chains[chain] = chains[chain] + x;
        if (chain == 0) sizes = sizes + size_of(x);
      }
    }
    for (; at + V::kLanes <= scalars; at += V::kLanes) chains[0] = chains[0] + V::operand(from + at * kScalar);
    if (at < scalars) chains[1] = chains[1] + V::load_leading(from + at * kScalar, static_cast<int>(scalars - at));
    return {(chains[0] + chains[1]) + (chains[2] + chains[3]), sizes};
  }

  static Vector size_of(Vector x) {
    return V::with_bits(x, [](auto bits) { return bits & (~typename V::Bits{0} >> 1U); });
  }

  // Returns whether the mean was a large part of the samples' size, so that its own rounding matters.
  static bool subtract(const std::byte* from, std::byte* to, Count scalars) {
    const Scalar share = kParts / static_cast<Scalar>(scalars);
    Totals totals = totals_of_block(from, scalars < kBlock ? scalars : kBlock);
    Vector excess{};
    for (Count at = kBlock; at < scalars; at += kBlock) {
      const Totals block = totals_of_block(from + at * kScalar, scalars - at < kBlock ? scalars - at : kBlock);
      const Vector term = block.all - excess;
      const Vector sum = totals.all + term;
      excess = (sum - totals.all) - term;
      totals = {sum, totals.sizes + block.sizes};
    }
    const Vector sum = across_lanes(totals.all);
    const Vector mean = sum * share;
    Count at = 0;
    _Pragma("GCC unroll 4") for (; at + V::kLanes <= scalars; at += V::kLanes) {
      V::store(to + at * kScalar, V::operand(from + at * kScalar) - mean);
    }
    if (at < scalars)
      V::store(to + at * kScalar, V::load_leading(from + at * kScalar, static_cast<int>(scalars - at)) - mean);
    const Vector margin = size_of(sum) - across_lanes(totals.sizes);
    return margin[0] > 0 || margin[kParts - 1] > 0;
  }

  [[gnu::flatten]] static void remove(const std::byte* from, std::byte* to, Count scalars) {
    for (int round = 0; round < 2 && subtract(from, to, scalars); ++round) from = to;
  }
};
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace
}  // namespace spfft::jit
