#include "src/graph/chain.hpp"

#include <algorithm>
#include <map>

#include "src/graph/chain_stages.hpp"

namespace spfft {
namespace {

using jit::Packing;

constexpr Count kSmallTableBytes = 16 << 10;
constexpr Count kLongestShort = 2048;
constexpr Count kLongestOfSmallPasses = 8192;  // in a hurry; beyond it, running takes as long as compiling

std::string edge_name(const Layout& layout, const Variant& variant) {
  std::string tags = layout.tag;
  for (const auto& [set, letter] : {std::pair{variant.interleaved, 'i'},
                                    {variant.narrow, 'h'},
                                    {variant.tiled, 't'},
                                    {variant.derived, 'd'},
                                    {variant.prefetches, 'f'}}) {
    if (set) tags += letter;
  }
  return (variant.work == jit::Work::Fused ? "F" : "R") + std::to_string(variant.radix) + (tags.empty() ? "" : ":") +
         tags;
}

class ChainBuilder {
 public:
  ChainBuilder(Line& line, Between nodes, const Transform& transform, Flow flow, Inner inner)
      : line_(line),
        nodes_(nodes),
        transform_(transform),
        n_(transform.n),
        flow_(flow),
        inner_(inner),
        stages_(line, transform, flow, inner),
        scalar_(jit::scalar_bytes(line.precision())),
        widest_(line.machine().traits.vector_bytes),
        vectors_along_(widest_ != 0 && !line.across()) {
    for (int radix = 2; radix <= kMaxRadix; ++radix) {
      if (n_ % radix == 0 && is_offered(radix)) radices_.push_back(radix);
    }
  }

  void build() {
    if (n_ <= kMaxRadix && (is_offered(n_) || inner_ == Inner::Real))
      add_variants({}, 1, static_cast<int>(n_), Promise::High);
    if (inner_ == Inner::Real && n_ % 2 == 0) return;
    if (inner_ != Inner::Real) add_unpadded_layouts();
    if (flow_ != Flow::ThereAndBack && inner_ != Inner::BitReversed) add_padded_layouts();
  }

 private:
  [[nodiscard]] bool is_offered(Count radix) const {
    return !line_.hurried() || radix <= (n_ > kLongestOfSmallPasses ? 32 : 16) || jit::prime_factors(radix).size() == 1;
  }

  [[nodiscard]] Count bytes(Count points) const { return 2 * points * scalar_; }

  [[nodiscard]] Layout vector_layout(Packing packing, int vector_bytes) const {
    const int lanes = vector_bytes / scalar_ / (packing == Packing::Blocked ? 1 : 2);
    return {packing, vector_bytes, 0, 0, lanes, (packing == Packing::Blocked ? "b" : "p") + std::to_string(lanes)};
  }

  void add_unpadded_layouts() {
    // A long convolution has the largest graph, and never gains from interleaved arithmetic.
    const bool blocks_are_better = flow_ == Flow::ThereAndBack && vectors_along_ && n_ > kLongestShort &&
                                   n_ % (widest_ / scalar_) == 0 && !stages_.mid().is_split();
    add_layout({}, radices_, promising_if(!blocks_are_better));
    for (int width = widest_; vectors_along_ && width >= std::max(16, widest_ / 2); width /= 2) {
      const Layout layout = vector_layout(Packing::Blocked, width);
      std::vector<int> firsts = radices_;
      std::erase_if(firsts, [&](int radix) { return radix % layout.pitch != 0; });
      add_layout(layout, firsts, promising_if(width == widest_ || n_ % (2 * layout.pitch) != 0));
    }
  }

