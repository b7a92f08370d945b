#include "src/planner/quick.hpp"

#include "src/algorithms/rader.hpp"
#include "src/algorithms/shifted.hpp"
#include "src/algorithms/sweeps.hpp"
#include "src/planner/quick_radices.hpp"

namespace spfft {
namespace {

using jit::Packing;

constexpr Count kFewestRowsAcross = 4;
constexpr Count kLongestRowAcross = 512;
constexpr Count kManyRows = 129;  // two of the widest tiles, and a last one that is not full
constexpr Count kLargestTileBytes = 1 << 20;
constexpr double kCallTrips = 12;  // the time of a call, in trips of one vector

template <class Item>
void keep_only(std::vector<Item>& items, Item item) {
  items.assign(1, item);
}

class QuickSelector final : public EdgeSelector {
 public:
  QuickSelector(Isa isa, Precision precision) : kits_(jit::kits_for(isa, precision)), widest_(*kits_.front()) {}

  [[nodiscard]] bool takes_first_order() const override { return true; }

  [[nodiscard]] bool admits_name(std::string_view edge) const override { return edge != "untangle:s"; }

  [[nodiscard]] std::optional<Algorithm> only_algorithm(const Line& line, const Transform& transform) const override {
    const Count n = transform.n;
    // A tiny line is one pass, which transposes its own rows.
    if (line.across() && n > 1 && n <= jit::kMostUnrolledRadix && transform.is_bare()) {
      if (suits_definition(line, transform) && (n <= 4 || transform.as<RealToReal>())) return Algorithm::Definition;
      if (transform.as<ComplexDft>() || transform.as<RealDft>()) return Algorithm::CooleyTukey;
    }
    if (can_transpose_rows(line, transform)) return Algorithm::TransposedRows;
    if (transform.as<Multiplied>()) return Algorithm::ProductPass;
    if (transform.is_shifted())
      return can_shift_chain(transform) && suits_chain(line, n) ? Algorithm::ShiftedChain : Algorithm::ShiftedCopy;
    if (transform.has_operations()) return Algorithm::EndOperations;
    if (transform.as<Copy>() || (n == 1 && !transform.as<RealToReal>())) return Algorithm::Copy;
    if (suits_definition(line, transform) && prefers_definition(line, transform)) return Algorithm::Definition;
    if (const auto* real = transform.as<RealToReal>()) {
      return real->kind == Kind::Dct1 || real->kind == Kind::Dst1 ? Algorithm::Extension
             : real->kind < Kind::ToHalfComplex                   ? Algorithm::Cosine
                                                                  : Algorithm::HalfComplex;
    }
    if (transform.as<Convolution>()) {
      const bool fills_vectors = line.across() || n % 256 == 0;
      return is_smooth(n) && fills_vectors && !transform.is_real(End::Input) ? Algorithm::CooleyTukey
                                                                             : Algorithm::OrderedConvolution;
    }
    if (is_whole_real(line, transform)) return Algorithm::CooleyTukey;
    if (transform.as<RealDft>() && n % 2 == 0 && (n > jit::kMostUnrolledRadix || !transform.is_real(End::Input)))
      return Algorithm::HalvedReal;
    if (suits_chain(line, n)) return Algorithm::CooleyTukey;
    if (transform.as<RealDft>() || !is_prime(n) || largest_prime(n - 1) > 13 || !suits_rader(transform))
      return Algorithm::Bluestein;
    return line.across() ? Algorithm::RaderAcross : Algorithm::Rader;
  }

  // Along a line, the fast first pass takes no other operation.
  void narrow_ways(const Line& line, const Transform& transform, std::vector<Ways>& ways) const override {
    const bool stages_input = !line.across() && (transform.as<ComplexDft>() || transform.is_real(End::Input));
    keep_only(ways, {stages_input ? ways.back().input : ways.front().input, ways.front().output});
  }

