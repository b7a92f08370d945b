#include "src/program/tables/tables.hpp"

#include <cstring>
#include <deque>
#include <map>

#include "src/program/tables/write_factor.hpp"

namespace spfft {
namespace {

using jit::Sequence;

class Sequences {
 public:
  explicit Sequences(const ForwardTransform& transform) : transform_(transform) {}

  const Roots& roots(Count order) { return roots_.try_emplace(order, order).first->second; }

  // The 1 / n of the way back is in it.
  std::span<const Number> spectrum(const Sequence& sequence) {
    auto known =
        std::find_if(spectra_.begin(), spectra_.end(), [&](const auto& each) { return each.first == sequence; });
    if (known == spectra_.end()) {
      known = spectra_.emplace(
          known, sequence,
          sequence.kind == Sequence::Kind::RaderSpectrum ? of_roots(sequence.order) : of_chirp(sequence));
    }
    return numbers_in(known->second);
  }

 private:
  static std::span<Number> numbers_in(const AlignedBuffer& buffer) {
    return {reinterpret_cast<Number*>(buffer.data()), static_cast<std::size_t>(buffer.size()) / sizeof(Number)};
  }

  AlignedBuffer of_chirp(const Sequence& sequence) {
    AlignedBuffer buffer(sequence.order * Count{sizeof(Number)});
    const std::span<Number> chirp = numbers_in(buffer);
    const Roots& root = roots(sequence.period);
    for (Count at = 1 - sequence.start; at < sequence.step; ++at)
      chirp[at < 0 ? at + sequence.order : at] = std::conj(root(at * at));
    transform_(chirp);
    for (Number& bin : chirp) bin /= static_cast<double>(sequence.order);
    return buffer;
  }

  AlignedBuffer of_roots(Count prime) {
    AlignedBuffer buffer((prime - 1) * Count{sizeof(Number)});
    const std::span<Number> bins = numbers_in(buffer);
    const std::vector<std::int32_t> powers = generator_powers(prime, -1);
    std::transform(powers.begin(), powers.end(), bins.begin(), std::cref(roots(prime)));
    transform_(bins);
    for (Number& bin : bins) bin /= static_cast<double>(prime - 1);
    bins[0] = 1;
    return buffer;
  }

  const ForwardTransform& transform_;
  std::map<Count, Roots> roots_;
  std::deque<std::pair<Sequence, AlignedBuffer>> spectra_;
};

template <class Scalar>
void write_sequence(const Table& table, const jit::Factor& factor, Sequences& sequences, Scalar* out) {
  const Sequence& sequence = factor.sequence;
  const auto write_roots = [&](auto exponent) {
    const Roots& root = sequences.roots(sequence.order);
    write_factor(table, factor, out, std::identity(),
                 [&](Count at, Count column) { return root(exponent(at, column)); });
  };
  switch (sequence.kind) {
    case Sequence::Kind::Roots:
      return write_roots([&](Count at, Count) { return sequence.step * at + sequence.start; });
    case Sequence::Kind::Untangling: {
      const Roots& root = sequences.roots(sequence.order);
      return write_factor(table, factor, out, std::identity(), [&](Count at, Count) {
        const Number w = root(at + sequence.start);
        return Number(1 + w.imag(), -w.real()) * (static_cast<double>(sequence.step) / 2);
      });
    }
    case Sequence::Kind::Chirp: return write_roots([](Count at, Count) { return at * at; });
    case Sequence::Kind::ChirpTwiddles:
      return write_roots([&](Count at, Count column) { return (sequence.step * at + 2 * column) * at; });
    case Sequence::Kind::RaderTwiddles: {
      const std::vector<std::int32_t> powers = generator_powers(sequence.period, sequence.step);
      return write_roots([&](Count at, Count column) { return powers[at] * column; });
    }
    default: {
      const std::span<const Number> bins = sequences.spectrum(sequence);
      write_spectrum(table, factor, out, std::ssize(bins), [&](Count at) { return bins[at]; });
    }
  }
}

template <class Scalar>
void write_factors(const Table& table, Sequences& sequences, std::byte* tables) {
  auto* out = reinterpret_cast<Scalar*>(tables + table.at.bytes);
  for (const jit::Factor* factor : {&table.pass.before, &table.pass.after}) {
    if (factor->kind == jit::Factor::Kind::None) continue;
    if (factor->kind != jit::Factor::Kind::Weight) write_sequence(table, *factor, sequences, out);
    out += jit::FactorLayout(table.pass, *factor).scalars();
  }
}

void write_indices(const Program& program, std::byte* tables) {
  for (const Table& table : program.tables) {
    if (table.indices.kind == IndexRule::Kind::None) continue;
    const std::vector<std::int32_t> entries = index_entries(table);
    std::memcpy(tables + table.at.bytes, entries.data(), entries.size() * sizeof(std::int32_t));
  }
}

}  // namespace

AlignedBuffer trial_tables(const Program& program) {
  AlignedBuffer tables(program.needs.table_bytes + program.needs.own_table_bytes);
  tables.touch();
  write_indices(program, tables.data());
  return tables;
}

AlignedBuffer blank_window_tables(const Program& program) {
  AlignedBuffer tables(program.needs.own_table_bytes);
  const ForwardTransform unused;
  Sequences sequences(unused);
  for (const Table& table : program.tables) {
    if (table.is_plans_own())
      (table.pass.precision == Precision::Single ? write_factors<float> : write_factors<double>)(table, sequences,
                                                                                                 tables.data());
  }
  return tables;
}

AlignedBuffer make_tables(const Program& program, const ForwardTransform& transform) {
  AlignedBuffer tables(program.needs.table_bytes);
  write_indices(program, tables.data());
  Sequences sequences(transform);
  for (const Table& table : program.tables) {
    if (table.indices.kind != IndexRule::Kind::None || table.is_plans_own()) continue;
    (table.pass.precision == Precision::Single ? write_factors<float> : write_factors<double>)(table, sequences,
                                                                                               tables.data());
  }
  return tables;
}

}  // namespace spfft
