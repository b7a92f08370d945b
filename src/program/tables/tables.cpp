#include "src/program/tables/tables.hpp"

#include <cstring>
#include <list>
#include <map>

#include "src/program/tables/factor_writer.hpp"

namespace spfft {
namespace {

// Computes each kind of sequence. What takes long is kept for the program's other tables.
class Sequences {
 public:
  Sequences(const ForwardTransform* transform, CallersNumbers callers) : transform_(transform), callers_(callers) {}

  // The factors that come from the caller if these sequences have the caller's numbers, and otherwise the others.
  void write_table(const Table& table, std::byte* tables) {
    std::byte* const out = tables + table.at.bytes;
    table.pass.precision == Precision::Single ? write_in(table, reinterpret_cast<float*>(out))
                                              : write_in(table, reinterpret_cast<double*>(out));
  }

 private:
  template <class Scalar>
  void write_in(const Table& table, Scalar* out) {
    for (const jit::Operation& operation : table.pass.operations) {
      const jit::Factors& factors = *jit::factors_of(operation);
      const auto write_typed = [&]<class Type>(const Type& sequence) {
        if constexpr (std::is_same_v<Type, jit::ListedReals>) {
          std::vector<double> reals(2 * factors.entries);
          sequence.write(sequence, reals);
          std::transform(reals.begin(), reals.end(), out,
                         [&](double real) { return static_cast<Scalar>(real * factors.gain); });
        } else {
          write(sequence, FactorWriter(table, operation, out));
        }
      };
      if (jit::is_callers(factors.sequence) == (callers_.data != nullptr)) std::visit(write_typed, factors.sequence);
      out += jit::factor_scalars(table.pass, operation);
    }
  }

  // Those of any multiple of the order serve.
  auto roots(Count order) {
    auto known =
        std::find_if(roots_.begin(), roots_.end(), [&](const jit::Roots& each) { return each.order() % order == 0; });
    if (known == roots_.end()) known = roots_.emplace(known, order);
    return [&root = *known, unit = known->order() / order, order](Count k) {
      return root(unit * (k < order ? k : k % order));
    };
  }

  // w^(i i) for an order of 2 n. A line needs it three times, and its second half mirrors the first.
  auto chirp_of(Count order) {
    const Count n = order / 2;
    const auto [known, is_new] = chirps_.try_emplace(order, n / 2 + 1);
    Number* const half = known->second.data();
    const auto root = roots(order);
    if (is_new) jit::for_each_chirp_exponent(n, [&](Count at, Count square) { half[at] = root(square); });
    return [half, n, root, sign = n % 2 == 0 ? 1.0 : -1.0](Count at, Count /*column*/ = 0) {
      return 2 * at <= n ? half[at] : at <= n ? sign * half[n - at] : root(at * at);
    };
  }

  void write(const jit::RootPowers& powers, const auto& writer) {
    writer.write_powers(roots(powers.order), powers.step, powers.start);
  }

  void write(const jit::LaneRoots& lane, const auto& writer) {
    const std::vector<std::int32_t> reversed = digit_reversal(jit::prime_factors(lane.blocks));
    writer.write([&, root = roots(lane.order)](Count at, Count /*column*/) {
      return root(reversed[at / lane.lanes] * (at % lane.lanes));
    });
  }

  void write(const jit::UntanglingGains& gains, const auto& writer) {
    writer.write([root = roots(gains.order)](Count at, Count /*column*/) {
      const Number w = root(at + 1);
      return Number(1 + w.imag(), -w.real()) * 0.5;
    });
  }

  void write(const jit::Chirp& chirp, const auto& writer) {
    if (chirp.step == 1 && !writer.is_by_column()) return writer.write(chirp_of(chirp.order));
    writer.write(
        [&, root = roots(chirp.order)](Count at, Count column) { return root((chirp.step * at + 2 * column) * at); });
  }

  void write(const jit::RaderTwiddles& twiddles, const auto& writer) {
    const std::vector<std::int32_t> powers = generator_powers(twiddles.prime, twiddles.step);
    writer.write([&, root = roots(twiddles.order)](Count at, Count column) { return root(powers[at] * column); });
  }

  void write(const jit::ChirpSpectrum& chirp, const auto& writer) {
    const Number* const bins =
        spectrum(chirp, chirp.length, [&, own = chirp_of(chirp.order)](std::span<Number> points) {
          for (Count at = 0; at < std::max(chirp.inputs, chirp.outputs); ++at) {
            const Number point = std::conj(own(at));
            if (at < chirp.outputs) points[at] = point;
            if (at > 0 && at < chirp.inputs) points[chirp.length - at] = point;
          }
        });
    writer.write_spectrum(chirp.length, [bins](Count at) { return bins[at]; });
  }

  void write(const jit::RaderSpectrum& rader, const auto& writer) {
    const Count n = rader.prime - 1;
    const Number* const bins = spectrum(rader, n, [&](std::span<Number> points) {
      const std::vector<std::int32_t> powers = generator_powers(rader.prime, -1);
      std::transform(powers.begin(), powers.end(), points.begin(), roots(rader.prime));
    });
    writer.write_spectrum(n, [=](Count at) { return at == 0 ? 1 : bins[at]; });
  }

  template <class Scalar>
  void write(const jit::KernelSpectrum& kernel, const FactorWriter<Scalar>& writer) {
    const auto* const bins = static_cast<const std::complex<Scalar>*>(callers_.data);
    writer.write_spectrum(kernel.length, [bins, n = kernel.length, stored = callers_.stored](Count at) {
      return at < stored ? bins[at] : std::conj(bins[n - at]);
    });
  }

