#include "src/graph/cost_model.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace spfft {
namespace {

using jit::Factor;
using jit::Form;
using jit::Pass;
using jit::Side;

constexpr double kCyclesPerNs = 3;

// The terms that are fitted to a target's edge weights. The defaults fit AVX-512 on Zen 5.
struct Fit {
  double spills = 1.4;  // for each value beyond the registers
  double transposing_spills = 1.5;
  double unhidden = 0.4;          // the share of the lesser of arithmetic and traffic that adds to the greater
  double in_place_traffic = 1;    // the share of a sequential sweep's traffic that is waited for
  double in_place_conflicts = 1;  // scales the cost of rows that fall in one cache set
  double split_rows = 1;          // how many such rows a row of two arrays counts as
  double table_traffic = 1;
  double scatter_bytes = 64;       // what starting a scattered run costs, as bytes moved
  Count short_run_bytes = 256;     // below this the hardware does not fetch ahead
  Count prefetch_beyond = 1;       // the footprint, in L2 caches, from which a prefetch pays
  double rereading = 0;            // cycles a byte, where a line is pushed out between its two halves
  double unrolled_vectors = 1000;  // unrolled code for this many would run at half speed
};

Fit fit_for(Isa isa) {
  if (isa == Isa::Neon) return {.spills = 0.9, .unrolled_vectors = 20000};  // simulated Neoverse N1 and V2
  if (isa != Isa::Avx2) return {};
  // Zen 3: half the registers, and arithmetic that is slow enough to hide a sequential sweep.
  return {.spills = 4.5,
          .transposing_spills = 3.6,
          .unhidden = 0.9,
          .in_place_traffic = 0.08,
          .in_place_conflicts = 3,
          .split_rows = 2,
          .table_traffic = 0.56,
          .scatter_bytes = 28,
          .short_run_bytes = 128,
          .prefetch_beyond = 16,
          .rereading = 1.0 / 80,
          .unrolled_vectors = 400};
}

// Vector instructions, by the pipes that they need.
struct Operations {
  double adds = 0;
  double products = 0;
  double shuffles = 0;
  double loads = 0;
  double stores = 0;

