// Loops along one frame. stft_kit.hpp says what each does.
#pragma once

#include "jit/preassembled/points.hpp"
#include "jit/preassembled/stft/matrix_loops.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

template <class V>
struct RowLoops {
  using Scalar = typename V::Scalar;
  using Vector = typename V::Vector;
  static constexpr Offset kScalar = sizeof(Scalar);

  // `change` gets a vector, and its offset in the row.
  static void change_all(std::byte* row, Count scalars, auto change) {
    Offset at = 0;
    for (; at + V::kSize <= scalars * kScalar; at += V::kSize) V::store(row + at, change(V::load(row + at), at));
    if (const auto rest = static_cast<int>(scalars - at / kScalar); rest > 0)
      V::store_leading(row + at, change(V::load_leading(row + at, rest), at), rest);
  }

  [[gnu::flatten]] static void weigh(const std::byte* weights, std::byte* row, Count scalars) {
    change_all(row, scalars, [=](Vector x, Offset at) { return x * V::operand(weights + at); });
  }

  static auto logarithm(const LogScale& scale) {
    return [gain = static_cast<Scalar>(scale.gain), least = V::all(static_cast<Scalar>(scale.least))](
               Vector x, Offset /*at*/) { return V::max(least, Logarithm::of(KitReals<V>{x}).value * gain); };
  }

  [[gnu::flatten]] static void take_logarithms(const LogScale& scale, std::byte* row, Count scalars) {
    change_all(row, scalars, logarithm(scale));
  }

  [[gnu::flatten]] static void write_logarithms(const LogScale& scale, const std::byte* vectors, Rows to, Count rows) {
    const auto logarithm_of = logarithm(scale);
    for (Count row = 0; row < rows; ++row) {
      SPFFT_PREFETCH(to.data + row * to.stride + kNextPiece);
      V::store(to.data + row * to.stride, logarithm_of(V::load(vectors + row * V::kSize), 0));
    }
  }

  [[gnu::flatten]] static void add_rows(Rows rows, Count count, std::byte* sum, Count scalars) {
    const auto add = [&]<int kRows>(std::integral_constant<int, kRows> /*count*/) {
      for (; count >= kRows; count -= kRows, rows.data += kRows * rows.stride) {
        _Pragma("GCC unroll 2") for (Offset at = 0; at < scalars * kScalar; at += V::kSize) {
          Vector x = V::load(sum + at);
          SPFFT_UNROLLED for (int row = 0; row < kRows; ++row) x = x + V::operand(rows.data + row * rows.stride + at);
          V::store(sum + at, x);
        }
      }
    };
    add(std::integral_constant<int, 4>{});
    add(std::integral_constant<int, 2>{});
    add(std::integral_constant<int, 1>{});
  }

  // Kahan's summation.
  [[gnu::flatten]] static void settle(const Sums& sums, Count scalars) {
    const auto [recent, total, excess] = sums;
    for (Offset at = 0; at < scalars * kScalar; at += V::kSize) {
      const Vector before = V::load(total + at);
      const Vector term = V::load(recent + at) - V::load(excess + at);
      const Vector after = before + term;
      V::store(total + at, after);
      V::store(excess + at, (after - before) - term);
      V::store(recent + at, Vector{});
    }
  }

  // `sum_at` gives the new totals, and `shifted` takes those after the first hop, with their old and new offsets.
  static void shift_out(Count scalars, std::byte* out, Count hop, auto sum_at, auto shifted) {
    const Offset shift = hop * kScalar;
    Offset at = 0;
    _Pragma("GCC unroll 2") for (; at + V::kSize <= shift; at += V::kSize) V::store(out + at, sum_at(at));
    if (at < shift) V::store_leading(out + at, sum_at(at), static_cast<int>((shift - at) / kScalar));
    _Pragma("GCC unroll 4") for (at = shift; at < scalars * kScalar; at += V::kSize) {
      shifted(sum_at(at), at, at - shift);
    }
  }

  [[gnu::flatten]] static void overlap_add(const Sums& given, Count scalars, std::byte* out, Count hop) {
    const Sums sums = given;
    shift_out(
        scalars, out, hop, [=](Offset at) { return V::operand(sums.recent + at) + V::operand(sums.total + at); },
        [=](Vector sum, Offset /*from*/, Offset to) { V::store(sums.total + to, sum); });
  }

  [[gnu::flatten]] static void overlap_add_carefully(const Sums& given, Count scalars, std::byte* out, Count hop) {
    const Sums sums = given;
    const auto term_at = [=](Offset at) { return V::operand(sums.recent + at) - V::operand(sums.excess + at); };
    shift_out(
        scalars, out, hop, [=](Offset at) { return V::operand(sums.total + at) + term_at(at); },
        [=](Vector sum, Offset from, Offset to) {
          V::store(sums.excess + to, (sum - V::operand(sums.total + from)) - term_at(from));
          V::store(sums.total + to, sum);
        });
  }
};

}  // namespace
}  // namespace spfft::jit
