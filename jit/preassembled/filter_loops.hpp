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

  [[gnu::flatten]] static void store(const std::byte* bins, const Ring& ring, Count first_chunk, Count chunks) {
    const Offset row = ring.slots * kChunk;
    std::byte* to = ring.data + first_chunk * row + ring.slot * kChunk;
    for (Count chunk = first_chunk; chunk < first_chunk + chunks; ++chunk, to += row) {
      SPFFT_UNROLLED for (int at = 0; at < kChunkVectors; ++at)
          V::store(to + at * V::kSize, V::load(bins + chunk * kChunk + at * V::kSize));
    }
  }

  // The four products of parts are summed apart, and combined once.
  struct Sums {
    Vector alike[kChunkVectors];
    Vector crossed[kChunkVectors];

    Sums(const std::byte* block, const std::byte* gains) {
      SPFFT_UNROLLED for (int at = 0; at < kChunkVectors; ++at) {
        const Vector x = V::load(block + at * V::kSize);
        const Vector gain = V::load(gains + at * V::kSize);
        alike[at] = x * gain;
        crossed[at] = x * V::swapped(gain);
      }
    }

    void add(const std::byte* block, const std::byte* gains, Offset from, Offset to) {
      for (; from < to; from += kChunk) {
        SPFFT_UNROLLED for (int at = 0; at < kChunkVectors; ++at) {
          const Vector x = V::load(block + from + at * V::kSize);
          const Vector gain = V::load(gains + from + at * V::kSize);
          alike[at] = alike[at] + x * gain;
          crossed[at] = crossed[at] + x * V::swapped(gain);
        }
      }
    }

    void write(std::byte* bins) const {
      SPFFT_UNROLLED for (int at = 0; at < kChunkVectors; ++at) {
        const Vector own = V::shuffle(alike[at], crossed[at], [](int lane) { return lane + lane % 2 * V::kLanes; });
        const Vector other =
            V::shuffle(alike[at], crossed[at], [](int lane) { return (lane ^ 1) + lane % 2 * V::kLanes; });
        V::store(bins + at * V::kSize, own + other * V::alternating(-1, 1));
      }
    }

    // The first bin's parts were two reals, so each is only multiplied by its like.
    void write_real_bins(std::byte* first, std::byte* last) const {
      V::template store<sizeof(Scalar)>(first, alike[0]);
      V::template store<sizeof(Scalar)>(last, V::swapped(alike[0]));
      V::template store<sizeof(Scalar)>(last + sizeof(Scalar), Vector{});
    }
  };

  // One chunk of one term: its gains meet the ring from a slot to the ring's end, and then from its start.
  struct Rows {
    const std::byte* block;
    const std::byte* gains;
    Offset ring_bytes;
    Offset gains_bytes;
    Offset used_bytes;
    Offset before_end;

    Rows(const Products& products, const FilterTerm& term, Count chunk)
        : ring_bytes(products.ring.slots * kChunk),
          gains_bytes(term.gains_row),
          used_bytes(term.partitions * kChunk),
          before_end(ring_bytes - (products.ring.slot + term.age) * kChunk) {
      if (before_end <= 0) before_end += ring_bytes;
      block = products.ring.data + term.ring + (chunk + 1) * ring_bytes - before_end;
      gains = products.gains + term.gains + chunk * gains_bytes;
      if (used_bytes < before_end) before_end = used_bytes;
    }

    void add_to(Sums& sums, Offset from) const {
      sums.add(block, gains, from, before_end);
      sums.add(block + before_end - ring_bytes, gains + before_end, 0, used_bytes - before_end);
    }

    void next_chunk() {
      block += ring_bytes;
      gains += gains_bytes;
    }
  };

  static void multiply_chunk(const Products& products, const FilterRoute& route, Count chunk) {
    const Rows first(products, products.terms[route.first_term], chunk);
    Sums sums(first.block, first.gains);
    first.add_to(sums, kChunk);
    for (Count term = route.first_term + 1; term < route.end_term; ++term)
      Rows(products, products.terms[term], chunk).add_to(sums, 0);
    std::byte* const bins = products.sums + route.sums;
    sums.write(bins + chunk * kChunk);
    if (chunk == 0 && products.last_bin != 0) sums.write_real_bins(bins, bins + products.last_bin);
  }

  // With one response, nothing need be looked up again for each chunk. Not for the first chunk.
  static void multiply_alone(const Products& products, const FilterRoute& route, Count first, Count end) {
    Rows rows(products, products.terms[route.first_term], first);
    std::byte* bins = products.sums + route.sums + first * kChunk;
    std::byte* const last = bins + (end - first) * kChunk;
    for (; bins < last && rows.used_bytes == kChunk; bins += kChunk, rows.next_chunk())
      Sums(rows.block, rows.gains).write(bins);
    for (; bins < last; bins += kChunk, rows.next_chunk()) {
      Sums sums(rows.block, rows.gains);
      rows.add_to(sums, kChunk);
      sums.write(bins);
    }
  }

  [[gnu::flatten]] static void multiply(const Products& products, Count first, Count count) {
    const Count routes = products.route_count;
    if (const FilterRoute& route = *products.routes; routes == 1 && route.end_term == 1) {
      if (first == 0) multiply_chunk(products, route, 0);
      return multiply_alone(products, route, first == 0 ? 1 : first, first + count);
    }
    for (Count chunk = first / routes, route = first % routes; count > 0; route = 0, ++chunk) {
      for (; route < routes && count > 0; ++route, --count) multiply_chunk(products, products.routes[route], chunk);
    }
  }

  struct DirectFilter {
    const std::byte* taps;
    Count count;
    const std::byte* addend;
  };

  // So many vectors of results, each as `kSums` sums that take the taps in turn.
  template <int kParts, int kVectors, int kSums>
  static void direct_vectors(const DirectFilter& filter, const std::byte* in, std::byte* out, Offset start) {
    constexpr Offset kSample = kParts * sizeof(Scalar);
    Vector sums[kVectors][kParts][kSums] = {};
    const auto add_tap = [&](Count tap, int sum) {
      SPFFT_UNROLLED for (int part = 0; part < kParts; ++part) {
        Scalar weight = 0;
        std::memcpy(&weight, filter.taps + tap * kSample + part * sizeof weight, sizeof weight);
        SPFFT_UNROLLED for (int at = 0; at < kVectors; ++at) sums[at][part][sum] =
            sums[at][part][sum] + V::operand(in + start - tap * kSample + at * V::kSize) * weight;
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
      if (filter.addend != nullptr) sums[at][0][0] = sums[at][0][0] + V::operand(filter.addend + start + at * V::kSize);
      V::store(out + start + at * V::kSize, sums[at][0][0]);
    }
  }

  template <int kParts>
  [[gnu::flatten]] static void direct(const std::byte* taps, Count count, const std::byte* in, const std::byte* addend,
                                      std::byte* out, Count bytes) {
    constexpr int kVectors = kDirectVectors / kParts;
    const DirectFilter filter{taps, count, addend};
    Offset at = 0;
    for (; at + kVectors * V::kSize <= bytes; at += kVectors * V::kSize)
      direct_vectors<kParts, kVectors, 1>(filter, in, out, at);
    for (; at + 2 * V::kSize <= bytes; at += 2 * V::kSize) direct_vectors<kParts, 2, kVectors / 2>(filter, in, out, at);
    for (; at < bytes; at += V::kSize) direct_vectors<kParts, 1, kVectors>(filter, in, out, at);
  }

  // So many vectors of W, of which each moves `kMoved` bytes. Returns where they end.
  template <class W, int kMoved, int kVectors>
  static Offset sum_in(const Addend* addends, Count count, std::byte* out, Offset start, Count bytes) {
    for (; start + Offset{kVectors} * kMoved <= bytes; start += Offset{kVectors} * kMoved) {
      typename W::Vector sums[kVectors] = {};
      for (const Addend* addend = addends; addend != addends + count; ++addend) {
        const auto weight = static_cast<Scalar>(addend->weight);
        SPFFT_UNROLLED for (int at = 0; at < kVectors; ++at) sums[at] =
            sums[at] + W::template load<kMoved>(addend->samples + start + at * kMoved) * weight;
      }
      SPFFT_UNROLLED for (int at = 0; at < kVectors; ++at)
          W::template store<kMoved>(out + start + at * kMoved, sums[at]);
    }
    return start;
  }

  [[gnu::flatten]] static void sum(const Addend* addends, Count count, std::byte* out, Count bytes) {
    Offset done = sum_in<V, V::kSize, 8>(addends, count, out, 0, bytes);
    done = sum_in<V, V::kSize, 1>(addends, count, out, done, bytes);
    sum_in<typename V::Narrowest, sizeof(Scalar), 1>(addends, count, out, done, bytes);
  }

  template <int kParts>
  [[gnu::flatten]] static void cross_fade(std::byte* from, const std::byte* to, Ramp ramp, Count bytes) {
    constexpr int kSamples = V::kLanes / kParts;
    const auto start = static_cast<Scalar>(ramp.start);
    const auto step = static_cast<Scalar>(ramp.step);
    Vector samples = V::of([](int lane) {
      const int sample = lane / kParts;
      return static_cast<Scalar>(sample);
    });
    for (Offset at = 0; at < bytes; at += V::kSize, samples = samples + V::all(kSamples)) {
      const Vector old = V::load(from + at);
      V::store(from + at, old + (V::operand(to + at) - old) * (V::all(start) + samples * step));
    }
  }

  static constexpr FilterKit kit() {
    return {store, multiply, {direct<1>, direct<2>}, sum, {cross_fade<1>, cross_fade<2>}};
  }
};
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace
}  // namespace spfft::jit
