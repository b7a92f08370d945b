#include "src/interfaces/fftw/mpi/twiddles.hpp"

#include <bit>
#include <cmath>
#include <numbers>

namespace spfft::fftw::mpi {
namespace {

// From the nearest quarter turn, which is found exactly.
std::complex<double> root(Count power, Count n) {
  const Count quarters = (4 * power + n / 2) / n;
  const double angle = std::numbers::pi / 2 * static_cast<double>(4 * power - quarters * n) / static_cast<double>(n);
  std::complex<double> value(std::cos(angle), std::sin(angle));
  for (Count turn = 0; turn < quarters; ++turn) value = {-value.imag(), value.real()};
  return value;
}

std::complex<double> root_less_one(Count power, Count n) {
  const double half_sine = root(power, 2 * n).imag();
  return {-2 * half_sine * half_sine, root(power, n).imag()};
}

}  // namespace

Twiddles::Twiddles(Count n, Range rows, Count columns, Count tuple, Kind kind)
    : rows_(rows),
      columns_(columns),
      tuple_(tuple),
      low_bits_(static_cast<int>(std::bit_width(static_cast<std::size_t>(n)) / 2)) {
  const auto directed = [&](std::complex<double> value) { return kind == Kind::Forward ? std::conj(value) : value; };
  for (Count power = 0; power < Count{1} << low_bits_; ++power) low_.push_back(directed(root_less_one(power, n)));
  for (Count power = 0; power < n; power += Count{1} << low_bits_) high_.push_back(directed(root(power, n)));
}

void Twiddles::run(const Real* /*in*/, Real* out, Real* /*scratch*/) {
  const Count low_mask = std::ssize(low_) - 1;
  for (Count row = rows_.first; row < rows_.end(); ++row) {
    for (Count column = 0, power = 0; column < columns_; ++column, power += row) {
      const std::complex<double> high = high_[power >> low_bits_];
      const std::complex<double> low = low_[power & low_mask];
      const double cosine = high.real() + (high.real() * low.real() - high.imag() * low.imag());
      const double sine = high.imag() + (high.real() * low.imag() + high.imag() * low.real());
      for (const Real* const end = out + 2 * tuple_; out != end; out += 2) {
        const double re = out[0];
        const double im = out[1];
        out[0] = static_cast<Real>(re * cosine - im * sine);
        out[1] = static_cast<Real>(re * sine + im * cosine);
      }
    }
  }
}

}  // namespace spfft::fftw::mpi
