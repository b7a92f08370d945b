// Lines that are so short that one loop takes each of them whole. A line on its own is a Function whose tables are a
// Call, since going through a list of calls would take longer than the line does.
#pragma once

#include "jit/preassembled/butterflies.hpp"
#include "jit/preassembled/iterations.hpp"
#include "jit/preassembled/points.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// NOLINTBEGIN(modernize-avoid-c-arrays): see vectors.hpp

template <class Lines>
[[gnu::flatten]] int one_line(const void* in, void* out, const void* in_imaginary, void* out_imaginary,
                              const void* call, const Scratch* /*scratch*/) {
  const auto bytes = [](const void* array) { return static_cast<std::byte*>(const_cast<void*>(array)); };
  Lines::run(*static_cast<const Call*>(call), [&](int /*line*/) {
    return Iteration{bytes(in), bytes(in_imaginary), bytes(out), bytes(out_imaginary)};
  });
  return 0;
}

// Each iteration is a line. Those that fill no group go one by one.
template <class Lines>
[[gnu::flatten]] void many_lines(const Call& call, const Cursor& cursor) {
  const Offset from = cursor.walk->inner[static_cast<int>(Base::Source)];
  const Offset to = cursor.walk->inner[static_cast<int>(Base::Target)];
  const auto moved = [=](const Iteration& at, Count lines) {
    return Iteration{at.from + lines * from, at.from_second + lines * from, at.to + lines * to,
                     at.to_second + lines * to};
  };
  for_each_run(call, cursor, [&, count = cursor.inner](Iteration at) {
    Count left = count;
    for (; left >= Lines::kLines; left -= Lines::kLines, at = moved(at, Lines::kLines))
      Lines::run(call, [&](int line) { return moved(at, line); });
    for (; left > 0; --left, at = moved(at, 1)) call.line(at.from, at.to, at.from_second, at.to_second, &call, nullptr);
  });
}

template <class V>
typename V::Vector signs_of(const Call& call) {
  return call.constant > 0 ? V::alternating(1, -1) : V::alternating(-1, 1);
}

// One butterfly of a dense line, with one element in a vector.
template <class V, int kRadix, LineType kType>
struct WholeLine {
  static void run(const Call& call, auto line_at) {
    constexpr int kScalar = sizeof(typename V::Scalar);
    const Iteration at = line_at(0);
    const auto element = [&](int j) -> typename V::Vector {
      if (kType == LineType::Interleaved) return V::template load<2 * kScalar>(at.from + 2 * j * kScalar);
      const auto re = V::template load<kScalar>(at.from + j * kScalar);
      return kType == LineType::Real ? re
                                     : V::template zip<0>(re, V::template load<kScalar>(at.from_second + j * kScalar));
    };
    butterfly<kRadix>(
        [&, signs = signs_of<V>(call)](int j) {
          return InterleavedPoint<V>{element(j), signs};
        },
        [&](int k, const InterleavedPoint<V>& bin) {
          if (kType == LineType::Split) {
            V::template store<kScalar>(at.to + k * kScalar, bin.both);
            V::template store<kScalar>(at.to_second + k * kScalar, V::swapped(bin.both));
          } else if (kType == LineType::Interleaved || 2 * k <= kRadix) {
            V::template store<2 * kScalar>(at.to + 2 * k * kScalar, bin.both);
          }
        });
  }
};

inline void line_by_line(const Call& call, const Cursor& cursor) {
  for_each_iteration(call, cursor, [&](const Iteration& at) {
    call.line(at.from, at.to, at.from_second, at.to_second, &call, nullptr);
  });
}

// The same with an element of each of several interleaved lines in a vector. They move 16 bytes at a time, which is two
// elements in float; the last two of an odd radix then overlap those before.
template <class V, int kRadix>
struct WholeLines {
  static constexpr int kLines = V::kLanes / 2;
  static constexpr int kEach = V::kChunk / 2;

  static void run(const Call& call, auto line_at) {
    typename V::Vector points[kRadix];
    typename V::Vector bins[kRadix];
    const auto for_each_chunk = [](auto visit) {
      SPFFT_UNROLLED for (int first = 0; first < kRadix; first += kEach)
          visit(first + kEach <= kRadix ? first : kRadix - kEach);
    };
    const auto chunks = [&](std::byte* Iteration::*array, int line, int first) {
      return [=](int chunk) { return line_at(chunk * kEach + line).*array + first * 16 / kEach; };
    };
    for_each_chunk([&](int first) {
      SPFFT_UNROLLED for (int line = 0; line < kEach; ++line) points[first + line] =
          V::load_chunks(chunks(&Iteration::from, line, first));
      if constexpr (kEach == 2) V::transpose_pairs(points[first], points[first + 1]);
    });
    butterfly<kRadix>(
        [&, signs = signs_of<V>(call)](int j) {
          return InterleavedPoint<V>{points[j], signs};
        },
        [&](int k, const InterleavedPoint<V>& bin) { bins[k] = bin.both; });
    for_each_chunk([&](int first) {
      typename V::Vector two[2]{bins[first], bins[first + kEach - 1]};
      if constexpr (kEach == 2) V::transpose_pairs(two[0], two[1]);
      SPFFT_UNROLLED for (int line = 0; line < kEach; ++line)
          V::store_chunks(chunks(&Iteration::to, line, first), two[line]);
    });
  }
};

