// The description of a pass: inside some loops, load a few points for each lane, apply a list of operations to them,
// and store them. All strides count scalars.
#pragma once

#include <algorithm>

#include "jit/ops/operation.hpp"

namespace spfft::jit {

constexpr int kMaxRadix = 64;
constexpr int kStaggeredRows = 2;

enum class End : std::uint8_t { Input, Output };

// Absent parts read as zero and are not written.
enum class Parts : std::uint8_t { Both, Real, Neither };

// What the second pointer of a source or target leads to. The last two move against the first pointer as the position
// grows. A mirror holds the second half of the slots.
enum class Second : std::uint8_t { Nothing, Imaginary, ReversedImaginary, MirrorPoint };

enum class Packing : std::uint8_t {
  Exact,   // no byte beyond the points is touched
  Padded,  // rows end in padding, so whole vectors move
  Blocked  // padded, and in blocks of [a vector of reals][a vector of imaginaries]
};

enum class Indexing : std::uint8_t {
  None,
  EachVector,        // the index table gives lane 0's offset; the others follow by the lane stride
  EachPoint,         // the same, with an offset for each point
  EachBlock,         // two for each iteration of the loop that has no position; runs of kStaggeredRows slots take turns
  BitReversedLanes,  // one offset, and the lanes in bit-reversed order
  EachLane
};

enum class PointOrder : std::uint8_t {
  Natural,
  DigitReversed,
  Folded  // the second half is conjugated and runs backwards, as the bins past the middle of a real signal's spectrum
};

// Unzipped is the order in which the target's cheapest deinterleave leaves the lanes.
enum class LaneOrder : std::uint8_t { Natural, Unzipped };

// How a table holds a factor for interleaved arithmetic.
enum class FactorForm : std::uint8_t {
  Doubled,  // a row with each real part twice, and a row with each imaginary part negated and as it is
  Paired    // one row of both parts, for a target with complex instructions
};

// Where the points of a pass's source, or of its target, lie.
struct Addressing {
  Offset point = 0;
  Offset lane = 0;
  Offset imaginary = 1;  // from a real part to its imaginary part, unless the second pointer leads there
  Parts parts = Parts::Both;
  Second second = Second::Nothing;
  Packing packing = Packing::Exact;
  Indexing indexing = Indexing::None;
  PointOrder order = PointOrder::Natural;
  int rotation = 0;      // each point lies where the one so many further on would, and the last ones wrap round
  bool half = false;     // holds points 0 to radix / 2 of a conjugate-symmetric set
  int prefetch = 0;      // iterations ahead
  Offset next_line = 0;  // if set, the same points of the line that lies so far on are prefetched

  [[nodiscard]] bool second_reversed() const {
    return second == Second::ReversedImaginary || second == Second::MirrorPoint;
  }
  [[nodiscard]] bool has_imaginary_pointer() const {
    return second == Second::Imaginary || second == Second::ReversedImaginary;
  }
  [[nodiscard]] bool interleaved() const {
    return parts == Parts::Both && !has_imaginary_pointer() && imaginary == 1 && packing != Packing::Blocked;
  }
  [[nodiscard]] bool conjugates(int number, int radix) const {
    return order == PointOrder::Folded && 2 * number >= radix;
  }
  [[nodiscard]] bool has_lanes_in_order() const { return indexing < Indexing::BitReversedLanes; }
  bool operator==(const Addressing&) const = default;
};

struct Loop {
  Count count = 1;
  Offset source = 0;
  Offset target = 0;
  Count position = 0;  // tables move on with the loops that change the position
  bool operator==(const Loop&) const = default;
};

constexpr int kMaxLoops = 4;

// Outermost first.
struct Loops {
  std::array<Loop, kMaxLoops> items{};
  int depth = 0;

  void push(const Loop& loop) {
    if (loop.count == 1) return;
    expect(depth < kMaxLoops, "a pass has too many loops");
    items[depth++] = loop;
  }
  [[nodiscard]] std::span<const Loop> all() const { return std::span(items).first(depth); }
  [[nodiscard]] Count iterations() const {
    Count product = 1;
    for (const Loop& loop : all()) product *= loop.count;
    return product;
  }
  bool operator==(const Loops&) const = default;
};

struct Pass {
  Precision precision = Precision::Single;
  Form form = Form::Split;
  LaneOrder lane_order = LaneOrder::Natural;
  int radix = 1;
  int vector_bytes = 0;     // 0 for the pass of a large prime that takes its columns one by one
  int lanes = 1;            // in use
  Count lane_position = 0;  // 0 where all lanes share their factors
  Count first_position = 0;
  Count lane_column = 0;  // 0 where all lanes are in one column of an outer pass
  FactorForm factor_form = FactorForm::Doubled;
  Addressing source{};
  Addressing target{};
  Operations operations{};
  // Each iteration prefetches so much of an array that a later pass needs. The second target pointer runs along it.
  Count warmed_bytes = 0;
  // Where the innermost loop spans one cache line of each row of the source, each iteration prefetches the next line of
  // so many rows. The second source pointer runs down them.
  int warmed_rows = 0;
  Loops loops{};

  [[nodiscard]] int scalars_per_vector() const { return vector_bytes / scalar_bytes(precision); }
  [[nodiscard]] int capacity() const {
    return vector_bytes == 0 ? 1 : scalars_per_vector() / (form == Form::Split ? 1 : 2);
  }
  [[nodiscard]] Indexing indexing() const { return std::max(source.indexing, target.indexing); }
  [[nodiscard]] const Addressing& addressing(End end) const { return end == End::Input ? source : target; }
  // Those that it loads, or stores.
  [[nodiscard]] int points(End end) const;
  // Whether it is the innermost pass of a convolution, which goes there and back.
  [[nodiscard]] bool turns() const;
  [[nodiscard]] bool has_factors_by_column() const;
  bool operator==(const Pass&) const = default;
};

// Where in memory a point lies, in units of the point stride.
int slot_of(const Addressing& addressing, int radix, int point);

// One iteration's share of the table, for one operation. In split form, an entry is a row of real parts and a row of
// imaginary parts. In interleaved form, weights are always paired.
struct FactorLayout {
  int entries = 0;
  int lanes = 1;
  int row = 1;  // scalars
  int rows = 2;

  FactorLayout(const Pass& pass, const Factors& factors);
  [[nodiscard]] Count scalars() const { return Count{rows} * entries * row; }
};

// The operations' shares follow each other.
Count factor_scalars(const Pass& pass, const Operation& operation);
Count factor_scalars_per_iteration(const Pass& pass);
int indices_per_iteration(const Pass& pass);
Count table_iterations(const Pass& pass);

// The loops with the bytes by which each pointer moves.
std::vector<ByteLoop> byte_loops(const Pass& pass);

}  // namespace spfft::jit