  [[nodiscard]] bool admits_tile(const Graph& /*graph*/, const AxisSweep& axis, Count tile,
                                 jit::Form /*form*/) const override {
    return tile == tile_for(axis);
  }

  void narrow_layouts(const Chain& chain, std::vector<Layout>& layouts) const override {
    if (is_one_pass(chain)) return layouts.clear();
    const int across = chain.line().across() ? first_radix_across(chain.n(), kit_across(chain)) : 0;
    double least = std::numeric_limits<double>::infinity();
    Layout best = layouts.front();
    for (const Layout& layout : layouts) {
      if (across != 0 && layout.row == across) best = layout;
      if (layout.packing != Packing::Blocked || (layout.row > jit::kMostUnrolledRadix && needs_butterflies(layout.row)))
        continue;
      const double trips = layout.row == 0 ? best_first_pass(chain, layout).first
                                           : trips_along(chain, layout, static_cast<int>(layout.row));
      if (trips < least) best = layout;
      least = std::min(least, trips);
    }
    keep_only(layouts, best);
  }

  void narrow_radices(const Chain& chain, const Layout& layout, Count done, std::vector<int>& radices) const override {
    if (radices.size() == 1) return;
    const bool is_blocked = layout.packing == Packing::Blocked;
    const jit::Kit& kit = is_blocked ? jit::kit_of_width(kits_, layout.vector_bytes) : kit_across(chain);
    if (done == 1 && is_blocked) return keep_only(radices, best_first_pass(chain, layout).second);
    const int radix = next_radix(chain.n() / done, kit);
    keep_only(radices, radix < chain.n() ? radix : radices.front());
  }

  [[nodiscard]] bool admits_pass(const Chain& chain, const Layout& layout, Count done,
                                 const Variant& variant) const override {
    if (variant.radix == chain.n()) return is_one_pass(chain);
    return variant.butterflies == Butterflies::InRegisters && !variant.in_runs &&
           variant.interleaved == (done == 1 && has_fast_first_pass(chain, layout, variant.radix));
  }

  // Along a line, the innermost pass of a convolution wants whole squares of vectors.
  [[nodiscard]] std::vector<Count> padded_lengths(const Line& line, Count shortest) const override {
    const Count unit = line.across() ? 4 : shortest > 200 ? 64 : 16;
    Count best = std::numeric_limits<Count>::max();
    for (Count length : {unit, 3 * unit, 5 * unit}) {
      while (length < shortest) length *= 2;
      best = std::min(best, length);
    }
    return {best};
  }

  [[nodiscard]] std::vector<Path> unrolled_paths(const Graph& /*graph*/) const override { return {}; }

 private:
  [[nodiscard]] bool suits_chain(const Line& line, Count n) const {
    const Count prime = largest_prime(n);
    return line.across() ? prime <= jit::kMaxRadix
                         : prime <= 13 || (prime <= jit::kMaxRadix && 2 * n / prime >= widest_.lanes);
  }

  // A matrix takes as many products for each vector of results as the line has scalars.
  [[nodiscard]] static bool is_short(Count n, Domain domain) {
    if (domain == Domain::Complex) return n <= jit::kMostUnrolledRadix;
    return n <= (largest_prime(n) > 13 ? jit::kMaxRadix : domain == Domain::Real ? 32 : 48);
  }

  // A line on its own would spend most of its time going from call to call.
  [[nodiscard]] bool prefers_definition(const Line& line, const Transform& transform) const {
    const Count n = transform.n;
    const Domain domain = transform.as<ComplexDft>() ? Domain::Complex
                          : transform.as<RealDft>()  ? Domain::Real
                                                     : Domain::RealToReal;
    if (domain == Domain::Complex && n <= jit::kMostUnrolledRadix && transform.scale == 1 &&
        transform.source.stride == transform.target.stride &&
        transform.source.is_split() == transform.target.is_split())
      return false;
    const Count scalars = domain == Domain::Complex ? 2 * n : n;
    const Count products = scalars * jit::ceil_div(scalars, widest_.lanes);
    return is_short(n, domain) || (!line.across() && products <= (largest_prime(n) > 13          ? 1024
                                                                  : domain == Domain::RealToReal ? 512
                                                                                                 : 160));
  }

