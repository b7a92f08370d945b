// The Cooley-Tukey algorithm. With n = r m, and Y_s the transform of the m points x[s], x[s + r], ...:
//
//   X[k + m j] = sum over s < r of w_r^(s j) (w_n^(s k) Y_s[k]),
//
// which is one pass of radix r: a twiddle, then a butterfly. A node is the product of the radices done, and an
// edge a radix pass or a fused block. Each layout of the data between passes has nodes of its own; chain.hpp
// has the passes. An odd real size keeps half of each row, and a convolution runs the passes there and back.
// The pass of a large prime is a graph of its own (columns.hpp).
#include <algorithm>
#include <map>

#include "src/algorithms/columns.hpp"
#include "src/algorithms/selector.hpp"
#include "src/algorithms/staggered_rows.hpp"

namespace spfft {
namespace {

using jit::Packing;

// What a pass has left for those outside it.
enum class Legacy : std::uint8_t { Nothing, TurnedLanes, StaggeredRows };

Legacy taken_by(const Variant& variant) {
  if (variant.staggered) return Legacy::StaggeredRows;
  return variant.twiddles == Twiddles::Shared ? Legacy::TurnedLanes : Legacy::Nothing;
}

Legacy left_by(const Variant& variant, Count done) {
  if (variant.staggered && done == 1) return Legacy::StaggeredRows;
  return variant.twiddles >= Twiddles::Leading ? Legacy::TurnedLanes : Legacy::Nothing;
}

std::string pass_name(const Chain& chain, const Layout& layout, Count done, const Variant& variant) {
  std::string tags;
  if (layout.packing != Packing::Exact)
    tags = (layout.packing == Packing::Blocked ? "b" : "p") + std::to_string(layout.unit);
  if (layout.row != 0) tags += "r" + std::to_string(layout.row);
  for (const auto& [set, letter] : {std::pair{chain.has_split_rows(), 's'},
                                    {chain.untangles(done, variant.radix), 'u'},
                                    {variant.interleaved, 'i'},
                                    {variant.narrow, 'h'},
                                    {variant.in_runs, 't'},
                                    {variant.twiddles == Twiddles::Derived, 'd'},
                                    {variant.twiddles == Twiddles::Leading, 'l'},
                                    {variant.twiddles == Twiddles::Shared, 'c'},
                                    {variant.twiddles == Twiddles::Tangents, 'g'},
                                    {variant.prefetches, 'f'},
                                    {variant.warms, 'w'},
                                    {variant.staggered, 'x'},
                                    {variant.butterflies == Butterflies::AlongColumns, 'a'}}) {
    if (set) tags += letter;
  }
  const char letter = variant.butterflies != Butterflies::InRegisters ? 'P' : variant.fused ? 'F' : 'R';
  return letter + std::to_string(variant.radix) + (tags.empty() ? "" : ":") + tags;
}

class ChainBuilder {
 public:
  ChainBuilder(Line& line, Between nodes, const Transform& transform)
      : line_(line),
        selector_(line.selector()),
        nodes_(nodes),
        n_(transform.n),
        chain_(line, transform),
        widest_(line.traits().vector_bytes),
        there_and_back_(chain_.decimation() == Decimation::ThereAndBack) {
    const auto size = static_cast<std::uint32_t>(n_);
    for (std::uint32_t radix = 2; radix <= std::min<std::uint32_t>(size, jit::kMaxRadix); ++radix) {
      if (size % radix == 0) radices_.push_back(static_cast<int>(radix));
    }
    for (const Count prime : is_smooth(n_) ? std::vector<Count>{} : jit::prime_factors(n_)) {
      if (prime > jit::kMaxRadix && (radices_.empty() || radices_.back() != prime))
        radices_.push_back(static_cast<int>(prime));
    }
  }

  void build() {
    if (chain_.untangled() != nullptr) return add_layout({});
    if (n_ <= jit::kMaxRadix && chain_.rader() == nullptr) add_variants({}, 1, static_cast<int>(n_));
    if (chain_.is_real() && n_ % 2 == 0) return;
    std::vector<Layout> layouts;
    if (!chain_.is_real()) list_unpadded(layouts);
    if (chain_.reorders()) list_padded(layouts);
    selector_.narrow_layouts(chain_, layouts);
    for (const Layout& layout : layouts) add_layout(layout);
  }

 private:
  [[nodiscard]] Layout in_vectors(Packing packing, int vector_bytes) const {
    const int scalars = vector_bytes / jit::scalar_bytes(line_.precision());
    return {packing, vector_bytes, packing == Packing::Blocked ? scalars : scalars / 2};
  }

  // Generated code has the two widest vectors, and pads only to the widest. Pre-assembled loops have them all.
  void list_unpadded(std::vector<Layout>& layouts) const {
    layouts.emplace_back();
    const int narrowest = line_.generates() ? std::max(16, widest_ / 2) : 16;
    for (int width = widest_; !line_.across() && width >= narrowest; width /= 2)
      layouts.push_back(in_vectors(Packing::Blocked, width));
  }

