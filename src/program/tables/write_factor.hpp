// The loop that fills a table of factors, for any sequence.
#pragma once

#include "jit/ops/access.hpp"
#include "src/program/lower/indices.hpp"

namespace spfft {

// Writes one factor's share of every iteration, from `out` on. A lane at position k of column c gets
// element(multiplier * place(k) + offset, c), for each entry.
template <jit::Form kForm, class Scalar, class Place, class Element>
void write_factor_in(const Table& table, const jit::Factor& factor, Scalar* out, Place place, Element element) {
  const jit::Pass& pass = table.pass;
  const jit::FactorLayout layout(pass, factor);
  const std::vector<int> lanes = layout.lanes == 1 ? std::vector{0} : jit::lane_numbers(pass);
  std::vector<jit::Entry> entries(layout.entries);
  for (int number = 0; number < layout.entries; ++number) entries[number] = jit::table_entry(pass, factor, number);
  const Count stride = jit::factor_scalars_per_iteration(pass);
  const Count row = layout.row;
  for_each_position(table.columns, [&](Count first_column) {
    for_each_position(pass, [&](Count position) {
      Scalar* next_lane = std::exchange(out, out + stride);
      for (const int lane : lanes) {
        const Count at = place(position + lane * pass.lane_position);
        const Count column = first_column + lane * pass.lane_column;
        Scalar* re = std::exchange(next_lane, next_lane + (kForm == jit::Form::Split ? 1 : 2));
        for (const jit::Entry& entry : entries) {
          const std::complex<Scalar> value(element(entry.multiplier * at + entry.offset, column));
          if constexpr (kForm == jit::Form::Split) {
            re[0] = value.real();
            re[row] = value.imag();
          } else {
            re[0] = re[1] = value.real();
            re[row] = -value.imag();
            re[row + 1] = value.imag();
          }
          re += 2 * row;
        }
      }
    });
  });
}

template <class Scalar, class Place, class Element>
void write_factor(const Table& table, const jit::Factor& factor, Scalar* out, Place place, Element element) {
  if (table.pass.form == jit::Form::Split) return write_factor_in<jit::Form::Split>(table, factor, out, place, element);
  write_factor_in<jit::Form::Interleaved>(table, factor, out, place, element);
}

// The same for a spectrum of `count` bins, which `bin` gives. Inside a convolution, its rows lie in digit-reversed
// order.
template <class Scalar, class Bin>
void write_spectrum(const Table& table, const jit::Factor& factor, Scalar* out, Count count, Bin bin) {
  const std::vector<std::int32_t> rows = digit_reversal({table.digits.rbegin(), table.digits.rend()});
  // Unused lanes may lie past the end.
  const auto place = [rows = std::span(rows)](Count row) { return row < std::ssize(rows) ? rows[row] : row; };
  write_factor(table, factor, out, place, [=](Count at, Count /*column*/) { return bin(std::min(at, count - 1)); });
}

}  // namespace spfft
