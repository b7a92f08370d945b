// Lays out the factors of one operation, for any sequence and for both back ends.
#pragma once

#include "jit/ops/access.hpp"
#include "src/program/lower/indices.hpp"

namespace spfft {

template <class Scalar>
class FactorWriter {
 public:
  // `out` leads to the operation's share of the table's first iteration.
  FactorWriter(const Table& table, const jit::Operation& operation, Scalar* out)
      : table_(table), pass_(table.pass), factors_(*jit::factors_of(operation)), layout_(pass_, factors_), out_(out) {
    for (int number = 0; number < layout_.entries; ++number) entries_[number] = jit::entry_of(operation, number);
    if (layout_.lanes > 1) lanes_ = jit::lane_numbers(pass_);
  }

  [[nodiscard]] bool is_by_column() const { return factors_.spread == jit::Spread::ByColumn; }

  // A lane at position k of column c gets element(multiplier * place(k) + offset, c), for each entry.
  template <class Element, class Place = std::identity>
  void write(Element element, Place place = {}) const {
    write_vectors([&, is_by_column = is_by_column()](int entry, Count position, Count column) {
      return [&, entry = entries_[entry], position, column](int lane) {
        return element(entry.multiplier * place(position + lanes_[lane] * pass_.lane_position) + entry.offset,
                       is_by_column ? column + lanes_[lane] * pass_.lane_column : 0);
      };
    });
  }

  // For root(step * i + start). In float, a product of two doubles is exact enough, and much quicker than a root.
  template <class Root>
  void write_powers(Root root, Count step, Count start) const {
    const auto exponent = [&](int entry, Count position) {
      return step * (entries_[entry].multiplier * position + entries_[entry].offset) + start;
    };
    if (sizeof(Scalar) > sizeof(float) || layout_.lanes == 1 || jit::table_iterations(pass_) < 3)
      return write([&](Count at, Count /*column*/) { return root(step * at + start); });
    std::vector<std::complex<double>> turns;
    turns.reserve(layout_.entries * layout_.lanes);
    for (int entry = 0; entry < layout_.entries; ++entry) {
      for (int lane = 0; lane < layout_.lanes; ++lane)
        turns.push_back(root(step * entries_[entry].multiplier * lanes_[lane] * pass_.lane_position));
    }
    write_vectors([&](int entry, Count position, Count /*column*/) {
      return [first = root(exponent(entry, position)), turn = &turns[entry * layout_.lanes]](int lane) {
        return std::complex(first.real() * turn[lane].real() - first.imag() * turn[lane].imag(),
                            first.real() * turn[lane].imag() + first.imag() * turn[lane].real());
      };
    });
  }

  // Inside a convolution, the rows of a spectrum lie in digit-reversed order. Unused lanes may lie past its end.
  template <class Bin>
  void write_spectrum(Count count, Bin bin) const {
    const std::vector<std::int32_t> rows = digit_reversal({table_.digits.rbegin(), table_.digits.rend()});
    write([=](Count at, Count /*column*/) { return bin(std::min(at, count - 1)); },
          [rows = std::span(rows)](Count row) { return row < std::ssize(rows) ? rows[row] : row; });
  }

 private:
  // Only a spare lane can lie near a quarter turn, and it must stay finite.
  static double tangent(double cosine, double sine) {
    return std::abs(sine) < 4 * std::abs(cosine) ? sine / cosine : 0;
  }

  // `vector_at(entry, position, column)` gives a function from lanes to their factors.
  template <class VectorAt>
  void write_vectors(VectorAt vector_at) const {
    const Count stride = jit::factor_scalars_per_iteration(pass_);
    const int row = layout_.row;
    const int lanes = layout_.lanes;
    const int tangents = factors_.tangents;
    const double gain = factors_.gain;
    const double imaginary_gain = factors_.direction == Direction::Forward ? gain : -gain;
    Scalar* iteration = out_;
    const auto write_all = [&](auto put) {
      for_each_position(table_.columns, [&](Count column) {
        for_each_position(pass_, [&](Count position) {
          Scalar* out = std::exchange(iteration, iteration + stride);
          for (int entry = 0; entry < layout_.entries; ++entry, out += layout_.rows * row) {
            const auto factor_in = vector_at(entry, position, column);
            for (int lane = 0; lane < lanes; ++lane) {
              const auto factor = factor_in(lane);
              const double imaginary = imaginary_gain * factor.imag();
              const double real = gain * factor.real();
              put(out, lane, static_cast<Scalar>(real),
                  static_cast<Scalar>(entry < tangents ? tangent(real, imaginary) : imaginary));
            }
          }
        });
      });
    };
    if (pass_.form == jit::Form::Split)
      return write_all([=](Scalar* out, int lane, Scalar re, Scalar im) {
        out[lane] = re;
        out[row + lane] = im;
      });
    write_all([=, are_paired = layout_.rows == 1](Scalar* out, int lane, Scalar re, Scalar im) {
      out[2 * lane] = re;
      out[2 * lane + 1] = are_paired ? im : re;
      if (are_paired) return;
      out[row + 2 * lane] = -im;
      out[row + 2 * lane + 1] = im;
    });
  }

  const Table& table_;
  const jit::Pass& pass_;
  const jit::Factors& factors_;
  jit::FactorLayout layout_;
  Scalar* out_;
  std::array<jit::Entry, jit::kMaxRadix> entries_;
  std::array<int, jit::kMaxLanes> lanes_{};
};

}  // namespace spfft
