// The loops of a streaming filter, beside its transforms.
#pragma once

#include <cstddef>

#include "jit/ir/loop_body.hpp"

namespace spfft::jit {

constexpr int kChunkVectors = 4;
constexpr int kDirectVectors = 8;

// Spectra are interleaved, and cut into chunks of kChunkVectors. An input's ring of past spectra holds the first chunk
// of every slot, then the second of every slot, and so on. A response's gains hold its partitions likewise. So each is
// read in one stream.
struct Ring {
  std::byte* data;
  Count slots;
  Count slot;  // the first to be used; the others follow it round the ring
};

// Some neighbouring partitions of one response. The offsets are in bytes.
struct FilterTerm {
  Offset ring;
  Offset gains;
  Offset gains_row;  // from one chunk's to the next
  Count age;         // of the first, in slots after the ring's own
  Count partitions;
};

// The responses that lead to one output.
struct FilterRoute {
  Offset sums;
  Count first_term;
  Count end_term;
};

struct Products {
  Ring ring;
  const std::byte* gains;
  const FilterTerm* terms;
  const FilterRoute* routes;
  Count route_count;
  std::byte* sums;
  // Where a real signal's last bin goes, or 0. In the ring and the gains, it is the imaginary part of the first bin.
  Offset last_bin;
};

struct Addend {
  const std::byte* samples;
  double weight;
};

// The share of the new signal in the first sample, and its growth from each sample to the next.
struct Ramp {
  double start;
  double step;
};

// In each pair, the loop for real samples comes before that for complex ones.
struct FilterKit {
  void (*store)(const std::byte* bins, const Ring& ring, Count first_chunk, Count chunks) = nullptr;
  // An iteration is one chunk of one route. All routes take a chunk in turn, while the rings' part is in the cache.
  void (*multiply)(const Products& products, Count first, Count count) = nullptr;
  // They read `count` - 1 samples before `in`, and round `bytes` up to whole vectors. `addend` joins the result, unless
  // it is null.
  using Direct = void (*)(const std::byte* taps, Count count, const std::byte* in, const std::byte* addend,
                          std::byte* out, Count bytes);
  std::array<Direct, 2> direct{};
  // It touches exactly so many bytes.
  void (*sum)(const Addend* addends, Count count, std::byte* out, Count bytes) = nullptr;
  // The result replaces `from`. They round `bytes` up to whole vectors.
  std::array<void (*)(std::byte* from, const std::byte* to, Ramp ramp, Count bytes), 2> cross_fade{};
};

}  // namespace spfft::jit
