// The passes of one Cooley-Tukey transform, all written for decimation in time.
//
// The first pass reads columns of the input, transposes in registers and puts each column at its
// digit-reversed row of Mid. Later passes work in place, and the last one writes the output. In frequency,
// the same passes run backwards.
#pragma once

#include "src/algorithms/line.hpp"

namespace spfft {

enum class Decimation : std::uint8_t {
  InTime,
  InFrequency,
  ThereAndBack  // in frequency, times a spectrum at the innermost pass, and back in time
};

// How a chain keeps its data in Mid: in rows of `row` points, of which the first `kept` are stored,
// `pitch` apart. With no `row`, the points simply follow each other.
struct Layout {
  jit::Packing packing = jit::Packing::Exact;
  int vector_bytes = 0;  // of every pass, unless the packing is exact
  Count unit = 1;        // rows are whole numbers of this many points
  Count row = 0;
  Count kept = 0;
  Count pitch = 0;
};

// Where a pass's butterflies are computed.
enum class Butterflies : std::uint8_t {
  InRegisters,
  AcrossColumns,  // in the Column buffer, with a column in each lane
  AlongColumns    // in the Column buffer, one by one
};

// Where a later pass gets its twiddles.
enum class Twiddles : std::uint8_t {
  Table,
  Tangents,  // the same, with the smallest as tangents
  Derived,   // from small tables
  Leading,   // from a table; and it turns the lanes for all the passes outside it...
  Shared     // ...which so have one twiddle for all lanes
};

// One of the code paths for a radix.
struct Variant {
  int radix = 1;
  bool fused = false;        // a block of radix-2 stages
  bool interleaved = false;  // first pass: interleaved arithmetic into a blocked layout
  bool narrow = false;       // first pass: half-width vectors
  bool in_runs = false;      // first pass: in an order that writes runs of rows
  Twiddles twiddles = Twiddles::Table;
  bool prefetches = false;
  bool warms = false;  // first pass: expects the caller to bring cold arrays, and fetches the output for the last pass
  bool staggered = false;  // first or second pass: as in staggered_rows.hpp
  Butterflies butterflies = Butterflies::InRegisters;
};

// A later pass that prefetches looks so many iterations ahead.
constexpr int kVectorsAhead = 4;

// Whether a pass of this transform can loop over its columns.
bool can_loop_over_columns(const Line& line, const Transform& transform);

class Chain {
 public:
  Chain(Line& line, const Transform& transform);

  [[nodiscard]] const Line& line() const { return line_; }
  [[nodiscard]] Count n() const { return transform_.n; }
  [[nodiscard]] Decimation decimation() const { return decimation_; }
  // The first pass's array is real, and the other holds half a spectrum.
  [[nodiscard]] bool is_real() const { return transform_.as<RealDft>() != nullptr; }
  // The first pass takes its columns to their digit-reversed rows.
  [[nodiscard]] bool reorders() const { return decimation_ != Decimation::ThereAndBack && !is_bit_reversed(); }
  [[nodiscard]] const RaderConvolution* rader() const { return transform_.as<RaderConvolution>(); }
  [[nodiscard]] const UntangledDft* untangled() const { return transform_.as<UntangledDft>(); }
  [[nodiscard]] bool untangles(Count done, int radix) const { return untangled() != nullptr && done * radix == n(); }
  [[nodiscard]] bool has_split_rows() const { return untangled() != nullptr && untangled()->mid == jit::Form::Split; }
  [[nodiscard]] bool ends_interleaved() const { return outer_.addressing().interleaved(); }
  [[nodiscard]] const Transform& transform() const { return transform_; }
  [[nodiscard]] bool can_loop() const { return can_loop_over_columns(line_, transform_); }
  [[nodiscard]] bool can_write_runs(int radix) const;
  [[nodiscard]] bool can_warm() const;
  [[nodiscard]] bool can_stagger(const Layout& layout, int radix) const;
  // Whether the passes outside one that ends at `span` can share their twiddles.
  [[nodiscard]] bool can_lead(const Layout& layout, Count span) const;
  [[nodiscard]] bool can_start_interleaved(const Layout& layout) const;
  // Whether the transform's origins, and an input that is cut short, allow this pass.
  [[nodiscard]] bool suits_ends(const Layout& layout, Count done, const Variant& variant) const;

  [[nodiscard]] ChainId id() const { return id_; }
  [[nodiscard]] const View& outer() const { return outer_; }
  [[nodiscard]] const View& mid() const { return mid_; }
  [[nodiscard]] Count mid_scalars(const Layout& layout) const;
  [[nodiscard]] MidRoom mid_room(const Layout& layout) const;

  // The pass that takes the product of the radices from `done` to `done` times the radix. It comes in parts if it
  // touches an array that is cut short.
  [[nodiscard]] std::vector<Stage> passes(const Layout& layout, Count done, const Variant& variant) const;
  // The last pass once more, writing the other array of a convolution.
  [[nodiscard]] std::vector<Stage> returning(const Layout& layout, Count done, const Variant& variant) const;
  // The innermost pass of Rader's convolution, with the origin brought into its first row.
  [[nodiscard]] std::vector<Stage> with_origin(const Stage& turn) const;
  // What takes half a spectrum from Mid to its array.
  [[nodiscard]] std::vector<Stage> unfolding(const Layout& layout) const;
  // The twiddles and the butterfly.
  [[nodiscard]] Operations combining(Count done, const Variant& variant, Direction direction,
                                     Decimation decimation) const;

 private:
  [[nodiscard]] bool is_bit_reversed() const { return transform_.as<UnorderedDft>() != nullptr; }
  // The innermost pass reads the caller's factors, and so takes the rows in their order.
  [[nodiscard]] bool turns_in_order() const;
  [[nodiscard]] Stage whole(const Variant& variant) const;
  [[nodiscard]] Stage first(const Layout& layout, const Variant& variant) const;
  [[nodiscard]] Stage later(const Layout& layout, Count done, const Variant& variant, const View& outer) const;
  // What a pass does to so many points as they come from, or go to, that end of the transform.
  [[nodiscard]] Operations at_end(End end, int radix, int points) const;
  [[nodiscard]] jit::Addressing mid_addressing(const Layout& layout, Offset point) const;
  [[nodiscard]] Offset mid_stride(const Layout& layout) const;
  void permute(Stage& stage, Count done, End end) const;
  void fit(Stage& stage, const Layout& layout) const;
  void warm(Stage& stage) const;

  const Line& line_;
  const Transform& transform_;
  Decimation decimation_;
  ChainId id_;
  View inner_;  // the array that the first pass in time reads
  View outer_;  // the array that the last pass in time writes
  View mid_;
};

}  // namespace spfft
