// The loops of a streaming filter, beside its transforms.
#pragma once

#include <cstddef>

#include "jit/ir/loop_body.hpp"

namespace spfft::jit {

constexpr int kChunkVectors = 4;
constexpr int kDirectVectors = 8;

// Interleaved spectra, in chunks of kChunkVectors. The ring and the gains hold every partition's first chunk, then
// every second one, and so on: each is then read in one stream.
struct Spectra {
  std::byte* bins;  // the newest block's, which the sum of the products replaces
  std::byte* ring;  // partition k meets the block at (slot + k) mod partitions
  const std::byte* gains;
  Count partitions;
  Count slot;
  std::byte* first_parts;  // gets a vector, which starts with the sums for bin 0 if its parts were two reals
};

struct DirectFilter {
  const std::byte* taps;
  Count count;
};

struct FilterKit {
  void (*multiply)(const Spectra& spectra, Count first_chunk, Count chunks) = nullptr;
  // Real, and then complex. They read `count` - 1 samples before `in`, and round `bytes` up to whole vectors.
  std::array<void (*)(const DirectFilter& filter, const std::byte* in, std::byte* out, Count bytes), 2> direct{};
  // These touch exactly so many bytes. The second leaves `pending` zero.
  void (*accumulate)(const std::byte* more, std::byte* pending, Count bytes) = nullptr;
  void (*drain)(const std::byte* more, std::byte* pending, std::byte* out, Count bytes) = nullptr;
};

}  // namespace spfft::jit
