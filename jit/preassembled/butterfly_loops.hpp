// The loops that hold a butterfly. kit.hpp says what each does.
#pragma once

#include "jit/preassembled/butterflies.hpp"
#include "jit/preassembled/iterations.hpp"
#include "jit/preassembled/points.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// NOLINTBEGIN(modernize-avoid-c-arrays): see vectors.hpp

// Without twiddles it may be a first pass across lines, which has an index for the row that it writes.
template <class V, int kRadix, Twiddling kTwiddling, Layout kFrom, Layout kTo>
[[gnu::flatten]] void butterfly_loop(const Call& call, const Cursor& cursor) {
  using Point = SplitPoint<V>;
  constexpr bool kBefore = kTwiddling == Twiddling::Before || kTwiddling == Twiddling::BeforeShared;
  constexpr bool kAfter = kTwiddling >= Twiddling::After;
  constexpr bool kShared = kTwiddling == Twiddling::BeforeShared || kTwiddling == Twiddling::AfterShared;
  const unsigned mask = Point::leading(cursor.lanes);
  for_each_iteration(call, cursor, [mask, from = call.from.offsets, to = call.to.offsets](const Iteration& at) {
    const auto twiddled = [&](const Point& x, int j) {
      return j == 0 ? x : x.times(Point::entry(at.factors, j - 1, kShared));
    };
    const Offset row = kBefore || kAfter ? 0 : at.index(0) * Offset{sizeof(typename V::Scalar)};
    std::byte* to_first = at.to + row;
    std::byte* to_second = at.to_second + row;
    butterfly<kRadix>(
        [&](int j) {
          const Point x = Point::template load<kFrom>(at.from + from[j], at.from_second + from[j], mask);
          return kBefore ? twiddled(x, j) : x;
        },
        [&](int k, const Point& y) {
          const Offset offset = to[k];
          (kAfter ? twiddled(y, k) : y).template store<kTo>(to_first + offset, to_second + offset, mask);
        });
  });
}

// Points j and n - j share a cosine and a sine. The middle point of an even radix has no partner.
template <class V, int kAtOnce>
[[gnu::flatten]] void sums_loop(const Call& call, const Cursor& cursor) {
  using Point = SplitPoint<V>;
  constexpr int kLongestSum = 15;  // a longer one is made in two halves, since its error grows with it
  const int radix = call.points;
  const int half = radix / 2;
  const auto* const roots = reinterpret_cast<const typename V::Scalar*>(call.table);
  for_each_iteration(call, cursor, [&, from = call.from.offsets, to = call.to.offsets](const Iteration& at) {
    const auto in = [&](int j) {
      return Point::template load<Layout::Split>(at.from + from[j], at.from_second + from[j]);
    };
    const auto out = [&, row = at.index(0) * Offset{sizeof *roots}](int k, const Point& y) {
      y.template store<Layout::Split>(at.to + row + to[k], at.to_second + row + to[k]);
    };
    Point sums[kMaxRadix / 2];
    Point differences[kMaxRadix / 2];
    const Point origin = in(0);
    Point totals[2]{};
    for (int j = 1; j <= half; ++j) {
      const Point a = in(j);
      const Point b = 2 * j == radix ? Point{} : in(radix - j);
      sums[j - 1] = a + b;
      differences[j - 1] = a - b;
      const Point total = totals[0] + sums[j - 1];
      totals[0] = totals[1];
      totals[1] = total;
    }
    out(0, origin + (totals[0] + totals[1]));
    for (int first = 0; first < half; first += kAtOnce) {
      const auto* root = roots + 2 * (first / kSummedBins * kSummedBins * half + first % kSummedBins);
      Point cosines[kAtOnce]{};
      Point sines[kAtOnce]{};
      const auto add_terms = [&](int j, int end, Point* to_cosines, Point* to_sines) {
        for (; j < end; ++j, root += 2 * kSummedBins) {
          SPFFT_UNROLLED for (int k = 0; k < kAtOnce; ++k) {
            to_cosines[k] = to_cosines[k] + sums[j] * root[2 * k];
            to_sines[k] = to_sines[k] + differences[j] * root[2 * k + 1];
          }
        }
      };
      add_terms(0, half > kLongestSum ? half / 2 : half, cosines, sines);
      if (half > kLongestSum) {
        Point others[2][kAtOnce]{};
        add_terms(half / 2, half, others[0], others[1]);
        SPFFT_UNROLLED for (int k = 0; k < kAtOnce; ++k) {
          cosines[k] = cosines[k] + others[0][k];
          sines[k] = sines[k] + others[1][k];
        }
      }
      SPFFT_UNROLLED for (int k = 0; k < kAtOnce; ++k) {
        if (first + k >= half) break;
        const Point even = origin + cosines[k];
        out(1 + first + k, even + sines[k].turned());
        out(radix - 1 - first - k, even - sines[k].turned());
      }
    }
  });
}

// A last vector that is not full moves back over the columns before it, whose results go to the sink.
template <class V, int kRadix>
[[gnu::flatten]] void first_loop(const Call& call, const Cursor& cursor) {
  constexpr int kColumns = V::kLanes / 2;
  constexpr Offset kScalar = sizeof(typename V::Scalar);
  const int repeated = kColumns - cursor.lanes;
  std::byte* const sink = cursor.bases[static_cast<int>(Base::Sink)];
  for_each_iteration(call, cursor, [&, from = call.from.offsets](const Iteration& at) {
    typename V::Vector bins[(kRadix + V::kLanes - 1) / V::kLanes * V::kLanes]{};
    const std::byte* const top = at.from - 2 * kScalar * repeated;
    butterfly<kRadix>(
        [&](int j) {
          return InterleavedPoint<V>{V::load(top + from[j]), V::alternating(1, -1)};
        },
        [&](int k, const InterleavedPoint<V>& bin) { bins[k] = bin.both; });
    SPFFT_UNROLLED for (int first = 0; first < kRadix; first += V::kLanes) V::transpose(bins + first);
    SPFFT_UNROLLED for (int column = 0; column < kColumns; ++column) {
      std::byte* const row = column < repeated ? sink : at.to + at.index(column - repeated) * kScalar;
      SPFFT_UNROLLED for (int first = 0; first < kRadix; first += V::kLanes) {
        V::store(row + 2 * first * kScalar, bins[first + 2 * column]);
        V::store(row + 2 * first * kScalar + V::kSize, bins[first + 2 * column + 1]);
      }
    }
  });
}

// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace
}  // namespace spfft::jit
