// How a window's copies overlap. The inverse is the least-squares one, of Griffin and Lim: with frames y_f,
//
//   x[t] = (sum over f of w[t - f hop] y_f[t - f hop]) / (sum over f of w[t - f hop]^2).
//
// Away from the ends the divisor repeats with the hop, so it becomes part of the window. Near an end some frames are
// absent, and the samples there are corrected. Positions count from the start of frame 0.
#pragma once

#include "src/jobs/stft/settings.hpp"

namespace spfft::stft {

class Overlap {
 public:
  // Throws a Failure if the frames cannot be inverted.
  explicit Overlap(const Settings& settings);

  // It also undoes the gain, and the factor n of the two transforms.
  [[nodiscard]] std::vector<double> synthesis_window(const Settings& settings, Count n) const;

  // Whether a frame before the first would have reached that position.
  [[nodiscard]] bool is_near_start(Count position) const { return position < std::ssize(squares_) - hop_; }
  // `samples` are those positions of a signal of so many frames, in the format `own`.
  void correct(std::byte* samples, Range positions, Count frames, const SampleFormat& own) const;

 private:
  template <class Real>
  void correct_as(Real* samples, Range positions, Count frames, int parts) const;

  Count hop_;
  double peak_ = 0;
  std::vector<double> squares_;   // of the window over its peak
  std::vector<double> divisors_;  // their sum, for each position in a hop
};

}  // namespace spfft::stft
