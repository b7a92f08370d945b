// Solves the Schrödinger equation of a wave packet in a two-dimensional harmonic trap by split steps, and compares the
// result with the exact solution. The potential acts on the wave itself, and the kinetic energy on its spectrum.
#include <cmath>
#include <cstdio>
#include <spfft.hpp>

namespace {

using Complex = std::complex<double>;
using Grid = std::vector<Complex>;

constexpr std::size_t kPoints = 48;  // along each axis
constexpr double kWidth = 16;
constexpr double kPi = 3.141592653589793;
constexpr double kDuration = 2;

template <class Coordinate, class Function>
Grid grid_of(Coordinate coordinate, Function function) {
  Grid grid;
  for (std::size_t row = 0; row < kPoints; ++row) {
    for (std::size_t column = 0; column < kPoints; ++column)
      grid.push_back(function(coordinate(row), coordinate(column)));
  }
  return grid;
}

double position(std::size_t at) { return (static_cast<double>(at) / kPoints - 0.5) * kWidth; }
double wavenumber(std::size_t at) {
  return (static_cast<double>(at) - (2 * at < kPoints ? 0.0 : kPoints)) * 2 * kPi / kWidth;
}

// A Gaussian that is let go at `start` swings to and fro, and keeps its shape.
Complex packet(double x, double start, double t) {
  const double phase = t / 2 + x * start * std::sin(t) - start * start * std::sin(2 * t) / 4;
  return std::polar(std::exp(-std::pow(x - start * std::cos(t), 2) / 2), -phase);
}

Grid exact_wave(double t) {
  return grid_of(position, [&](double y, double x) { return packet(y, 1, t) * packet(x, -2, t); });
}

double error_after(int steps, const spfft::Multiplier<Complex>& in_spectrum) {
  const double dt = kDuration / steps;
  const auto turn_by = [](double time) {
    return [time](double a, double b) { return std::polar(1.0, -time * (a * a + b * b) / 2); };
  };
  const Grid half_kick = grid_of(position, turn_by(dt / 2));
  const Grid drift = grid_of(wavenumber, turn_by(dt));
  Grid wave = exact_wave(0);
  for (int step = 0; step < steps; ++step) {
    for (std::size_t at = 0; at < wave.size(); ++at) wave[at] *= half_kick[at];
    in_spectrum.run(wave, drift, wave);
    for (std::size_t at = 0; at < wave.size(); ++at) wave[at] *= half_kick[at];
  }
  const Grid exact = exact_wave(kDuration);
  double error = 0;
  for (std::size_t at = 0; at < wave.size(); ++at) error = std::fmax(error, std::abs(wave[at] - exact[at]));
  return error;
}

}  // namespace

int main() try {
  const spfft::Multiplier<Complex> in_spectrum({{{kPoints, 0, 0, 0}, {kPoints, 0, 0, 0}}}, {SPFFT_ESTIMATE});
  const double coarse = error_after(100, in_spectrum);
  const double fine = error_after(200, in_spectrum);
  std::printf("The largest error is %.2g with 100 steps, and %.2g with 200.\n", coarse, fine);
  // The method is of second order, so half the step must give a quarter of the error.
  return fine < 1e-3 && std::abs(coarse / fine - 4) < 0.1 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