  // 0 for vectors along the lines.
  [[nodiscard]] Count tile_for(const AxisSweep& axis) const {
    if (axis.sweep.loops.size() == axis.sweep.plane_loops) return 0;
    const Dimension& lines = axis.sweep.loops.back();
    const Count n = axis.axis.n;
    const bool are_columns =
        std::abs(lines.in) < std::abs(axis.axis.in) || std::abs(lines.out) < std::abs(axis.axis.out);
    if (std::holds_alternative<Copy>(axis.task) && !are_columns) return 0;
    const bool is_real = axis.source == Elements::Real || axis.target == Elements::Real;
    const Domain domain = !is_real ? Domain::Complex : axis.source == axis.target ? Domain::RealToReal : Domain::Real;
    const bool is_dense = axis.axis.out == (axis.target == Elements::Interleaved ? 2 : 1);
    // A matrix along so tiny a row, or along two arrays, would leave most lanes idle.
    const Count longest_sparse = axis.target == Elements::Split ? jit::kMostUnrolledRadix : is_real ? 3 : 0;
    const bool is_sparse = lines.n >= widest_.lanes && n <= longest_sparse;
    const bool has_matrix =
        !needs_butterflies(n) || axis.target == Elements::Real || (axis.source == Elements::Interleaved && !is_real);
    if (!are_columns && !is_sparse && has_matrix && is_dense && is_short(n, domain) && axis.before.empty() &&
        axis.after.empty() && axis.origins == AtEnds{} && !std::holds_alternative<Convolution>(axis.task) &&
        !std::holds_alternative<Multiplied>(axis.task))
      return 0;
    if (are_columns ? 4 * lines.n < widest_.lanes && n > kLongestRowAcross
                    : lines.n < kFewestRowsAcross || n > longest_across(axis))
      return 0;
    const auto covering = static_cast<Count>(std::bit_ceil(static_cast<std::uint64_t>(lines.n)));
    const Count narrowest = kits_.back()->lanes;
    // Short lines take several vectors at a time, which spreads the cost of each call.
    Count tile = widest_.has_masks && covering != lines.n ? widest_.lanes
                                                          : std::clamp<Count>(covering, narrowest, widest_.lanes);
    while (tile < std::min<Count>(covering, 64) && 2 * tile * n * widest_.scalar_bytes <= 4096) tile *= 2;
    while (tile > narrowest && 2 * tile * n * widest_.scalar_bytes > kLargestTileBytes) tile /= 2;
    return 2 * tile * n * widest_.scalar_bytes > kLargestTileBytes ? 0 : tile;
  }

  // Transposing pays while a row is too short to keep the vectors full by itself.
  [[nodiscard]] Count longest_across(const AxisSweep& axis) const {
    const bool is_complex = axis.source != Elements::Real && axis.target != Elements::Real;
    const bool fills_vectors = axis.axis.n % (is_complex ? widest_.lanes : 2 * widest_.lanes) == 0;
    if (!fills_vectors) return kLongestRowAcross;
    return (axis.source == Elements::Interleaved && is_complex ? 6 : 16) * Count{widest_.lanes};
  }

  [[nodiscard]] const jit::Kit& kit_across(const Chain& chain) const {
    const Count bytes = chain.line().sweep().tile * widest_.scalar_bytes;
    return bytes == 0 ? widest_
                      : jit::kit_of_width(kits_, static_cast<int>(std::min<Count>(bytes, widest_.vector_bytes())));
  }

