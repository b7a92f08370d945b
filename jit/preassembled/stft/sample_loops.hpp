// From stored samples of any type and stride to what a plan takes.
#pragma once

#include "jit/preassembled/vectors.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// `shifted` takes the offset from a scalar or a vector.
template <class V, class Stored>
void read_shifted(const StoredSamples& from, std::byte* to, Count count, auto shifted) {
  using Scalar = typename V::Scalar;
  constexpr Offset kStored = sizeof(Stored);
  constexpr Offset kOwn = sizeof(Scalar);
  const auto [data, stride, parts, offset] = from;
  const auto vector_at = [data = data](Count at) { return V::template converted<Stored>(data + at * kStored); };
  Count done = 0;  // scalars
  if (stride == parts * kStored) {
    _Pragma("GCC unroll 4") for (const Count end = count * parts - V::kLanes; done <= end; done += V::kLanes) {
      V::store(to + done * kOwn, shifted(vector_at(done)));
    }
  } else if (parts == 1 && stride == 2 * kStored && (std::is_integral_v<Stored> || std::is_same_v<Stored, Scalar>)) {
    // Stereo. Converting the other channel too can raise no flag here, and the loop stops short of its last sample.
    for (; done + V::kLanes < count; done += V::kLanes)
      V::store(to + done * kOwn, shifted(V::template unzip<0>(vector_at(2 * done), vector_at(2 * done + V::kLanes))));
  }
  const auto move = [&](const std::byte* part) {
    Stored stored = 0;
    std::memcpy(&stored, part, sizeof stored);
    const Scalar value = shifted(static_cast<Scalar>(stored));
    std::memcpy(to + done++ * kOwn, &value, sizeof value);
  };
  for (Count sample = parts == 1 ? done : done / 2; sample < count; ++sample) {
    move(data + sample * stride);
    if (parts == 2) move(data + sample * stride + kStored);
  }
}

template <class V, class Stored>
[[gnu::flatten]] void read_samples(const StoredSamples& from, std::byte* to, Count count) {
  using Scalar = typename V::Scalar;
  if (from.offset == 0) return read_shifted<V, Stored>(from, to, count, [](auto x) { return x; });
  read_shifted<V, Stored>(from, to, count, [offset = static_cast<Scalar>(from.offset)](auto x) {
    if constexpr (std::is_same_v<decltype(x), Scalar>) {
      return x - offset;
    } else {
      return x - V::all(offset);
    }
  });
}

// Only the first hop needs a transposition. A later point is the one a hop before it, moved down a lane, with one new
// sample.
template <class V>
[[gnu::flatten]] void spread_frames(const std::byte* samples, Count hop, Count length, std::byte* points) {
  constexpr Offset kScalar = sizeof(typename V::Scalar);
  Count point = 0;
  for (; point < hop; point += V::kLanes) {
    if (point + V::kLanes > length) point = length - V::kLanes;
    typename V::Vector
        square[V::kLanes];  // NOLINT(modernize-avoid-c-arrays): std::array's members have external linkage
    SPFFT_UNROLLED for (int lane = 0; lane < V::kLanes; ++lane) {
      square[lane] = V::load(samples + (lane * hop + point) * kScalar);
    }
    V::transpose(square);
    SPFFT_UNROLLED for (int at = 0; at < V::kLanes; ++at) V::store(points + (point + at) * V::kSize, square[at]);
  }
  const std::byte* const last_frame = samples + (V::kLanes - 1) * hop * kScalar;
  _Pragma("GCC unroll 4") for (; point < length; ++point) {
    const auto newest = V::all(V::scalar_at(last_frame + point * kScalar));
    V::store(points + point * V::kSize,
             V::shuffle(V::operand(points + (point - hop) * V::kSize), newest, [](int lane) { return lane + 1; }));
  }
}

}  // namespace
}  // namespace spfft::jit
