// The loops that move points between a pass's source or target, however it lies, and whole split vectors.
#pragma once

#include "jit/preassembled/iterations.hpp"
#include "jit/preassembled/points.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// NOLINTBEGIN(modernize-avoid-c-arrays): see vectors.hpp

// Lanes that are not in use load as zeros, so that nothing is ever computed on garbage.
template <class V, End kEnd>
struct MoverLoops {
  using Point = SplitPoint<V>;
  using Vector = typename V::Vector;
  static constexpr bool kLoads = kEnd == End::Input;
  static constexpr Offset kScalar = sizeof(typename V::Scalar);

  // Calls `move(in_array, re, im, iteration)` for each point.
  template <class Move>
  static void for_each_point(const Call& call, const Cursor& cursor, Move move) {
    const Offset* const in_array = (kLoads ? call.from : call.to).offsets;
    const Offset* const in_vectors = (kLoads ? call.to : call.from).offsets;
    for_each_iteration(call, cursor, [&, points = call.points, each = call.index_per_point](const Iteration& at) {
      for (int j = 0; j < points; ++j) {
        move((kLoads ? at.from : at.to) + in_array[j] + at.index(j * each) * kScalar,
             (kLoads ? at.to : at.from) + in_vectors[j], (kLoads ? at.to_second : at.from_second) + in_vectors[j], at);
      }
    });
  }

  template <Lanes kLanes>
  [[gnu::flatten]] static void pairs(const Call& call, const Cursor& cursor) {
    const int lanes = kLanes == Lanes::All ? V::kLanes : cursor.lanes;
    const unsigned mask = kLanes == Lanes::Reversed ? Point::trailing(lanes) : Point::leading(lanes);
    const int low = 2 * lanes < V::kLanes ? 2 * lanes : V::kLanes;
    const int high = 2 * lanes - low;
    const auto in_order = [](const Point& x) { return kLanes == Lanes::Reversed ? x.reversed() : x; };
    for_each_point(call, cursor, [&](std::byte* array, std::byte* re, std::byte* im, const Iteration& /*at*/) {
      constexpr bool kInPieces = kLanes == Lanes::Leading && !V::kHasMasks;
      if constexpr (kLoads) {
        const Point x = !kInPieces ? in_order(Point::template load<Layout::Interleaved>(array, nullptr, mask))
                                   : Point::unzipped(V::load_leading(array, low),
                                                     high > 0 ? V::load_leading(array + V::kSize, high) : Vector{});
        x.template store<Layout::Split>(re, im);
      } else {
        const Point x = in_order(Point::template load<Layout::Split>(re, im));
        if (!kInPieces) return x.template store<Layout::Interleaved>(array, nullptr, mask);
        V::store_leading(array, V::template zip<0>(x.re, x.im), low);
        if (high > 0) V::store_leading(array + V::kSize, V::template zip<1>(x.re, x.im), high);
      }
    });
  }

  template <Lanes kLanes>
  [[gnu::flatten]] static void reals(const Call& call, const Cursor& cursor) {
    const int lanes = cursor.lanes;
    const unsigned trailing = ~0U << (V::kLanes - lanes);
    for_each_point(call, cursor, [&](std::byte* array, std::byte* vector, std::byte* /*im*/, const Iteration& /*at*/) {
      if (kLanes == Lanes::All) return kLoads ? V::store(vector, V::load(array)) : V::store(array, V::load(vector));
      if (kLanes == Lanes::Leading)
        return kLoads ? V::store(vector, V::load_leading(array, lanes))
                      : V::store_leading(array, V::load(vector), lanes);
      kLoads ? V::store(vector, V::reversed(V::load_masked(array, trailing)))
             : V::store_masked(array, V::reversed(V::load(vector)), trailing);
    });
  }

  [[gnu::flatten]] static void elements(const Call& call, const Cursor& cursor) {
    const int lanes = cursor.lanes;
    const Offset stride = call.lane;
    const bool is_indexed = call.index_per_lane != 0;
    for_each_point(call, cursor, [&](std::byte* array, std::byte* vector, std::byte* /*im*/, const Iteration& at) {
      if (kLoads && lanes < V::kLanes) V::store(vector, Vector{});
      const auto move = [&](int lane, std::byte* element) {
        kLoads ? std::memcpy(vector + lane * kScalar, element, kScalar)
               : std::memcpy(element, vector + lane * kScalar, kScalar);
      };
      for (int lane = 0; lane < lanes && !is_indexed; ++lane) move(lane, array + lane * stride);
      for (int lane = 0; lane < lanes && is_indexed; ++lane)
        move(lane, array + (at.index(lane) - at.index(0)) * kScalar);
    });
  }

