// Instantiates every loop for one type of vector. Include it once, in a file that is compiled for that type.
#pragma once

#include "jit/preassembled/butterfly_loops.hpp"
#include "jit/preassembled/filter_loops.hpp"
#include "jit/preassembled/movers.hpp"
#include "jit/preassembled/operation_loops.hpp"
#include "jit/preassembled/product_loop.hpp"
#include "jit/preassembled/short_lines.hpp"
#include "jit/preassembled/stft/make_stft_kit.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

struct Unchanged {
  static auto apply(const auto& x, const auto& /*operands*/) { return x; }
};

template <class V, class Type, Layout kFrom, Layout kTo>
constexpr KitLoop loop_of_operation() {
  if constexpr (ElementWise<Type> || std::is_same_v<Type, Unchanged>) return element_wise_loop<V, Type, kFrom, kTo>;
  if constexpr (Pairwise<Type>) return pairwise_loop<V, Type, kFrom, kTo>;
  if constexpr (std::is_same_v<Type, Product>) return product_loop<V, kFrom, kTo>;
  return nullptr;
}

template <class V, class Type>
constexpr ByLayouts loops_of_operation() {
  constexpr Layout kSplit = Layout::Split;
  constexpr Layout kPairs = Layout::Interleaved;
  return {{{{{loop_of_operation<V, Type, kSplit, kSplit>(), loop_of_operation<V, Type, kSplit, kPairs>()}},
            {{loop_of_operation<V, Type, kPairs, kSplit>(), loop_of_operation<V, Type, kPairs, kPairs>()}}}}};
}

template <class V, class... Types>
constexpr auto loops_of_operations(const std::variant<Types...>* /*list*/) {
  return std::array{loops_of_operation<V, Types>()...};
}

template <class V, int kRadix, Twiddling kTwiddling, Layout kFrom = Layout::Split, Layout kTo = Layout::Split>
constexpr void add_butterfly(Kit& kit) {
  kit.butterflies[kRadix][kTwiddling][kFrom][kTo] = butterfly_loop<V, kRadix, kTwiddling, kFrom, kTo>;
}

// These are the loops that common plans spend their time in. Any other combination takes more calls, through the strip.
template <class V, int kRadix, int kLargestRadix>
constexpr void add_radix(Kit& kit) {
  add_butterfly<V, kRadix, Twiddling::None>(kit);
  if constexpr (kRadix <= kLargestRadix && kRadix != 11 && (kRadix < 13 || kRadix == 16)) {
    add_butterfly<V, kRadix, Twiddling::None, Layout::Interleaved>(kit);
    add_butterfly<V, kRadix, Twiddling::None, Layout::Interleaved, Layout::Interleaved>(kit);
    add_butterfly<V, kRadix, Twiddling::Before>(kit);
    add_butterfly<V, kRadix, Twiddling::BeforeShared>(kit);
    add_butterfly<V, kRadix, Twiddling::Before, Layout::Split, Layout::Interleaved>(kit);
    add_butterfly<V, kRadix, Twiddling::BeforeShared, Layout::Split, Layout::Interleaved>(kit);
  }
  if constexpr (kRadix <= kLargestRadix && (kRadix <= 5 || is_power_of_two(kRadix))) {
    add_butterfly<V, kRadix, Twiddling::After>(kit);
    add_butterfly<V, kRadix, Twiddling::AfterShared>(kit);
  }
  if constexpr (2 * kRadix > V::kLanes) kit.first[kRadix] = first_loop<V, kRadix>;
  if constexpr (V::kSize == 16) {
    kit.whole_line[kRadix] = {one_line<WholeLine<V, kRadix, LineType::Interleaved>>,
                              one_line<WholeLine<V, kRadix, LineType::Split>>,
                              one_line<WholeLine<V, kRadix, LineType::Real>>};
  }
  kit.whole_lines[kRadix] = many_lines<WholeLines<V, kRadix>>;
}

template <class V, int... kRadix>
constexpr void add_real_lines(Kit& kit) {
  ((kit.whole_line[kRadix][LineType::Real] = one_line<WholeLine<V, kRadix, LineType::Real>>), ...);
}

template <class V, int kRegisters>
constexpr Kit make_kit() {
  constexpr int kLargestRadix = kRegisters > 16 ? 16 : 10;
  Kit kit{
      .lanes = V::kLanes,
      .scalar_bytes = sizeof(typename V::Scalar),
      .largest_radix = kLargestRadix,
      .has_masks = V::kHasMasks,
      .operations = loops_of_operations<V>(static_cast<const Operation*>(nullptr)),
      .copy = loops_of_operation<V, Unchanged>(),
      .sums = sums_loop<V, kSummedBins * kRegisters / 32>,
      .movers = {MoverLoops<V, End::Input>::all(), MoverLoops<V, End::Output>::all()},
      .line_by_line = line_by_line,
      .matrix_line = {nullptr, one_line<MatrixLines<V, 1, 1>>, one_line<MatrixLines<V, 2, 1>>,
                      one_line<MatrixLines<V, 3, 1>>, one_line<MatrixLines<V, 4, 1>>},
      .matrix_lines = {nullptr, many_lines<MatrixLines<V, 1, 4>>, many_lines<MatrixLines<V, 2, 4>>,
                       many_lines<MatrixLines<V, 3, kRegisters / 8>>, many_lines<MatrixLines<V, 4, kRegisters / 8>>},
      .matrix_across = matrix_across<V>,
      .filter = FilterLoops<V>::kit(),
      .stft = make_stft_kit<V>()};
  [&]<int... kNumber>(std::integer_sequence<int, kNumber...>) { (add_radix<V, kNumber + 2, kLargestRadix>(kit), ...); }
  (std::make_integer_sequence<int, kMostUnrolledRadix - 1>{});
  if constexpr (V::kSize == 16) {
    kit.whole_line[1][LineType::Interleaved] = one_line<WholeLine<V, 1, LineType::Interleaved>>;
    add_real_lines<V, 18, 20, 24, 25, 27, 30, kLongestWholeReal>(kit);
  }
  return kit;
}

// By Precision.
template <int kBytes, int kRegisters>
constexpr std::array<Kit, 2> make_kits() {
  return {make_kit<Vectors<float, kBytes>, kRegisters>(), make_kit<Vectors<double, kBytes>, kRegisters>()};
}

}  // namespace
}  // namespace spfft::jit