  // Where no radix is a multiple of the vector, the first pass's rows are padded to one.
  void add_padded_layouts() {
    const std::size_t most_promising = line_.hurried() ? 1 : 4;
    std::vector<Layout> layouts;
    for (const int radix : radices_) {
      const Count kept = inner_ == Inner::Real ? radix / 2 + 1 : radix;
      const std::string tag = "r" + std::to_string(radix);
      const std::size_t padded = layouts.size();
      for (const Packing packing : {Packing::Blocked, Packing::Padded}) {
        if (!vectors_along_ || (packing == Packing::Padded && stages_.mid().is_split())) continue;
        Layout layout = vector_layout(packing, widest_);
        if (layout.pitch == 1) continue;
        layout = {packing, widest_, radix, kept, jit::round_up(kept, layout.pitch), layout.tag + tag};
        if (layout.pitch != radix && 5 * kept >= 3 * layout.pitch) layouts.push_back(layout);
      }
      if (inner_ != Inner::Real) continue;
      add_layout({.row = radix, .kept = kept, .pitch = kept, .tag = tag}, {radix},
                 promising_if(layouts.size() == padded || kept <= 4));
    }
    std::stable_sort(layouts.begin(), layouts.end(),
                     [](const Layout& a, const Layout& b) { return a.kept * b.pitch > b.kept * a.pitch; });
    const bool needed = inner_ == Inner::Real || n_ % (widest_ / scalar_ + (widest_ == 0 ? 1 : 0)) != 0;
    std::map<Packing, std::size_t> taken;
    for (const Layout& layout : layouts) {
      add_layout(layout, {static_cast<int>(layout.row)},
                 promising_if(needed && taken[layout.packing]++ < most_promising));
    }
  }

  // In a hurry only the two largest, which keeps the graph of a size with many divisors small.
  [[nodiscard]] std::vector<int> fitting(std::vector<int> radices, Count left) const {
    std::erase_if(radices, [&](int radix) { return left % radix != 0; });
    if (line_.hurried() && radices.size() > 2) radices.erase(radices.begin(), radices.end() - 2);
    return radices;
  }

  void add_layout(const Layout& layout, const std::vector<int>& firsts, Promise promise) {
    if (promise == Promise::Low && (line_.hurried() || line_.offer().kind == Offer::Kind::Promising)) return;
    reached_.clear();
    for (const int radix : fitting(firsts, n_)) {
      if (radix < n_) add_variants(layout, 1, radix, promise);
    }
    // Nodes that this adds lie further on in the map, so the loop comes to them too.
    for (const auto& [done, node] : reached_) {
      for (const int radix : fitting(radices_, n_ / done)) add_variants(layout, done, radix, promise);
    }
  }

  [[nodiscard]] bool radix_is_promising(Count done, int radix) const {
    const bool whole = radix == n_;
    const bool small_power =
        jit::is_power_of_two(n_) && n_ > 64 && (radix == 2 || (done == 1 && radix == 4 && widest_ > 16));
    // On NEON its spills cost less than a third pass.
    const bool huge = radix > 32 && !(radix == kMaxRadix && n_ > Count{32} * 32 && line_.machine().isa == Isa::Neon) &&
                      jit::prime_factors(radix).size() > 1 && !whole && (done > 1 || widest_ == 0);
    const bool tiny = !line_.hurried() && radix < 4 && n_ > kLongestShort && done > 1 && done * radix < n_;
    return !small_power && !huge && !tiny;
  }

  void add_variants(const Layout& layout, Count done, int radix, Promise promise) {
    const bool good = promise == Promise::High && radix_is_promising(done, radix);
    const bool can_fuse =
        !line_.hurried() && radix >= 8 && jit::is_power_of_two(radix) && (done > 1 || flow_ != Flow::ThereAndBack);
    for (const jit::Work work : {jit::Work::Radix, jit::Work::Fused}) {
      if (work == jit::Work::Fused && !can_fuse) continue;
      const Variant plain{radix, work};
      const bool fused_is_good = work == jit::Work::Radix || (done > 1 && widest_ != 0 && flow_ == Flow::InTime);
      if (done == 1) {
        add_first(layout, plain, good && fused_is_good);
      } else {
        add_later(layout, done, plain, good && fused_is_good);
      }
    }
  }

  [[nodiscard]] bool is_large() const {
    return vectors_along_ && !line_.unrolled() && bytes(n_) > line_.machine().level2_bytes / 4;
  }

  void add_first(const Layout& layout, Variant variant, bool good) {
    std::vector variants{variant};
    if (variant.radix < n_ && vectors_along_) {
      const bool interleaves = flow_ != Flow::ThereAndBack && transform_.source.side().interleaved() &&
                               transform_.target.side().interleaved();
      variant.interleaved = layout.packing == Packing::Blocked && interleaves && layout.pitch > 2;
      variant.narrow = layout.packing == Packing::Exact && stages_.pass(layout, 1, variants[0]).pass.vector_bytes > 16;
      if (variant.interleaved || variant.narrow) variants.push_back(variant);
    }
    for (Variant next : variants) {
      const bool useful = good && (!next.narrow || next.radix * 2 * scalar_ < widest_);
      add_edge(layout, 1, next, promising_if(useful));
      if (!is_large() || flow_ == Flow::ThereAndBack || inner_ == Inner::BitReversed) continue;
      next.prefetches = true;
      add_edge(layout, 1, next, promising_if(useful));
      next.tiled = jit::is_power_of_two(n_);
      if (next.tiled) add_edge(layout, 1, next, promising_if(useful));
      next.prefetches = false;
      if (next.tiled) add_edge(layout, 1, next, promising_if(useful));
    }
  }