  // Whole squares first. The rest goes 16 bytes at a time, and the last of those overlap the ones before.
  template <class Row>
  static void transpose_rows(Row row, std::byte* vectors, const Offset* offsets, int count) {
    int first = 0;
    for (; V::kLanes > V::kChunk && first + V::kLanes <= count; first += V::kLanes) {
      Vector square[V::kLanes];
      const auto in_row = [&](int at) { return row(at) + first * kScalar; };
      const auto in_vectors = [&](int at) { return vectors + offsets[first + at]; };
      SPFFT_UNROLLED for (int at = 0; at < V::kLanes; ++at) square[at] = V::load(kLoads ? in_row(at) : in_vectors(at));
      V::transpose(square);
      SPFFT_UNROLLED for (int at = 0; at < V::kLanes; ++at) V::store(kLoads ? in_vectors(at) : in_row(at), square[at]);
    }
    for (; first < count; first += V::kChunk) {
      const int start = first + V::kChunk <= count ? first : count - V::kChunk;
      const auto chunks_of = [&](int at) {
        return [&, at](int chunk) { return row(chunk * V::kChunk + at) + start * kScalar; };
      };
      Vector squares[V::kChunk];
      SPFFT_UNROLLED for (int at = 0; at < V::kChunk; ++at) squares[at] =
          kLoads ? V::load_chunks(chunks_of(at)) : V::load(vectors + offsets[start + at]);
      V::transpose_each_chunk(squares);
      SPFFT_UNROLLED for (int at = 0; at < V::kChunk; ++at) kLoads
          ? V::store(vectors + offsets[start + at], squares[at])
          : V::store_chunks(chunks_of(at), squares[at]);
    }
  }

  template <bool kIsRegular>
  [[gnu::flatten]] static void rows(const Call& call, const Cursor& cursor) {
    std::byte* const spare = cursor.bases[static_cast<int>(kLoads ? Base::Zeros : Base::Sink)];
    const Offset* const offsets = (kLoads ? call.to : call.from).offsets;
    for_each_iteration(call, cursor, [&, stride = call.lane, count = call.points](const Iteration& at) {
      std::byte* const array = kLoads ? at.from : at.to;
      std::byte* starts[V::kLanes];
      for (int lane = 0; lane < V::kLanes && !kIsRegular; ++lane) {
        starts[lane] =
            lane < cursor.lanes ? array + lane * stride + at.index(lane * call.index_per_lane) * kScalar : spare;
      }
      transpose_rows([&](int lane) { return kIsRegular ? array + lane * stride : starts[lane]; },
                     kLoads ? at.to : at.from, offsets, count);
    });
  }

  // Lane l of result r is scalar l * kCount + r of the vectors in turn. Storing undoes that.
  template <int kCount, int kResult>
  static Vector regrouped(const Vector* vectors) {
    const auto source = [](int lane) {
      const int scalar = kResult * V::kLanes + lane;
      return kLoads ? lane * kCount + kResult : scalar % kCount * V::kLanes + scalar / kCount;
    };
    using Source = decltype(source);
    const Vector two = V::shuffle(vectors[0], vectors[1], [](int lane) { return Source{}(lane) % (2 * V::kLanes); });
    return V::shuffle(two, vectors[kCount - 1],
                      [](int lane) { return Source{}(lane) < 2 * V::kLanes ? lane : Source{}(lane)-V::kLanes; });
  }

  template <int kCount>
  [[gnu::flatten]] static void packed_rows(const Call& call, const Cursor& cursor) {
    for_each_iteration(call, cursor, [offsets = (kLoads ? call.to : call.from).offsets](const Iteration& at) {
      Vector vectors[kCount];
      SPFFT_UNROLLED for (int k = 0; k < kCount; ++k) vectors[k] =
          V::load(at.from + (kLoads ? k * V::kSize : offsets[k]));
      const auto store = [&](int k, Vector result) { V::store(at.to + (kLoads ? offsets[k] : k * V::kSize), result); };
      store(0, regrouped<kCount, 0>(vectors));
      store(1, regrouped<kCount, 1>(vectors));
      if constexpr (kCount == 3) store(2, regrouped<kCount, 2>(vectors));
    });
  }

  static constexpr Movers all() {
    return {{pairs<Lanes::All>, pairs<Lanes::Leading>, pairs<Lanes::Reversed>},
            {reals<Lanes::All>, reals<Lanes::Leading>, reals<Lanes::Reversed>},
            {packed_rows<2>, packed_rows<3>},
            rows<true>,
            rows<false>,
            elements};
  }
};

// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace
}  // namespace spfft::jit