  constexpr void add(const Operations& other, double times) {
    adds += other.adds * times;
    products += other.products * times;
    shuffles += other.shuffles * times;
    loads += other.loads * times;
    stores += other.stores * times;
  }
};

// In operations on whole complex numbers, as butterfly.cpp derives them. `shuffles` counts the lane
// swaps of interleaved arithmetic.
constexpr auto kButterflies = [] {
  std::array<Operations, kMaxRadix + 1> table{};
  table[2].adds = 2;
  for (int n = 3; n <= kMaxRadix; ++n) {
    int prime = 2;
    while (n % prime != 0) ++prime;
    int power = prime;
    while (n / power % prime == 0) power *= prime;
    Operations& total = table[n];
    if (jit::is_power_of_two(n)) {
      total.add(table[n / 2], 1);
      total.add(table[n / 4], 2);
      total.add({.adds = 6, .shuffles = 1}, 1);
      total.add({.adds = n == 8 ? 4.0 : 2.5, .products = n == 8 ? 4.0 : 5.5, .shuffles = 1}, n / 4.0 - 1);
    } else if (prime == n) {
      const double half = (n - 1) / 2.0;
      total = {.adds = 3 * half, .products = 2 * half * half + half, .shuffles = half};
    } else {
      const int outer = power == n ? prime : power;
      const int inner = n / outer;
      total.add(table[inner], outer);
      total.add(table[outer], inner);
      if (power == n) total.add({.products = 1.5, .shuffles = 1}, (outer - 1) * (inner - 1));
    }
  }
  return table;
}();

double log2_of(int value) { return std::bit_width(static_cast<unsigned>(std::max(value, 1))) - 1; }
double registers_per_point(const Pass& pass) { return pass.form == Form::Split ? 2 : 1; }

Operations arithmetic(const Pass& pass, const Machine& machine) {
  if (pass.work == jit::Work::Move) return {};
  Operations complex = kButterflies[pass.radix];
  const bool staged = pass.before.kind == Factor::Kind::Staged || pass.after.kind == Factor::Kind::Staged;
  const double pairs = pass.radix / 2.0 * log2_of(pass.radix);
  if (staged) complex = {.products = 3 * pairs, .shuffles = 1.3 * pairs};
  if (pass.after.kind == Factor::Kind::Staged) complex.adds = pairs;
  if (pass.work == jit::Work::Fused && !staged) complex.add(complex, 0.06);
  if (pass.work == jit::Work::Convolve) complex.add(complex, 1);
  if (pass.work == jit::Work::Untangle) complex = {.adds = 2, .products = 5, .shuffles = 2};
  if (pass.source.half || pass.target.half) complex.add(complex, -0.45);
  // NEON's FMA overwrites its addend, which costs a copy where the addend is used again.
  if (machine.traits.overwrites_addend) {
    complex.adds +=
        (staged ? 0.33 : 0.22) * complex.products + (pass.form == Form::Interleaved ? 0.95 * complex.shuffles : 0);
  }
  for (const Factor* factor : {&pass.before, &pass.after}) {
    const double entries = jit::FactorLayout(pass, *factor).entries * (factor->kind == Factor::Kind::Derived ? 2 : 1);
    complex.loads += 2 * entries;
    if (!staged) complex.add({.products = 2, .shuffles = 1}, entries);
  }
  const double each = registers_per_point(pass);
  return {complex.adds * each, complex.products * each, pass.form == Form::Split ? 0 : complex.shuffles, complex.loads};
}

// The accesses are returned as loads.
Operations movement(const Pass& pass, const Side& side, const Machine& machine) {
  if (side.parts == jit::Parts::Neither) return {};
  const double points = side.points(pass.radix);
  const int unit = side.interleaved() ? 2 : 1;
  const double arrays = side.parts == jit::Parts::Both && unit == 1 ? 2 : 1;
  const int elements = std::max(1, pass.scalars_per_vector() / unit);
  const double vectors = points * arrays * unit * pass.capacity() / std::max(1, pass.scalars_per_vector());
  const bool converts = (unit == 2) != (pass.form == Form::Interleaved);
  const bool regular = side.indexing == jit::Indexing::None || side.indexing == jit::Indexing::EachVector;
  if (regular && std::abs(side.lane) == unit && pass.lanes > 1) {
    const bool crosses_halves =
        machine.isa == Isa::Avx2 && pass.vector_bytes == 32 && pass.lane_order == jit::LaneOrder::Natural;
    const double layers =
        (converts ? (crosses_halves ? 2 : 1) : 0) + (side.lane < 0 ? 1 : 0) + (side.second_reversed() ? 0.5 : 0);
    const bool straddles = side.point * jit::scalar_bytes(pass.precision) % pass.vector_bytes != 0 && pass.radix > 1;
    return {.shuffles = vectors * layers, .loads = vectors * (straddles ? 1 + pass.vector_bytes / 64.0 : 1)};
  }
  if (side.point == unit && pass.lanes > 1) {
    const double groups = std::ceil(points / elements);
    const double rows = groups * pass.lanes * arrays;
    const double layers = log2_of(pass.capacity()) + (converts && unit == 1 ? 1 : 0);
    const bool ragged = side.packing == jit::Packing::Exact && groups * elements != points;
    return {.shuffles = (vectors + groups * pass.capacity() * arrays) / 2 * layers, .loads = rows * (ragged ? 1.7 : 1)};
  }
  const double scalars = points * arrays * pass.lanes;
  return {.shuffles = scalars - points * arrays + (converts ? 2 * points : 0), .loads = scalars};
}

double spills(const Pass& pass, const Machine& machine) {
  if (pass.work == jit::Work::Move) return 0;  // one square of reals, which always fits
  const double live = pass.radix * registers_per_point(pass) * (pass.source.half || pass.target.half ? 0.5 : 1);
  const double excess = std::max(0.0, live + 3 - machine.traits.registers);
  const bool transposes = pass.source.point <= 2 || pass.target.point <= 2;
  // Transposing and convolving need every value at once, so in a large block most are spilled again and again.
  const double again = std::max(1.0, live / (1.5 * machine.traits.registers));
  if (pass.work == jit::Work::Convolve) return excess * 5 * again;
  const Fit fit = fit_for(machine.isa);
  return excess * (transposes ? fit.transposing_spills * again : fit.spills);
}

double issue_cycles(const Operations& count, const Machine& machine, int vector_bytes) {
  const double vector = count.adds + count.products + count.shuffles;
  if (machine.isa == Isa::Portable) return vector + count.loads + count.stores;
  // Between a core with two vector pipes and one with four; a store takes a turn in one of them.
  if (machine.isa == Isa::Neon) return (vector + count.stores + 0.15 * count.loads) / 3;
  const double stores = count.stores * (vector_bytes == 64 ? 1 : 0.6);
  const std::array<double, 5> ports{machine.separate_adders ? vector / 3.6 : vector / 2.2, count.products / 2,
                                    count.adds / 2, count.loads / 2, stores};
  double sum = 0;
  for (const double port : ports) sum += port * port * port * port;
  return std::sqrt(std::sqrt(sum));  // a maximum with soft corners, since ports never overlap perfectly
}

bool is_held(const Location& location, Unrolling unrolling) {
  return unrolling == Unrolling::Unrolled && location.place >= Place::Mid;
}

double iteration_cycles(const Stage& stage, const Pass& pass, const Machine& machine, Unrolling unrolling) {
  Operations count = arithmetic(pass, machine);
  const Operations in = movement(pass, pass.source, machine);
  const Operations out = movement(pass, pass.target, machine);
  count.shuffles += in.shuffles + out.shuffles;
  const double spilled =
      machine.isa == Isa::Portable ? pass.radix * std::abs(log2_of(pass.radix) - 3) : spills(pass, machine);
  count.loads += spilled + (is_held(stage.locations[0], unrolling) ? 0 : in.loads);
  count.stores += spilled + (is_held(stage.locations[1], unrolling) ? 0 : out.loads);
  if (unrolling == Unrolling::Loops)
    return issue_cycles(count, machine, pass.vector_bytes) + (machine.isa == Isa::Portable ? 20 : 0.7);
  // Whatever of the line does not fit in registers passes through the stack.
  const double vectors = static_cast<double>(stage.lanes.count * stage.pass.loops.iterations()) / pass.capacity() *
                         pass.radix * registers_per_point(pass);
  const double share = std::clamp(1 - (machine.traits.registers - 6) / vectors, 0.0, 1.0);
  if (is_held(stage.locations[1], unrolling))
    count.add({.loads = 1, .stores = 1}, share * pass.radix * registers_per_point(pass));
  // Vectors that are stored and loaded in different pieces have to be shuffled together again.
  if (is_held(stage.locations[0], unrolling) && pass.source.packing == jit::Packing::Exact &&
      pass.source.point % pass.scalars_per_vector() != 0 && pass.lanes > 1) {
    count.shuffles += in.loads;
  }
  return issue_cycles(count, machine, pass.vector_bytes) * (1 + vectors / fit_for(machine.isa).unrolled_vectors);
}

double cycles_per_byte(Count footprint, const Machine& machine) {
  if (footprint <= machine.level1_bytes) return 0;
  return footprint <= machine.level2_bytes ? 1.0 / 40 : footprint <= 16 * machine.level2_bytes ? 1.0 / 18 : 1.0 / 8;
}

// The cycles to bring a stage's data and tables from wherever they will be.
double memory_cycles(const Stage& stage, const Sweep& sweep, const Machine& machine, double iterations) {
  const Pass& pass = stage.pass;
  const Fit fit = fit_for(machine.isa);
  const Count scalar = jit::scalar_bytes(pass.precision);
  const Count line_bytes = 2 * scalar * pass.radix * stage.lanes.count * pass.loops.iterations();
  const Count table_bytes = jit::factor_scalars_per_iteration(pass) * scalar * jit::table_iterations(pass) *
                            (stage.lanes.position == 0 ? 1 : jit::ceil_div(stage.lanes.count, pass.capacity()));
  Count resident = (sweep.is_one_line() ? std::max(sweep.footprint_bytes, line_bytes) : line_bytes) + table_bytes;
  for (const Count limit : block_limits(machine)) {
    if (stage.block_points > 0 && stage.block_points * 2 * scalar <= limit)
      resident = std::min(resident, 2 * limit + table_bytes);
  }
  const bool in_place = stage.locations[0].place == stage.locations[1].place || (sweep.is_one_line() && stage.done > 1);
  // A table is one stream, which the hardware fetches ahead.
  double cycles = static_cast<double>(jit::factor_scalars_per_iteration(pass) * scalar) * iterations *
                  cycles_per_byte(resident, machine) * (resident > machine.level2_bytes ? 0.8 : 0.3) *
                  fit.table_traffic;
  for (std::size_t end = 0; end < 2; ++end) {
    const Side& side = end == 0 ? pass.source : pass.target;
    const bool in_array = stage.locations[end].place < Place::Mid && !sweep.is_one_line();
    const Count footprint = in_array ? sweep.footprint_bytes : resident;
    double rate = cycles_per_byte(footprint, machine) * (in_place ? fit.in_place_traffic * (end == 1 ? 0.3 : 1) : 1);
    // More rows than the cache has ways, all in one set, push each other out before they are written.
    const Count stride = std::abs(side.point) * scalar;
    const auto rows_in_a_set = static_cast<double>(pass.radix * std::gcd(stride, Count{4096})) / 4096 *
                               (side.has_imaginary_pointer() ? fit.split_rows : 1);
    if (rows_in_a_set > 8) {
      rate += rows_in_a_set * rows_in_a_set / 256 *
              (in_place ? fit.in_place_conflicts * (rate / 4 + 1.0 / 120) : rate / 40);
      if (end == 0 && !in_place && pass.form == Form::Interleaved && footprint > 2 * machine.level1_bytes)
        rate += fit.rereading * rows_in_a_set / 16;
    }
    if (in_array && sweep.tile != 0 && 2 * scalar * sweep.tile < 64 && footprint > machine.level1_bytes)
      rate += 8 * fit.rereading;
    // The hardware follows only so many streams.
    if (end == 0 && pass.radix > 32 && 5 * footprint > 3 * machine.level1_bytes)
      rate = rate * pass.radix / 28 + 1.0 / 100;
    const Count run_bytes =
        sweep.tile != 0 && std::abs(side.lane) <= 2 ? 2 * scalar * sweep.tile : 2 * scalar * pass.radix;
    const bool scattered = (in_array && sweep.tile != 0 && std::abs(side.lane) <= 2) ||
                           (side.indexing != jit::Indexing::None && sweep.tile == 0);
    if (scattered && footprint > machine.level2_bytes)
      rate *=
          1 + (pass.loops.depth > 1 && sweep.tile == 0 ? 1 : 2) * fit.scatter_bytes / static_cast<double>(run_bytes);
    if (scattered && sweep.tile == 0 && footprint > 4 * machine.level1_bytes && run_bytes < fit.short_run_bytes)
      rate *= 1.6;
    if (in_array && sweep.tile == 0 && std::abs(side.lane) > 2 && std::abs(side.point) > 2)
      rate = (rate + 1.0 / 200) * 8;
    if (side.prefetch != 0) rate *= footprint > fit.prefetch_beyond * machine.level2_bytes ? 0.9 : 1.1;
    cycles += static_cast<double>(line_bytes) * rate * (side.parts == jit::Parts::Both ? 1 : 0.5);
  }
  return cycles;
}

double stage_cycles(const Stage& stage, const Sweep& sweep, const Machine& machine, Unrolling unrolling) {
  Pass pass = stage.pass;
  const auto outer = static_cast<double>(pass.loops.iterations());
  const Count whole = stage.lanes.count / pass.capacity();
  const Count rest = stage.lanes.count % pass.capacity();
  double cycles = 0;
  for (const auto& [lanes, times] : {std::pair<Count, Count>{pass.capacity(), whole}, {rest, 1}}) {
    if (lanes * times == 0) continue;
    pass.lanes = static_cast<int>(lanes);
    const double once = iteration_cycles(stage, pass, machine, unrolling);
    cycles += outer * static_cast<double>(times) * once;
    // A loop starts by waiting for the stores before it, and its code has to be fetched.
    if (unrolling == Unrolling::Loops) cycles += (machine.isa == Isa::Neon ? 6 : 14) + (whole > 1 ? outer : 0);
  }
  if (unrolling == Unrolling::Unrolled && stage.locations[0].place >= Place::Mid &&
      stage.locations[1].place >= Place::Mid)
    return cycles;
  const double memory = memory_cycles(stage, sweep, machine, outer * static_cast<double>(whole + (rest > 0 ? 1 : 0)));
  return std::max(cycles, memory) + fit_for(machine.isa).unhidden * std::min(cycles, memory);
}

}  // namespace

double estimate_ns(const Graph& graph, const Edge& edge, Unrolling unrolling) {
  const Sweep& sweep = graph.sweeps[edge.sweep];
  double cycles = 0;
  for (const auto* stages : {&edge.stages, &edge.closing}) {
    for (const Stage& stage : *stages) cycles += stage_cycles(stage, sweep, graph.machine, unrolling);
  }
  for (const Dimension& loop : sweep.loops) cycles *= static_cast<double>(loop.n);
  return cycles * static_cast<double>(sweep.tile == 0 ? 1 : jit::ceil_div(sweep.across.n, sweep.tile)) / kCyclesPerNs;
}

}  // namespace spfft
