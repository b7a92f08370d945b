// A kit is the pre-assembled loops for one type of vector. They compute in split form, and butterflies go forward.
#pragma once

#include "jit/preassembled/call.hpp"
#include "jit/preassembled/filter_kit.hpp"
#include "jit/preassembled/stft/stft_kit.hpp"

namespace spfft::jit {

constexpr int kMostUnrolledRadix = 16;
constexpr int kLongestWholeReal = 32;  // beyond kMostUnrolledRadix, only with no factor above 5
constexpr int kSummedBins = 4;

// Of whole vectors of points in memory.
enum class Layout : std::uint8_t { Split, Interleaved };

// The twiddles that a loop applies beside its butterfly: one for each lane, or one that the lanes share.
enum class Twiddling : std::uint8_t { None, Before, BeforeShared, After, AfterShared };

// Which lanes of a vector move to or from memory.
enum class Lanes : std::uint8_t { All, Leading, Reversed };

// Of a line that one butterfly takes whole. A real one gives half a spectrum.
enum class LineType : std::uint8_t { Interleaved, Split, Real };

template <class Key, class Value, std::size_t kCount>
struct Keyed {
  std::array<Value, kCount> values{};
  constexpr Value& operator[](Key key) { return values[static_cast<std::size_t>(key)]; }
  constexpr const Value& operator[](Key key) const { return values[static_cast<std::size_t>(key)]; }
};

// In each of these, a loop that the kit lacks is null.
template <class Value>
using ByRadix = std::array<Value, kMostUnrolledRadix + 1>;
using ByLayouts = Keyed<Layout, Keyed<Layout, KitLoop, 2>, 2>;  // from, and then to

// From a pass's source to split vectors, or from those to its target.
struct Movers {
  Keyed<Lanes, KitLoop, 3> pairs;      // neighbouring complex numbers
  Keyed<Lanes, KitLoop, 3> reals;      // neighbouring reals
  std::array<KitLoop, 2> packed_rows;  // as regular_rows, for rows of 2 or 3 reals that follow each other
  KitLoop regular_rows;  // transposes a row of `points` reals for each lane, if all are in use and unindexed
  KitLoop rows;          // the same otherwise; both need rows of 16 bytes or more
  KitLoop elements;      // one real at a time
};

struct Kit {
  int lanes = 0;
  int scalar_bytes = 0;
  int largest_radix = 0;  // that fits the registers beside its twiddles
  // If so, interleaved and reversed vectors need not be whole: only the lanes in use are touched.
  bool has_masks = false;
  // By Operation::index(). For a pairwise one, `first` and `second` lead to the two points, and offsets[0] to their
  // imaginary parts; if they are interleaved, the lanes of the second run backward.
  std::array<ByLayouts, std::variant_size_v<Operation>> operations{};
  ByLayouts copy{};
  ByRadix<Keyed<Twiddling, ByLayouts, 5>> butterflies{};
  // A butterfly of any radix, as the sums that define it. For each kSummedBins bins from 1 to the middle, and for each
  // such point, its table has those bins' cosines and sines in turn.
  KitLoop sums = nullptr;
  // The first pass along a line: interleaved columns, each to the blocked row that its index gives.
  ByRadix<KitLoop> first{};
  Keyed<End, Movers, 2> movers{};
  // Whole short lines: one alone, and a loop over many.
  // Dense; `constant` is 1 going forward and -1 going back.
  std::array<Keyed<LineType, Function, 3>, kLongestWholeReal + 1> whole_line{};
  ByRadix<KitLoop> whole_lines{};  // interleaved
  KitLoop line_by_line = nullptr;
  std::array<Function, 5> matrix_line{};  // by Matrix::vectors_at_once
  std::array<KitLoop, 5> matrix_lines{};
  KitLoop matrix_across = nullptr;
  FilterKit filter{};
  StftKit stft{};

  [[nodiscard]] constexpr int vector_bytes() const { return lanes * scalar_bytes; }
};

// Widest first, each half as wide as the one before, down to 16 bytes.
using Kits = std::span<const Kit* const>;

inline const Kit& kit_of_width(Kits kits, int vector_bytes) {
  return *kits[kits.size() - std::bit_width(static_cast<unsigned>(vector_bytes / 16))];
}

// By Precision: of 128-bit vectors in plain C++, for whatever the library is compiled for.
extern const std::array<Kit, 2> kGenericKits;

inline Kits generic_kits(Precision precision) {
  static constexpr std::array kLists{kGenericKits.data(), kGenericKits.data() + 1};
  return std::span(kLists).subspan(static_cast<std::size_t>(precision), 1);
}

}  // namespace spfft::jit
