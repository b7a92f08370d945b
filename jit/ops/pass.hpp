// The description of a pass: inside some loops, load a few points for each lane, multiply them by
// factors from a table, combine them, and store them. All strides count scalars.
#pragma once

#include <algorithm>
#include <optional>

#include "jit/ops/arithmetic.hpp"

namespace spfft::jit {

constexpr int kMaxRadix = 64;

enum class Direction : std::uint8_t { Forward, Backward };

constexpr Direction opposite(Direction direction) {
  return direction == Direction::Forward ? Direction::Backward : Direction::Forward;
}

// Split arithmetic keeps real and imaginary parts in two registers, interleaved arithmetic in one.
enum class Form : std::uint8_t { Split, Interleaved };

// Absent parts read as zero and are not written.
enum class Parts : std::uint8_t { Both, Real, Imaginary, Neither };

// What the second pointer of a source or target leads to. The last two move against the first pointer as the position
// grows.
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
  BitReversedLanes,  // one offset, and the lanes in bit-reversed order
  EachLane
};

enum class PointOrder : std::uint8_t { Natural, DigitReversed };

// Unzipped is the order in which the target's cheapest deinterleave leaves the lanes.
enum class LaneOrder : std::uint8_t { Natural, Unzipped };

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
  bool half = false;     // holds points 0 to radix / 2 of a conjugate-symmetric set
  int absent = 0;        // so many of the last points read as zero, and are not written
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
  [[nodiscard]] bool has_lanes_in_order() const { return indexing < Indexing::BitReversedLanes; }
  [[nodiscard]] int points(int radix) const { return (half ? radix / 2 + 1 : radix) - absent; }
  bool operator==(const Addressing&) const = default;
};

// A sequence of complex numbers that the planner's tables define.
struct Sequence {
  enum class Kind : std::uint8_t {
    Roots,           // w^(step * i + start), where w = exp(-2 pi i / order)
    Untangling,      // step * (1 - i w^(i + start)) / 2
    Chirp,           // w^(i * i)
    ChirpSpectrum,   // the spectrum, of length `order`, of the chirp from 1 - `start` to `step` - 1
    RaderSpectrum,   // the spectrum of the roots of the prime `order`, in the order of a generator's powers; bin 0 is 1
    ChirpTwiddles,   // w^(step * i * i + 2 * i * column)
    RaderTwiddles,   // w^(g^(step * i) * column), for a generator g modulo the prime `period`
    KernelSpectrum,  // the spectrum, of length `order`, of the caller's convolution kernel
    Window  // of the caller's `order` weights, step * i for a real part and step * i + step - 1 for an imaginary one
  };
  Kind kind = Kind::Roots;
  Count order = 1;
  Count step = 1;
  Count start = 0;
  Count period = 0;  // of the chirp, or of the generator's powers
  bool operator==(const Sequence&) const = default;
};

// What multiplies point r of the lane at position k.
struct Factor {
  enum class Kind : std::uint8_t {
    None,
    Twiddle,       // sequence[r * k]
    Derived,       // the same, as a constant for each lane times one stored root for each vector
    Staged,        // the twiddles of a fused block's radix-2 stages
    Element,       // sequence[k + r * spacing]
    Column,        // the same, from the sequence of the lane's column
    Weight,        // like Element, but each part is multiplied by the same part of that
    Shared,        // sequence[k], for all points
    SharedDerived  // the same, as Derived is to Twiddle
  };
  Kind kind = Kind::None;
  Sequence sequence{};
  Count spacing = 0;
  Direction direction = Direction::Forward;  // backward conjugates it
  int weighted_points = 0;

  [[nodiscard]] bool is_derived() const { return kind == Kind::Derived || kind == Kind::SharedDerived; }
  bool operator==(const Factor&) const = default;
};

enum class Work : std::uint8_t {
  Radix,     // `before`, a constant butterfly, `after`; radix 1 only moves and multiplies
  Fused,     // radix-2 stages, each with its own twiddles
  Convolve,  // a butterfly, `before`, and the opposite butterfly
  Untangle,  // between the spectra of n reals and of n / 2 complex numbers; `before` is Shared or SharedDerived
  Move,      // the points as they are; only their layout changes
  Swap,      // the source's points and the target's change places
  Mix        // two points times the real matrix `mix`
};

// What is stored of each point. The last two are reals.
enum class Measure : std::uint8_t { Spectrum, Magnitude, Power };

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
  Work work = Work::Radix;
  Direction direction = Direction::Forward;
  Form form = Form::Split;
  LaneOrder lane_order = LaneOrder::Natural;
  bool conjugates = false;  // the points, as they are loaded
  int radix = 1;
  int vector_bytes = 0;     // 0 in the portable engine
  int lanes = 1;            // in use
  Count lane_position = 0;  // 0 where all lanes share their factors
  Count first_position = 0;
  Count lane_column = 0;  // 0 where all lanes are in one column of an outer pass
  Addressing source{};
  Addressing target{};
  Factor before{};
  Factor after{};
  std::array<Wide, 4> mix{};
  Wide scale = 1;
  Measure measure = Measure::Spectrum;
  Count warmed_bytes =
      0;  // in each iteration, of an array that a later pass needs and the second target pointer runs along
  Loops loops{};

  [[nodiscard]] int scalars_per_vector() const { return vector_bytes / scalar_bytes(precision); }
  [[nodiscard]] int capacity() const {
    return vector_bytes == 0 ? 1 : scalars_per_vector() / (form == Form::Split ? 1 : 2);
  }
  [[nodiscard]] Indexing indexing() const { return std::max(source.indexing, target.indexing); }
  [[nodiscard]] bool has_factor(Factor::Kind kind) const { return before.kind == kind || after.kind == kind; }
  bool operator==(const Pass&) const = default;
};

// Where in memory each point lies, in units of the point stride.
std::vector<int> point_slots(const Addressing& addressing, int radix);

// An entry of a table holds sequence[multiplier * position + offset].
struct Entry {
  Count multiplier = 0;
  Count offset = 0;
};

// One iteration's share of the factor table, for one factor. An entry is a row of real parts and a
// row of imaginary parts; in interleaved form each part comes twice, the first imaginary negated.
// Interleaved weights are one row, of both parts.
struct FactorLayout {
  int entries = 0;
  int lanes = 1;
  int row = 1;  // scalars
  int rows = 2;

  FactorLayout(const Pass& pass, const Factor& factor);
  [[nodiscard]] Count scalars() const { return Count{rows} * entries * row; }
};

Entry table_entry(const Pass& pass, const Factor& factor, int number);

Count factor_scalars_per_iteration(const Pass& pass);
int indices_per_iteration(const Pass& pass);
Count table_iterations(const Pass& pass);

// Throws BrokenInvariant if the pass's work would drop one of its factors.
void check_factors(const Pass& pass);

// The loops with the bytes by which each pointer moves.
std::vector<ByteLoop> byte_loops(const Pass& pass);

}  // namespace spfft::jit
