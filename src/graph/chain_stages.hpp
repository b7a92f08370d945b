// The passes of a chain, all written for decimation in time.
#pragma once

#include "src/graph/chain.hpp"

namespace spfft {

// How a chain keeps its data in Mid: in rows of `row` points, of which the first `kept` are stored,
// `pitch` apart. With no `row`, the points simply follow each other.
struct Layout {
  jit::Packing packing = jit::Packing::Exact;
  int vector_bytes = 0;  // of every pass, unless the packing is exact
  Count row = 0;
  Count kept = 0;
  Count pitch = 0;
  std::string tag{};
};

// One of the code paths for a radix.
struct Variant {
  int radix = 1;
  jit::Work work = jit::Work::Radix;
  bool interleaved = false;  // first pass: interleaved arithmetic into a blocked layout
  bool narrow = false;       // first pass: half-width vectors
  bool tiled = false;        // first pass: in an order that writes runs of rows
  bool derived = false;      // twiddles from small tables
  bool prefetches = false;
};

class ChainStages {
 public:
  ChainStages(Line& line, const Transform& transform, Flow flow, Inner inner);

  [[nodiscard]] const View& mid() const { return mid_; }
  [[nodiscard]] Count mid_scalars(const Layout& layout) const;
  [[nodiscard]] MidUse mid_use(const Layout& layout) const;

  // The pass that takes the product of the radices from `done` to `done` times the radix.
  [[nodiscard]] Stage pass(const Layout& layout, Count done, const Variant& variant) const;
  // The last pass once more, writing the other array of a convolution.
  [[nodiscard]] Stage returning(const Layout& layout, Count done, const Variant& variant) const;
  // What takes half a spectrum from Mid to its array.
  [[nodiscard]] std::vector<Stage> unfolding(const Layout& layout) const;

 private:
  [[nodiscard]] Stage whole(const Variant& variant) const;
  [[nodiscard]] Stage first(const Layout& layout, const Variant& variant) const;
  [[nodiscard]] Stage later(const Layout& layout, Count done, const Variant& variant, const View& outer) const;
  [[nodiscard]] jit::Pass blank(const Variant& variant) const;
  [[nodiscard]] jit::Side mid_side(const Layout& layout, Offset point) const;
  [[nodiscard]] Offset mid_stride(const Layout& layout) const;
  void fit(Stage& stage, const Layout& layout) const;

  const Line& line_;
  Transform transform_;
  Flow flow_;
  Inner order_;
  ChainId id_;
  View inner_;  // the array that the first pass in time reads
  View outer_;  // the array that the last pass in time writes
  View mid_;
};

}  // namespace spfft