// A long sum is made of short ones, since its error grows with it.
constexpr int kMatrixTerms = 16;

// A matrix with vectors along each line's target, kAtOnce of them at a time.
template <class V, int kAtOnce, int kCount>
struct MatrixLines {
  static constexpr int kLines = kCount;

  static void run(const Call& call, auto line_at) {
    const int whole = static_cast<int>(static_cast<unsigned>(call.target_scalars) / V::kLanes);
    const int rest = call.target_scalars - whole * V::kLanes;
    const int each = whole + (rest == 0 ? 0 : 1);
    const int vectors = kAtOnce < 4 ? kAtOnce : (each * call.target_arrays + 3) / 4 * 4;
    typename V::Vector results[kLines][kAtOnce < 4 ? kAtOnce : Matrix::kMostScalars / V::kLanes + 4];
    for (int first = 0; first < vectors; first += kAtOnce) {
      const std::byte* row = call.table + first * V::kSize;
      const int inputs = call.points + call.second_points;
      int input = 0;
      do {
        const bool is_second = input >= call.points;
        const int most = is_second ? inputs : call.points;
        const bool starts = input == 0;
        typename V::Vector sums[kLines][kAtOnce]{};
        const std::byte* lines[kLines];
        SPFFT_UNROLLED for (int line = 0; line < kLines; ++line) lines[line] =
            is_second ? line_at(line).from_second : line_at(line).from;
        for (const int end = input + kMatrixTerms < most ? input + kMatrixTerms : most; input < end;
             ++input, row += vectors * V::kSize) {
          SPFFT_UNROLLED for (int line = 0; line < kLines; ++line) {
            const auto x = V::scalar_at(lines[line] + call.from.offsets[input]);
            SPFFT_UNROLLED for (int k = 0; k < kAtOnce; ++k) sums[line][k] =
                sums[line][k] + V::operand(row + k * V::kSize) * x;
          }
        }
        SPFFT_UNROLLED for (int line = 0; line < kLines; ++line) {
          SPFFT_UNROLLED for (int k = 0; k < kAtOnce; ++k) results[line][first + k] =
              starts ? sums[line][k] : results[line][first + k] + sums[line][k];
        }
      } while (input < inputs);
    }
    const auto store = [&](std::byte* Iteration::*array, int first) {
      for (int at = 0; at < whole; ++at) {
        SPFFT_UNROLLED for (int line = 0; line < kLines; ++line)
            V::store(line_at(line).*array + at * V::kSize, results[line][first + at]);
      }
      if (rest == 0) return;
      SPFFT_UNROLLED for (int line = 0; line < kLines; ++line)
          V::store_leading(line_at(line).*array + whole * V::kSize, results[line][first + whole], rest);
    };
    store(&Iteration::to, 0);
    if (kAtOnce > 1 && call.target_arrays == 2) store(&Iteration::to_second, each);
  }
};

// A matrix with a line in each lane. Each side's offsets lead to single vectors of reals.
template <class V>
[[gnu::flatten]] void matrix_across(const Call& call, const Cursor& cursor) {
  constexpr int kAtOnce = Matrix::kOutputsAtOnce;
  const int inputs = call.points;
  const int outputs = call.target_scalars;
  const int pitch = (outputs + kAtOnce - 1) / kAtOnce * kAtOnce;
  for_each_iteration(call, cursor, [&, from = call.from.offsets, to = call.to.offsets](const Iteration& at) {
    typename V::Vector x[kMaxRadix];
    for (int input = 0; input < inputs; ++input) x[input] = V::load(at.from + from[input]);
    for (int first = 0; first < outputs; first += kAtOnce) {
      const auto* row = reinterpret_cast<const typename V::Scalar*>(call.table) + first;
      typename V::Vector results[kAtOnce]{};
      for (int input = 0; input < inputs;) {
        typename V::Vector sums[kAtOnce]{};
        for (const int end = input + kMatrixTerms < inputs ? input + kMatrixTerms : inputs; input < end;
             ++input, row += pitch) {
          SPFFT_UNROLLED for (int k = 0; k < kAtOnce; ++k) sums[k] = sums[k] + x[input] * row[k];
        }
        SPFFT_UNROLLED for (int k = 0; k < kAtOnce; ++k) results[k] = results[k] + sums[k];
      }
      SPFFT_UNROLLED for (int k = 0; k < kAtOnce; ++k) {
        if (first + k < outputs) V::store(at.to + to[first + k], results[k]);
      }
    }
  });
}

// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace
}  // namespace spfft::jit