  // The first pass's rows are padded to whole vectors, or halved because the input is real.
  void list_padded(std::vector<Layout>& layouts) const {
    for (const int radix : radices_) {
      if (radix == n_) continue;
      const Count kept = chain_.is_real() ? radix / 2 + 1 : radix;
      if (chain_.is_real()) layouts.push_back({.row = radix, .kept = kept, .pitch = kept});
      if (line_.across()) continue;
      const auto list = [&](Packing packing, int width) {
        Layout layout = in_vectors(packing, width);
        layout.row = radix;
        layout.kept = kept;
        layout.pitch = (kept + layout.unit - 1) & -layout.unit;
        const bool can_be_indexed = std::in_range<std::int32_t>(chain_.mid_scalars(layout));
        if (layout.unit > 1 && layout.pitch != radix && can_be_indexed) layouts.push_back(layout);
      };
      for (int width = widest_; width >= (line_.generates() ? widest_ : 16); width /= 2) list(Packing::Blocked, width);
      if (line_.generates() && !chain_.mid().is_split()) list(Packing::Padded, widest_);
    }
  }

  void add_layout(const Layout& layout) {
    reached_.clear();
    const auto fills_rows = [&](int radix) {
      return radix < n_ && (layout.row == 0 ? radix % layout.unit == 0 : radix == layout.row);
    };
    for (const int radix : radices_after(layout, 1, fills_rows)) add_variants(layout, 1, radix);
    // Nodes that this adds lie further on in the map, so the loop comes to them too.
    for (const auto& [progress, node] : reached_) {
      const auto [done, legacy] = progress;
      for (const int radix :
           radices_after(layout, done, [left = n_ / progress.first](int each) { return left % each == 0; })) {
        switch (legacy) {
          case Legacy::Nothing: add_variants(layout, done, radix); break;
          case Legacy::TurnedLanes: add_shared(layout, done, radix); break;
          case Legacy::StaggeredRows: add_after_staggering(layout, done, radix); break;
        }
      }
    }
  }

  template <class Fits>
  [[nodiscard]] std::vector<int> radices_after(const Layout& layout, Count done, Fits fits) const {
    std::vector<int> radices;
    std::copy_if(radices_.begin(), radices_.end(), std::back_inserter(radices), fits);
    selector_.narrow_radices(chain_, layout, done, radices);
    return radices;
  }

  void add_shared(const Layout& layout, Count done, int radix) {
    const Variant variant{.radix = radix, .twiddles = Twiddles::Shared};
    add_edge(layout, done, variant);
    add_prefetching(layout, done, variant);
  }

  void add_after_staggering(const Layout& layout, Count done, int radix) {
    if (radix >= kSmallestRadixAfterStaggering && done * radix < n_)
      add_edge(layout, done, {.radix = radix, .staggered = true});
  }

  void add_variants(const Layout& layout, Count done, int radix) {
    if (radix >= kSmallestLoopedPrime && radix < n_ && is_prime(radix) && chain_.can_loop()) {
      add_edge(layout, done, {.radix = radix, .butterflies = Butterflies::AcrossColumns});
      if (done == 1 && layout.packing == Packing::Exact && !line_.across())
        add_edge(layout, done, {.radix = radix, .butterflies = Butterflies::AlongColumns});
    }
    const bool untangles = chain_.untangles(done, radix);
    if (radix > jit::kMaxRadix / (untangles ? 2 : 1)) return;
    const bool can_fuse = line_.generates() && radix >= 8 && jit::is_power_of_two(radix) &&
                          (done > 1 || !there_and_back_) && chain_.rader() == nullptr && !untangles;
    for (const bool fused : {false, true}) {
      if (fused && !can_fuse) continue;
      if (radix == n_ || line_.across()) {
        add_edge(layout, done, {radix, fused});
      } else if (done == 1) {
        add_first(layout, {radix, fused});
      } else {
        add_later(layout, done, {radix, fused});
      }
    }
  }

  void add_first(const Layout& layout, const Variant& plain) {
    Variant other = plain;
    other.interleaved = chain_.can_start_interleaved(layout);
    other.narrow = line_.generates() && layout.packing == Packing::Exact && widest_ > 16 && !other.interleaved;
    add_orders(layout, plain);
    if (other.interleaved || other.narrow) add_orders(layout, other);
  }

  // The orders in which a first pass can take its columns.
  void add_orders(const Layout& layout, Variant variant) {
    add_edge(layout, 1, variant);
    if (Variant warming = variant; chain_.can_warm()) {
      warming.warms = true;
      add_edge(layout, 1, warming);
    }
    if (line_.unrolled() || !chain_.reorders()) return;
    add_prefetching(layout, 1, variant);
    if (Variant staggering = variant; !variant.fused && chain_.can_stagger(layout, variant.radix)) {
      staggering.staggered = true;
      add_edge(layout, 1, staggering);
    }
    if (!chain_.can_write_runs(variant.radix)) return;
    variant.in_runs = true;
    add_prefetching(layout, 1, variant);
    add_edge(layout, 1, variant);
  }