  void add_later(const Layout& layout, Count done, Variant variant, bool good) {
    const Count span = done * variant.radix;
    const bool doubled = layout.packing != Packing::Blocked && vectors_along_ && !stages_.mid().is_split();
    const Count table_bytes = bytes(variant.work == jit::Work::Fused ? span / 2 : span - done) * (doubled ? 2 : 1);
    // This keeps a plan's tables within one and a half times its array.
    const bool table_fits = table_bytes <= std::max(bytes(n_), kSmallTableBytes);
    const bool can_derive = vectors_along_ && variant.work == jit::Work::Radix && table_bytes > kSmallTableBytes / 2;
    for (const bool derived : {false, true}) {
      if (derived ? !can_derive : !table_fits) continue;
      variant.derived = derived;
      variant.prefetches = false;
      const bool useful = good && (derived || !vectors_along_ || table_bytes <= 2 * line_.machine().level2_bytes);
      add_edge(layout, done, variant, promising_if(useful));
      variant.prefetches = true;
      if (is_large() && bytes(span) > line_.machine().level2_bytes / 2)
        add_edge(layout, done, variant, promising_if(useful));
    }
  }

  NodeId node_at(Count done) {
    if (done == 1) return flow_ == Flow::InTime ? nodes_.from : nodes_.to;
    if (done == n_) return flow_ == Flow::InTime ? nodes_.to : nodes_.from;
    const auto [entry, added] = reached_.try_emplace(done);
    if (added) entry->second = line_.node();
    return entry->second;
  }

  void add_edge(const Layout& layout, Count done, const Variant& variant, Promise promise) {
    Edge edge{edge_name(layout, variant)};
    if (!line_.wants(edge.name, promise)) return;
    edge.stages = {stages_.pass(layout, done, variant)};
    if (variant.radix < n_) {
      edge.mid_use = stages_.mid_use(layout);
      edge.mid_scalars = stages_.mid_scalars(layout);
    }
    if (flow_ == Flow::ThereAndBack && done == 1) edge.role = Role::Turn;
    if (flow_ == Flow::ThereAndBack && done > 1) edge.closing = {stages_.returning(layout, done, variant)};
    if (inner_ == Inner::Real && done > 1 && done * variant.radix == n_) {
      const std::vector<Stage> unfolding = stages_.unfolding(layout);
      edge.stages.insert(flow_ == Flow::InTime ? edge.stages.end() : edge.stages.begin(), unfolding.begin(),
                         unfolding.end());
    }
    const NodeId inside = node_at(done);
    const NodeId outside = node_at(done * variant.radix);
    line_.connect(flow_ == Flow::InTime ? Between{inside, outside} : Between{outside, inside}, std::move(edge));
  }

  Line& line_;
  Between nodes_;
  const Transform& transform_;
  Count n_;
  Flow flow_;
  Inner inner_;
  ChainStages stages_;
  int scalar_;
  int widest_;
  bool vectors_along_;
  std::vector<int> radices_;
  std::map<Count, NodeId> reached_;
};

}  // namespace

void add_chain(Line& line, Between nodes, const Transform& transform, Flow flow, Inner inner) {
  if (transform.n > 1) {
    ChainBuilder(line, nodes, transform, flow, inner).build();
    return;
  }
  const jit::Pass pass{.before = transform.on_input, .after = transform.on_output, .scale = transform.scale};
  // Of half a spectrum's only bin, just the real part counts.
  const View source = inner == Inner::Real ? transform.source.real_parts() : transform.source;
  line.connect(nodes, {.name = "copy",
                       .stages = {line.map(1, source, transform.target, pass)},
                       .role = flow == Flow::ThereAndBack ? Role::Turn : Role::Pass});
}

}  // namespace spfft