  template <class Scalar>
  void write(const jit::WindowWeights& window, const FactorWriter<Scalar>& writer) {
    const auto weight = [&](Count at) { return at < window.count ? static_cast<const Scalar*>(callers_.data)[at] : 0; };
    writer.write([&](Count at, Count /*column*/) {
      return std::complex<Scalar>(weight(window.per_element * at), weight(window.per_element * (at + 1) - 1));
    });
  }

  // Of the points that `fill` writes over zeros, divided by their count.
  template <class Fill>
  const Number* spectrum(const jit::Sequence& sequence, Count length, Fill fill) {
    for (const auto& [known, bins] : spectra_) {
      if (known == sequence) return reinterpret_cast<const Number*>(bins.data());
    }
    const AlignedBuffer& bins =
        spectra_.emplace_back(sequence, AlignedBuffer(length * Count{sizeof(Number)}, Pages::Recycled)).second;
    const std::span points(reinterpret_cast<Number*>(bins.data()), static_cast<std::size_t>(length));
    std::fill(points.begin(), points.end(), 0);
    fill(points);
    const bool is_even = std::equal(points.begin() + 1, points.end(), points.rbegin());
    (*transform_)(points);
    // Even points have even bins. The two of a pair were rounded differently, so their mean is the more accurate.
    for (Count at = 0; at <= (is_even ? length / 2 : length - 1); ++at) {
      Number& mirrored = points[is_even && at > 0 ? length - at : at];
      points[at] = mirrored = (points[at] + mirrored) / static_cast<double>(2 * length);
    }
    return points.data();
  }

  const ForwardTransform* transform_;
  CallersNumbers callers_;
  std::list<jit::Roots> roots_;
  std::map<Count, std::vector<Number>> chirps_;
  std::list<std::pair<jit::Sequence, AlignedBuffer>> spectra_;
};

void write_indices(const Program& program, std::byte* tables) {
  for (const Table& table : program.tables) {
    if (table.indices.kind == IndexRule::Kind::None) continue;
    const std::vector<std::int32_t> entries = index_entries(table);
    std::memcpy(tables + table.at.bytes, entries.data(), entries.size() * sizeof(std::int32_t));
  }
}

// Pre-assembled passes have a table for each way of a convolution.
bool are_conjugate(const Table& one, const Table& other) {
  if (one.pass.form != jit::Form::Split || one.pass.operations.size() != 1 || other.pass.operations.size() != 1)
    return false;
  const jit::Factors& factors = *jit::factors_of(one.pass.operations[0]);
  if (!std::holds_alternative<jit::RootPowers>(factors.sequence) ||
      jit::factors_of(other.pass.operations[0])->sequence != factors.sequence)
    return false;
  jit::Pass turned = one.pass;
  jit::factors_of(turned.operations[0])->direction = jit::factors_of(other.pass.operations[0])->direction;
  return turned != one.pass && turned == other.pass && one.columns == other.columns;
}

void write_conjugate(const Table& from, const Table& to, std::byte* tables) {
  const jit::FactorLayout layout(from.pass, *jit::factors_of(from.pass.operations[0]));
  const Count rows = jit::table_iterations(from.pass) * jit::table_iterations(from.columns) * layout.entries;
  const auto copy = [&]<class Scalar>(Scalar /*type*/) {
    const auto* in = reinterpret_cast<const Scalar*>(tables + from.at.bytes);
    auto* out = reinterpret_cast<Scalar*>(tables + to.at.bytes);
    for (Count left = rows; left > 0; --left, in += 2 * layout.row, out += 2 * layout.row) {
      for (int lane = 0; lane < layout.lanes; ++lane)
        out[lane] = in[lane], out[layout.row + lane] = -in[layout.row + lane];
    }
  };
  from.pass.precision == Precision::Single ? copy(0.0F) : copy(0.0);
}

// Last first, since a later pass's order is often a multiple of an earlier one's.
void write_factors(const Program& program, jit::Buffer buffer, const ForwardTransform& transform, std::byte* tables) {
  Sequences sequences(&transform, {});
  for (auto table = program.tables.rbegin(); table != program.tables.rend(); ++table) {
    if (table->at.buffer != buffer) continue;
    const auto twin =
        std::find_if(program.tables.rbegin(), table, [&](auto& each) { return are_conjugate(each, *table); });
    twin == table ? sequences.write_table(*table, tables) : write_conjugate(*twin, *table, tables);
  }
}

}  // namespace

AlignedBuffer make_tables(const Program& program, const ForwardTransform& transform) {
  // Only generated code reads the slack around its tables.
  AlignedBuffer tables(program.needs.table_bytes, program.engine.generates() ? Pages::HugeIfLarge : Pages::Recycled);
  tables.touch();
  write_indices(program, tables.data());
  write_factors(program, jit::Buffer::Tables, transform, tables.data());
  return tables;
}

AlignedBuffer blank_own_tables(const Program& program, const ForwardTransform& transform) {
  const auto is_mixed = [](const Table& table) { return table.is_plans_own() && table.pass.operations.size() > 1; };
  if (std::none_of(program.tables.begin(), program.tables.end(), is_mixed)) return {};
  AlignedBuffer tables(program.needs.own_table_bytes);
  write_factors(program, jit::Buffer::OwnTables, transform, tables.data());
  return tables;
}

void write_own_tables(std::span<const Table> tables, CallersNumbers numbers, std::byte* out) {
  Sequences sequences(nullptr, numbers);
  for (const Table& table : tables) sequences.write_table(table, out);
}

AlignedBuffer trial_tables(const Program& program) {
  AlignedBuffer tables(program.needs.table_bytes + program.needs.own_table_bytes);
  tables.touch();
  write_indices(program, tables.data());
  return tables;
}

}  // namespace spfft
