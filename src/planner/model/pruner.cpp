#include "src/planner/model/pruner.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "jit/preassembled/kit.hpp"
#include "src/algorithms/sweeps.hpp"
#include "src/planner/model/cost.hpp"

namespace spfft {
namespace {

using jit::Packing;

constexpr Count kSmallTableBytes = 16 << 10;
constexpr Count kLongestOfSmallPasses = 8192;  // for a quick plan; beyond it, running takes as long as compiling
constexpr Count kMostQuickVectors = 16;
constexpr Count kSmallestPlaneBytes = 4 << 10;
constexpr Count kLargestCopyBytes = 1 << 20;
constexpr Count kShortestWarmedBytes = 1536;
constexpr Count kLongestWarmedBytes = 20 << 10;

Count bytes_of(const Chain& chain, Count points) { return 2 * points * jit::scalar_bytes(chain.line().precision()); }

bool is_mostly_data(const Layout& layout) { return 5 * layout.kept >= 3 * layout.pitch; }

// Lines that are rows at one end and columns at the other, and too long for one pass.
bool is_transposing(const Transform& transform) {
  return transform.n > 16 && (std::abs(transform.source.line) <= 2) != (std::abs(transform.target.line) <= 2);
}

}  // namespace

bool Pruner::admits_algorithm(Algorithm algorithm, const Line& line, const Transform& transform) const {
  if (breadth_ == Breadth::Whole) return true;
  const bool is_lean = transform.n >= 2 * kShortestLean && !line.across();
  switch (algorithm) {
    case Algorithm::Rader: return !is_quick() && (!line.across() || line.unrolled()) && is_hard(line, transform);
    case Algorithm::RaderAcross: return is_hard(line, transform) && admits_rader_across(transform.n);
    case Algorithm::Bluestein: return is_hard(line, transform) && admits_bluestein(line, transform);
    case Algorithm::TransposedRows:
      return transform.as<RealToReal>() != nullptr || !line.generates() || is_transposing(transform);
    case Algorithm::HalvedReal: return !is_lean;
    case Algorithm::LeanReal: return is_lean;
    case Algorithm::UntangledReal: return admits_untangled(line, transform, jit::Form::Interleaved);
    case Algorithm::SplitUntangledReal: return admits_untangled(line, transform, jit::Form::Split);
    case Algorithm::OrderedConvolution:
      return is_wide() || transform.source.parts == jit::Parts::Real || !is_smooth(transform.n);
    case Algorithm::ProductPass: return is_wide() || !can_fuse_product(line, transform) || is_hard(line, transform);
    case Algorithm::FusedProduct: return is_wide() || !line.across();
    case Algorithm::TurningProduct: return is_wide() || line.across() || (!is_quick() && !is_lean);
    // The twiddles of a long shifted line may be too large a table to admit.
    case Algorithm::ShiftedCopy:
      return is_wide() || !can_shift_chain(transform) || is_hard(line, transform) ||
             transform.n > kLongestOfSmallPasses;
    default: return true;
  }
}

// A short line leaves the last pass too few columns. A long one gains more by blocks, which this way cannot have.
bool Pruner::admits_untangled(const Line& line, const Transform& transform, jit::Form mid) const {
  if (is_quick() || (transform.n >= 2 * kShortestLean && !line.across())) return false;
  if (is_wide()) return true;
  if (line.across()) return transform.n >= 64 && largest_prime(transform.n) <= 5;
  return (mid == jit::Form::Interleaved) == line.traits().has_complex_ops &&
         transform.n >= 8 * line.lanes() * line.lanes() && transform.n % (4 * line.lanes()) == 0;
}

// Its last pass has twice the radix, and its first should fill the rows with whole vectors.
bool Pruner::suits_untangled(const Chain& chain, Count done, const Variant& variant) const {
  if (chain.untangled() == nullptr || is_wide()) return true;
  const Line& line = chain.line();
  const int radix = variant.radix;
  if (variant.fused) return false;
  if (chain.untangles(done, radix)) return radix <= (line.traits().has_complex_ops ? 16 : 8);
  if (done > 1) return radix <= 16;
  return !chain.has_split_rows() || (variant.interleaved && radix % line.lanes() == 0 && radix <= 32);
}

// Only a plain transform has all the algorithms for its primes. A last pass that gives reals has fewer layouts.
void Pruner::narrow_ways(const Line& line, const Transform& transform, std::vector<Ways>& ways) const {
  if (is_wide()) return;
  const bool ends_chain_with_reals = transform.as<ComplexDft>() && jit::gives_reals(transform.after) && !is_quick();
  const Ways fused = ways.front();
  const Ways staged = ways.back();
  std::erase_if(ways, [&](Ways each) {
    if (each.input == fused.input && (each.output == fused.output || ends_chain_with_reals)) return false;
    return each.input != staged.input || each.output != staged.output ||
           (line.generates() && !is_hard(line, transform));
  });
}

// Planes must be worth a loop, lie apart in memory, and be too many for the cache.
bool Pruner::planes_pay(const Problem& problem) const {
  const std::vector<Dimension> dimensions = problem.stored(End::Output);
  if (problem.axes.size() < 2 || array_bytes(problem) < machine_.caches.level2 / 4) return false;
  const auto plane = std::span(dimensions).last(2);
  const Count scalars = plane[0].n * plane[1].n * problem.element_scalars(End::Output);
  return scalars * jit::scalar_bytes(problem.precision) >= kSmallestPlaneBytes &&
         std::all_of(dimensions.begin(), dimensions.end() - 2,
                     [&](const Dimension& outer) { return std::abs(outer.out) >= scalars; });
}

void Pruner::narrow_orders(const Problem& problem, std::vector<SweepOrder>& orders) const {
  if (breadth_ == Breadth::Whole) return;
  const auto drop = [&](auto is_worse) {
    if (!std::all_of(orders.begin(), orders.end(), is_worse)) std::erase_if(orders, is_worse);
  };
  const bool together = context_ == Context::Minded && planes_pay(problem);
  if (!together && !is_wide()) drop([](const SweepOrder& order) { return order.staged == Staged::OneOfBatch; });
  // A copy of the array is worse than any time that it could save, unless it is small and would take many sweeps to
  // avoid.
  if (array_bytes(problem) <= (problem.axes.size() > 2 ? kLargestCopyBytes : kSmallestPlaneBytes))
    drop([](const SweepOrder& order) { return order.staged == Staged::TopBins; });
  drop([](const SweepOrder& order) { return order.staged == Staged::WholeArray; });
  // A tile of short rows is in the first cache anyway, with a line in each lane.
  drop([&](const SweepOrder& order) {
    return order.staged == Staged::RowTile && (is_quick() || (!is_wide() && problem.axes[0].n < 128));
  });
  if (!together || !is_wide())
    drop([&](const SweepOrder& order) { return (order.planes == Planes::Together) != together; });
}

// The hardware follows rows by itself until they leave the second cache, and has time for columns in the third.
void Pruner::narrow_prefetching(std::vector<Sweep>& sweeps) const {
  if (sweeps.size() == 1 || breadth_ == Breadth::Whole) return;
  const Sweep& sweep = sweeps.front();
  const bool is_rows = sweep.tile == 0 || std::abs(sweep.across.in) > 2;
  const bool pays = context_ == Context::Minded &&
                    sweep.footprint_bytes > (is_rows ? 4 * machine_.caches.level2 : machine_.caches.level3 / 2);
  if (!is_wide() || sweep.footprint_bytes <= machine_.caches.level2) sweeps.erase(sweeps.begin() + (pays ? 0 : 1));
}

// Warming costs hot arrays next to nothing. Short lines are fetched all at once anyway, and long ones as streams.
bool Pruner::admits_warming(const Chain& chain, const Variant& variant) const {
  const Count bytes = bytes_of(chain, chain.n());
  const bool pays = context_ == Context::Minded && chain.can_warm() && variant.radix < chain.n() &&
                    bytes >= kShortestWarmedBytes && bytes <= kLongestWarmedBytes;
  return variant.warms ? pays : !pays || is_wide();
}

// It pays once the output leaves the first cache. Passes that spill are then bound by that instead.
bool Pruner::admits_staggering(const Chain& chain, Count done, int radix) const {
  const Count bytes = bytes_of(chain, chain.n());
  if (is_wide()) return bytes >= machine_.caches.level1;
  return !is_quick() && bytes > machine_.caches.level1 &&
         radix <= chain.line().traits().registers / (done == 1 ? 1 : 2);
}

bool Pruner::admits_tile(const Graph& graph, const AxisSweep& axis, Count tile, jit::Form form) const {
  if (tile == 0 || breadth_ == Breadth::Whole) return true;
  const Dimension& lines = axis.sweep.loops.back();
  const Count tile_bytes = 2 * tile * jit::scalar_bytes(graph.precision);
  // Long lines that are few, such as the channels of a recording, would need more scratch than they are themselves.
  if (tile_bytes * axis.axis.n > kLargestCopyBytes && 2 * tile > lines.n) return false;
  if (is_wide()) return true;
  const bool one_vector = tile == (form == jit::Form::Split ? graph.lanes() : graph.lanes() / 2);
  const bool columns = std::abs(lines.in) < std::abs(axis.axis.in) || std::abs(lines.out) < std::abs(axis.axis.out);
  return columns ? one_vector || (tile_bytes >= 64 && tile_bytes <= 512 && tile <= lines.n)
                 : one_vector && axis.axis.n <= 512;
}

bool Pruner::admits_unrolling(Count vectors) const { return !is_quick() || vectors <= kMostQuickVectors; }

bool Pruner::compiles_soon_enough(const Chain& chain, Count radix) const {
  if (!chain.line().generates()) return radix <= jit::kMostUnrolledRadix || is_prime(radix);
  return !is_quick() || radix <= (chain.n() > kLongestOfSmallPasses ? 32 : 16) || is_prime(radix);
}

bool Pruner::admits_unpadded(const Chain& chain, const Layout& layout) const {
  const Line& line = chain.line();
  if (is_wide()) return true;
  if (layout.packing == Packing::Blocked) return layout.unit == line.lanes() || chain.n() % line.lanes() != 0;
  // A long convolution has the largest graph, and never gains from interleaved arithmetic.
  return chain.decimation() != Decimation::ThereAndBack || line.across() || chain.n() <= kLongestShort ||
         chain.n() % line.lanes() != 0 || chain.mid().is_split();
}

void Pruner::narrow_layouts(const Chain& chain, std::vector<Layout>& layouts) const {
  if (breadth_ == Breadth::Whole) return;
  const auto is_padded = [](const Layout& layout) { return layout.row != 0 && layout.packing != Packing::Exact; };
  const bool needs_padding = is_wide() || chain.is_real() || chain.n() % chain.line().lanes() != 0;
  std::erase_if(layouts, [&](const Layout& layout) {
    if (!suits_primes(chain, layout)) return true;
    if (layout.row == 0) return !admits_unpadded(chain, layout);
    return !compiles_soon_enough(chain, layout.row) ||
           (is_padded(layout) && !(needs_padding && (is_mostly_data(layout) || has_columns(chain))));
  });
  const auto first_padded = std::stable_partition(layouts.begin(), layouts.end(), std::not_fn(is_padded));
  std::stable_sort(first_padded, layouts.end(), [by_memory = has_columns(chain)](const Layout& a, const Layout& b) {
    return by_memory ? a.row * b.pitch > b.row * a.pitch : a.kept * b.pitch > b.kept * a.pitch;
  });
  std::set<Count> padded_rows;
  std::for_each(first_padded, layouts.end(), [&](const Layout& layout) { padded_rows.insert(layout.row); });

  const int most_padded = is_quick() || cannot_afford_padding(chain) ? 1 : is_wide() ? 8 : has_columns(chain) ? 3 : 4;
  std::map<Packing, int> taken;
  std::vector<Layout> kept;
  for (const Layout& layout : layouts) {
    const bool is_better_padded =
        !is_wide() && layout.kept > 4 && padded_rows.contains(layout.row) && !must_loop(chain, layout.row);
    if (is_padded(layout) ? taken[layout.packing]++ < most_padded : !is_better_padded) kept.push_back(layout);
  }
  layouts = std::move(kept);
}

bool Pruner::admits_radix(const Chain& chain, Count done, int radix) const {
  const Count n = chain.n();
  const jit::Traits& traits = chain.line().traits();
  const bool tiny = !is_quick() && radix < 4 && n > kLongestShort && done > 1 && done * radix < n;
  if (is_wide() || !chain.line().generates()) return !tiny;
  if (chain.untangles(done, radix)) return true;
  const bool small_power =
      jit::is_power_of_two(n) && n > 64 && (radix == 2 || (done == 1 && radix == 4 && traits.vector_bytes > 16));
  // With narrow vectors a pass costs so much that the spills of the largest radix are worth a pass saved.
  const bool saves_a_pass = radix == jit::kMaxRadix && n > Count{32} * 32 && traits.vector_bytes == 16;
  const bool huge = radix > 32 && !saves_a_pass && done > 1 && !is_prime(radix);
  // Each length of a column has a graph of its own, and a pass over the Column buffer costs more than a small
  // butterfly.
  const Count left = n / done;
  const bool slight =
      chain.line().is_column() && chain.line().across() && radix < 4 && radix < left && !is_prime(left / radix);
  return !small_power && !huge && !tiny && !slight;
}

void Pruner::narrow_radices(const Chain& chain, const Layout& /*layout*/, Count done, std::vector<int>& radices) const {
  if (breadth_ == Breadth::Whole) return;
  std::erase_if(radices, [&](int radix) {
    return !compiles_soon_enough(chain, radix) || !leaves_room_for_primes(chain, done, radix);
  });
  // The two largest keep the graph of a size with many divisors small. A long line needs some that spill nothing, too.
  const auto is_optional = [&](int radix) {
    return !must_loop(chain, radix) && !((radix == 4 || radix == 8) && done > 1 && chain.n() > kLongestOfSmallPasses);
  };
  const auto kept = std::stable_partition(radices.begin(), radices.end(), is_optional);
  if (is_quick() && kept - radices.begin() > 2) radices.erase(radices.begin(), kept - 2);
  std::erase_if(radices, [&](int radix) { return !admits_radix(chain, done, radix); });
}

// They trade additions for FMAs, which in a loop is a gain only beside complex instructions. Short unrolled code is
// bound by its latency, and may gain unless each FMA costs a copy.
bool Pruner::admits_tangents(const Chain& chain, int radix) const {
  const Line& line = chain.line();
  if (is_quick() || is_wide()) return is_wide();
  if (line.traits().has_complex_ops) return radix >= 16 || line.unrolled();
  return line.unrolled() && chain.n() <= 8 * line.lanes() && !line.traits().overwrites_addend;
}

bool Pruner::admits_twiddles(const Chain& chain, const Layout& layout, Count done, const Variant& variant) const {
  const Count span = done * variant.radix;
  const bool along = !chain.line().across();
  const bool doubled = layout.packing != Packing::Blocked && along && chain.line().generates() &&
                       chain.mid().addressing().interleaved() && !chain.line().traits().has_complex_ops;
  const Count table_bytes = bytes_of(chain, variant.fused ? span / 2 : span - done) * (doubled ? 2 : 1);
  switch (variant.twiddles) {
    case Twiddles::Derived: return table_bytes > kSmallTableBytes / 2;
    case Twiddles::Shared: return is_wide() || variant.radix <= 16;
    // It pays only where it spares two passes their derived twiddles.
    case Twiddles::Leading:
      return !is_quick() && table_bytes <= kSmallTableBytes && variant.radix <= 8 &&
             bytes_of(chain, chain.n()) >= machine_.caches.level2 / (is_wide() ? 16 : 8);
    case Twiddles::Tangents:
      if (!admits_tangents(chain, variant.radix)) return false;
      break;
    case Twiddles::Table: break;
  }
  // This keeps a plan's tables within one and a half times its array.
  if (table_bytes > std::max(bytes_of(chain, chain.n()), kSmallTableBytes)) return false;
  return is_wide() || !along || !chain.line().generates() || table_bytes <= 2 * machine_.caches.level2;
}

bool Pruner::admits_pass(const Chain& chain, const Layout& layout, Count done, const Variant& variant) const {
  if (breadth_ == Breadth::Whole) return true;
  if (variant.butterflies != Butterflies::InRegisters) return admits_columns(chain, layout, done, variant);
  const Line& line = chain.line();
  if (!line.generates() && variant.radix > jit::kMostUnrolledRadix && needs_butterflies(variant.radix)) return false;
  if (must_loop(chain, variant.radix) && variant.radix < chain.n() && !is_wide()) return false;
  if (variant.radix == chain.n() && !chain.is_real() && !compiles_soon_enough(chain, variant.radix)) return false;
  if (variant.fused) {
    const bool has_twiddles_to_fuse = done > 1 && chain.decimation() == Decimation::InTime;
    if (is_quick() || !(is_wide() || has_twiddles_to_fuse)) return false;
  }
  if (!suits_untangled(chain, done, variant)) return false;
  if (variant.narrow && !is_wide() && 2 * variant.radix >= line.lanes()) return false;
  if (variant.staggered && !admits_staggering(chain, done, variant.radix)) return false;
  if (variant.prefetches || variant.in_runs) {
    const Count swept = bytes_of(chain, done == 1 ? chain.n() : done * variant.radix / 2);
    if (swept <= machine_.caches.level2 / (is_wide() ? 8 : 4)) return false;
  }
  return done == 1 ? admits_warming(chain, variant) : admits_twiddles(chain, layout, done, variant);
}

std::vector<Path> Pruner::unrolled_paths(const Graph& graph) const {
  std::vector<Path> paths;
  for (Ranked& ranked : shortest_paths(graph.dag, estimates(graph, machine_), is_wide() ? 12 : 4))
    paths.push_back(std::move(ranked.path));
  return paths;
}

Graph pruned_graph(const Problem& problem, const Machine& machine, Breadth breadth, Context context) {
  return build_graph(problem, {machine.isa}, Pruner(machine, breadth, context));
}

}  // namespace spfft
