// Moves a few frames between a tile and the caller's array. Where that has a row for each bin, they cover a short piece
// of many rows. That is more streams than a CPU follows, so these loops prefetch the piece for the next frames.
#pragma once

#include "jit/preassembled/vectors.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

constexpr Offset kNextPiece = 2 * kCacheLineBytes - 1;

template <class V>
[[gnu::flatten]] void copy_rows(Rows from, Rows to, Count rows, Count scalars) {
  const Offset whole = scalars / V::kLanes * V::kSize;
  const auto rest = static_cast<int>(scalars % V::kLanes);
  for (Count row = 0; row < rows; ++row) {
    const std::byte* const source = from.data + row * from.stride;
    std::byte* const target = to.data + row * to.stride;
    SPFFT_PREFETCH(target + kNextPiece);
    for (Offset at = 0; at < whole; at += V::kSize) V::store(target + at, V::load(source + at));
    if (rest > 0) V::store_leading(target + whole, V::load_leading(source + whole, rest), rest);
  }
}

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array's members have external linkage
template <class V>
[[gnu::flatten]] void transpose_square(Rows from, Rows to) {
  typename V::Vector square[V::kLanes];
  SPFFT_UNROLLED for (int row = 0; row < V::kLanes; ++row) {
    SPFFT_PREFETCH(from.data + row * from.stride + kNextPiece);
    square[row] = V::load(from.data + row * from.stride);
  }
  V::transpose(square);
  SPFFT_UNROLLED for (int row = 0; row < V::kLanes; ++row) {
    SPFFT_PREFETCH(to.data + row * to.stride + kNextPiece);
    V::store(to.data + row * to.stride, square[row]);
  }
}
// NOLINTEND(modernize-avoid-c-arrays)

// The last square along either side moves back to fit, and so repeats some of the work.
template <class V>
void transpose_rows(Rows from, Rows to, Count rows, Count scalars) {
  constexpr Offset kScalar = sizeof(typename V::Scalar);
  if (rows < V::kLanes || scalars < V::kLanes) {
    if constexpr (V::kSize > 16) return transpose_rows<typename V::Half>(from, to, rows, scalars);
    for (Count row = 0; row < rows; ++row) {
      for (Count at = 0; at < scalars; ++at)
        std::memcpy(to.data + at * to.stride + row * kScalar, from.data + row * from.stride + at * kScalar, kScalar);
    }
    return;
  }
  const auto fitted = [](Count start, Count count) { return start + V::kLanes < count ? start : count - V::kLanes; };
  for (Count across = 0; across < scalars; across += V::kLanes) {
    for (Count down = 0; down < rows; down += V::kLanes) {
      const Count row = fitted(down, rows);
      const Count at = fitted(across, scalars);
      transpose_square<V>({from.data + row * from.stride + at * kScalar, from.stride},
                          {to.data + at * to.stride + row * kScalar, to.stride});
    }
  }
}

}  // namespace
}  // namespace spfft::jit