  void add_later(const Layout& layout, Count done, Variant variant) {
    add_edge(layout, done, variant);
    add_prefetching(layout, done, variant);
    if (variant.fused || !line_.generates()) return;
    variant.twiddles = Twiddles::Derived;
    add_edge(layout, done, variant);
    add_prefetching(layout, done, variant);
    variant.twiddles = Twiddles::Tangents;
    if (variant.radix >= 8) add_edge(layout, done, variant);
    variant.twiddles = Twiddles::Leading;
    if (chain_.can_lead(layout, done * variant.radix)) add_edge(layout, done, variant);
  }

  void add_prefetching(const Layout& layout, Count done, Variant variant) {
    variant.prefetches = true;
    if (line_.generates() && !line_.unrolled()) add_edge(layout, done, variant);
  }

  [[nodiscard]] bool in_time() const { return chain_.decimation() == Decimation::InTime; }

  NodeId node_at(Count done, Legacy legacy) {
    if (done == 1) return in_time() ? nodes_.from : nodes_.to;
    if (done == n_) return in_time() ? nodes_.to : nodes_.from;
    const auto [entry, added] = reached_.try_emplace({done, legacy});
    if (added) entry->second = line_.node();
    return entry->second;
  }

  void add_edge(const Layout& layout, Count done, const Variant& variant) {
    if (!chain_.suits_ends(layout, done, variant) || !selector_.admits_pass(chain_, layout, done, variant)) return;
    Edge edge{pass_name(chain_, layout, done, variant)};
    if (!line_.wants(edge.name)) return;
    edge.stages = chain_.passes(layout, done, variant);
    if (variant.narrow && edge.stages[0].pass.vector_bytes < 16) return;  // there is no such vector
    if (variant.radix < n_) {
      edge.mid_room = chain_.mid_room(layout);
      edge.mid_scalars = chain_.mid_scalars(layout);
    }
    // Bin n / 2 then passes through twiddles that are not 1.
    if (n_ % 2 == 0 && n_ / 2 % done != 0 && chain_.untangled() == nullptr) edge.real_bins = RealBins::Rounded;
    if (there_and_back_ && done == 1) edge.role = Role::Turn;
    if (chain_.rader() != nullptr && done == 1) edge.stages = chain_.with_origin(edge.stages[0]);
    if (there_and_back_ && done > 1) edge.closing = chain_.returning(layout, done, variant);
    connect(layout, done, variant, std::move(edge));
  }

  void connect(const Layout& layout, Count done, const Variant& variant, Edge edge) {
    const std::vector<Stage> unfolding =
        chain_.is_real() && done > 1 && done * variant.radix == n_ ? chain_.unfolding(layout) : std::vector<Stage>{};
    const NodeId inside = node_at(done, taken_by(variant));
    NodeId outside = node_at(done * variant.radix, left_by(variant, done));
    if (variant.butterflies == Butterflies::InRegisters) {
      edge.stages.insert(in_time() ? edge.stages.end() : edge.stages.begin(), unfolding.begin(), unfolding.end());
      return line_.connect(in_order(inside, outside), std::move(edge));
    }
    if (!unfolding.empty()) {
      const NodeId end = std::exchange(outside, line_.node());
      line_.connect(
          in_order(outside, end),
          {.name = "mirror", .stages = unfolding, .mid_room = edge.mid_room, .mid_scalars = edge.mid_scalars});
    }
    add_columns(line_, in_order(inside, outside), std::move(edge), variant.butterflies);
  }

  [[nodiscard]] Between in_order(NodeId inside, NodeId outside) const {
    return in_time() ? Between{inside, outside} : Between{outside, inside};
  }

  Line& line_;
  const EdgeSelector& selector_;
  Between nodes_;
  Count n_;
  Chain chain_;
  int widest_;
  bool there_and_back_;
  std::vector<int> radices_;
  std::map<std::pair<Count, Legacy>, NodeId> reached_;
};

}  // namespace

void add_cooley_tukey(Line line, Between nodes, const Transform& transform) {
  if (transform.n == 1 || transform.as<Copy>() || transform.as<TuckedRealDft>() || transform.as<SquareTranspose>() ||
      transform.as<RealToReal>())
    return;
  if (line.is_column() && transform.n == line.sweep().outer->stage.pass.radix) return;  // that is the pass in registers
  if (!is_smooth(transform.n) && !can_loop_over_columns(line, transform)) return;
  ChainBuilder(line, nodes, transform).build();
}

}  // namespace spfft
