#include "src/tables/tables.hpp"

#include <cstring>
#include <deque>
#include <map>

#include "jit/fft/access.hpp"
#include "src/lower/indices.hpp"

namespace spfft {
namespace {

using jit::Sequence;

class Sequences {
 public:
  explicit Sequences(const TableSources& sources) : sources_(sources) {}

  const Roots& roots(Count order) { return roots_.try_emplace(order, order).first->second; }

  // The 1 / n of the way back is in it.
  const std::vector<Number>& spectrum(const Sequence& sequence) {
    for (const auto& [known, bins] : spectra_) {
      if (known == sequence) return bins;
    }
    std::vector<Number> bins = signal(sequence);
    sources_.transform(bins);
    for (Number& bin : bins) bin /= static_cast<double>(bins.size());
    return spectra_.emplace_back(sequence, std::move(bins)).second;
  }

 private:
  std::vector<Number> signal(const Sequence& sequence) {
    if (sequence.kind == Sequence::Kind::KernelSpectrum) return {sources_.kernel.begin(), sources_.kernel.end()};
    if (sequence.kind == Sequence::Kind::ChirpSpectrum) {
      std::vector<Number> chirp(sequence.order);
      const Roots& root = roots(sequence.period);
      for (Count at = 1 - sequence.start; at < sequence.step; ++at)
        chirp[at < 0 ? at + sequence.order : at] = std::conj(root(at * at));
      return chirp;
    }
    const Count prime = sequence.order;
    const Count generator = smallest_generator(prime);
    const Roots& root = roots(prime);
    std::vector<Number> powers(prime - 1);
    for (Count at = prime - 2, power = generator; at >= 0; --at, power = power * generator % prime)
      powers[at] = root(power);
    return powers;
  }

  const TableSources& sources_;
  std::map<Count, Roots> roots_;
  std::deque<std::pair<Sequence, std::vector<Number>>> spectra_;
};

// One factor's share of every iteration of a table.
template <class Scalar, class Element>
void write_factor(const jit::Pass& pass, const jit::Factor& factor, Scalar* out, Element element) {
  const jit::FactorLayout layout(pass, factor);
  const std::vector<int> lanes = layout.lanes == 1 ? std::vector{0} : jit::lane_numbers(pass);
  const Count stride = jit::factor_scalars_per_iteration(pass);
  const bool doubled = pass.form == jit::Form::Interleaved;
  for_each_position(pass, [&](Count position) {
    Scalar* re = std::exchange(out, out + stride);
    for (int number = 0; number < layout.entries; ++number, re += 2 * layout.row) {
      const jit::Entry entry = jit::table_entry(pass, factor, number);
      Scalar* const im = re + layout.row;
      for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
        const std::complex<Scalar> value(
            element(entry.multiplier * (position + lanes[lane] * pass.lane_position) + entry.offset));
        if (doubled) {
          re[2 * lane] = re[2 * lane + 1] = value.real();
          im[2 * lane] = -value.imag();
          im[2 * lane + 1] = value.imag();
        } else {
          re[lane] = value.real();
          im[lane] = value.imag();
        }
      }
    }
  });
}

template <class Scalar>
void write_factors(const Table& table, Sequences& sequences, std::byte* tables) {
  auto* out = reinterpret_cast<Scalar*>(tables + table.bytes);
  for (const jit::Factor* factor : {&table.pass.before, &table.pass.after}) {
    if (factor->kind == jit::Factor::Kind::None) continue;
    const Sequence& sequence = factor->sequence;
    if (sequence.kind == Sequence::Kind::Roots || sequence.kind == Sequence::Kind::Chirp) {
      const Roots& root = sequences.roots(sequence.order);
      const bool squares = sequence.kind == Sequence::Kind::Chirp;
      write_factor(table.pass, *factor, out,
                   [&](Count at) { return root(squares ? at * at : sequence.step * at + sequence.start); });
    } else {
      const std::vector<Number>& bins = sequences.spectrum(sequence);
      // Inside a convolution the rows lie in digit-reversed order.
      const std::vector<std::int32_t> rows = digit_reversal({table.digits.rbegin(), table.digits.rend()});
      write_factor(table.pass, *factor, out, [&](Count at) {
        const Count row = at % std::ssize(rows);
        return at < std::ssize(bins) ? bins[at - row + rows[row]] : Number{};  // unused lanes may lie past the end
      });
    }
    out += jit::FactorLayout(table.pass, *factor).scalars();
  }
}

}  // namespace

void write_indices(const Program& program, std::byte* tables) {
  for (const Table& table : program.tables) {
    if (table.indices.kind == IndexRule::Kind::None) continue;
    const std::vector<std::int32_t> entries = index_entries(table);
    std::memcpy(tables + table.bytes, entries.data(), entries.size() * sizeof(std::int32_t));
  }
}

AlignedBuffer make_tables(const Program& program, const TableSources& sources) {
  AlignedBuffer tables(program.needs.table_bytes);
  write_indices(program, tables.data());
  Sequences sequences(sources);
  for (const Table& table : program.tables) {
    if (table.indices.kind != IndexRule::Kind::None) continue;
    (table.pass.precision == Precision::Single ? write_factors<float> : write_factors<double>)(table, sequences,
                                                                                               tables.data());
  }
  return tables;
}

}  // namespace spfft
