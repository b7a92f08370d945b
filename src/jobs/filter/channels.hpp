// The caller's samples, planar or interleaved.
#pragma once

#include "src/jobs/filter/memory.hpp"

namespace spfft::filter {

// `Byte` is const for an input.
template <class Byte>
struct Channels {
  using Plane = std::conditional_t<std::is_const_v<Byte>, const void*, void*>;

  const Plane* planes;  // one for each channel; or one for all, if they are interleaved
  Count sample_bytes;
  Count stride = sample_bytes;
  Offset start = 0;
  bool stays_intact = false;  // it is known that no output is written over it

  [[nodiscard]] bool is_dense() const { return stride == sample_bytes; }
  [[nodiscard]] Byte* at(Count channel, Count sample = 0) const {
    const Offset offset = start + sample * stride;
    return is_dense() ? static_cast<Byte*>(planes[channel]) + offset
                      : static_cast<Byte*>(*planes) + channel * sample_bytes + offset;
  }
  void skip(Count samples) { start += samples * stride; }
};

using Input = Channels<const std::byte>;
using Output = Channels<std::byte>;

template <std::size_t kBytes>
void move_each(const std::byte* from, Offset from_stride, std::byte* to, Offset to_stride, Count count) {
  for (Count sample = 0; sample < count; ++sample)
    std::memcpy(to + sample * to_stride, from + sample * from_stride, kBytes);
}

inline void move_samples(const std::byte* from, Offset from_stride, std::byte* to, Offset to_stride, Count count,
                         Count sample_bytes) {
  if (from_stride == sample_bytes && to_stride == sample_bytes) return copy_bytes(to, from, count * sample_bytes);
  (sample_bytes == 4   ? move_each<4>
   : sample_bytes == 8 ? move_each<8>
                       : move_each<16>)(from, from_stride, to, to_stride, count);
}

// So many samples of a channel, from `first` on.
inline void read_channel(const Input& in, Count channel, Count first, Count count, std::byte* to) {
  move_samples(in.at(channel, first), in.stride, to, in.sample_bytes, count, in.sample_bytes);
}

}  // namespace spfft::filter