  // The kits have one loop for all of such a line.
  [[nodiscard]] static bool is_whole_real(const Line& line, const Transform& transform) {
    return !line.across() && transform.as<RealDft>() && transform.n <= jit::kLongestWholeReal &&
           needs_butterflies(transform.n) && transform.is_real(End::Input) && transform.source.stride == 1 &&
           transform.scale == 1 && !transform.has_operations() &&
           transform.target.addressing() == jit::Addressing{.point = 2};
  }

  [[nodiscard]] static bool is_one_pass(const Chain& chain) {
    if (is_whole_real(chain.line(), chain.transform())) return true;
    return chain.rader() == nullptr && (chain.n() <= jit::kMostUnrolledRadix || is_prime(chain.n()));
  }

  [[nodiscard]] bool has_fast_first_pass(const Chain& chain, const Layout& layout, int radix) const {
    return chain.can_start_interleaved(layout) && radix <= jit::kMostUnrolledRadix &&
           !PassShift(chain.transform(), 1, radix).rotates_results() && 2 * chain.n() >= layout.unit * radix &&
           jit::kit_of_width(kits_, layout.vector_bytes).first[radix] != nullptr;
  }

  // A guess at the time of a whole chain along a line.
  [[nodiscard]] double trips_along(const Chain& chain, const Layout& layout, int radix) const {
    const Count columns = chain.n() / radix;
    const Count lanes = layout.unit;
    const Count blocks = jit::ceil_div(layout.row == 0 ? radix : layout.kept, lanes);
    const bool is_fast = has_fast_first_pass(chain, layout, radix);
    const double transposing = 0.4 * std::bit_width(static_cast<unsigned>(lanes)) * static_cast<double>(blocks * lanes);
    const double butterflies = radix * ((is_fast ? 1 : 2.5) + butterfly_trips(radix));
    const double vectors =
        static_cast<double>(jit::ceil_div(is_fast ? 2 * columns : columns, lanes)) * (is_fast ? 0.5 : 1);
    const double ragged_end =
        layout.row == 0 || (jit::kit_of_width(kits_, layout.vector_bytes).has_masks && chain.ends_interleaved())
            ? 0
            : 2.0 * static_cast<double>(columns) + kCallTrips;
    // Narrow vectors are a little quicker each, and so win a tie.
    return (1 + 0.002 * layout.vector_bytes) *
           (vectors * (butterflies + transposing) + (is_fast ? 0 : kCallTrips) + ragged_end +
            static_cast<double>(columns * blocks + 4) *
                later_trips(columns, jit::kit_of_width(kits_, layout.vector_bytes)));
  }

  // Of those that fill the vectors of an unpadded layout, with its time.
  [[nodiscard]] std::pair<double, int> best_first_pass(const Chain& chain, const Layout& layout) const {
    std::pair best{std::numeric_limits<double>::infinity(), 0};
    for (auto radix = static_cast<int>(layout.unit); radix <= jit::kMostUnrolledRadix && radix < chain.n();
         radix += static_cast<int>(layout.unit)) {
      if (chain.n() % radix == 0) best = std::min(best, {trips_along(chain, layout, radix), radix});
    }
    return best;
  }

  jit::Kits kits_;
  const jit::Kit& widest_;
};

}  // namespace

Route quick_route(const Problem& problem, Isa isa) {
  Route route{build_graph(problem, {isa, jit::BackEnd::Preassembled}, QuickSelector(isa, problem.precision)), {}};
  const Dag& dag = route.graph.dag;
  route.path.reserve(route.graph.edges.size());
  for (NodeId node = NodeId::Start; node != NodeId::Goal; node = dag.arc(route.path.back()).to) {
    jit::expect(dag.leaving(node).size() == 1, "a quick plan has not just one edge at a node");
    route.path.push_back(dag.leaving(node)[0]);
  }
  return route;
}

Count stand_in_for_rows(Count rows, Count n) {
  return rows >= kFewestRowsAcross && n <= kLongestRowAcross ? kManyRows : 2;
}

}  // namespace spfft
