#include "src/jobs/stft/overlap.hpp"

#include <limits>

#include "src/problem/error.hpp"

namespace spfft::stft {
namespace {

// Below it, rounding errors would be magnified 100,000 times.
constexpr double kLeastDivisor = 1e-10;

double weight_at(const Settings& settings, Count at) { return settings.window ? settings.window[at] : 1; }

}  // namespace

Overlap::Overlap(const Settings& settings) : hop_(settings.grid.hop) {
  const Count length = settings.grid.length;
  if (hop_ > length)
    refuse("the frames cannot be inverted: `hop` is {} and `length` only {}, so they skip samples", hop_, length);
  for (Count at = 0; at < length; ++at) {
    if (!std::isfinite(weight_at(settings, at)))
      refuse("the frames cannot be inverted: point {} of `window` is not finite", at);
    peak_ = std::max(peak_, std::abs(weight_at(settings, at)));
  }
  squares_.resize(static_cast<std::size_t>(length));
  std::vector<Wide> sums(static_cast<std::size_t>(hop_));
  for (Count at = 0; at < length && peak_ > 0; ++at) {
    const double weight = weight_at(settings, at) / peak_;
    squares_[at] = weight * weight;
    sums[at % hop_] = sums[at % hop_] + squares_[at];
  }
  divisors_.reserve(sums.size());
  for (const Wide sum : sums) {
    if (sum.high < kLeastDivisor) {
      refuse(
          "the frames cannot be inverted: with a `hop` of {}, `window` gives sample {} of each hop next to no weight. "
          "Take a shorter hop, or a window that is not 0 there",
          hop_, divisors_.size());
    }
    divisors_.push_back(sum.high);
  }
}

std::vector<double> Overlap::synthesis_window(const Settings& settings, Count n) const {
  std::vector<double> window(squares_.size());
  const Wide scale = Wide(1) / peak_ / settings.gain / static_cast<double>(n);
  for (Count at = 0; at < std::ssize(window); ++at)
    window[at] = (scale * (weight_at(settings, at) / peak_) / divisors_[at % hop_]).high;
  return window;
}

// A sample whose weight is below the precision holds nothing but rounding, and becomes 0.
template <class Real>
void Overlap::correct_as(Real* samples, Range positions, Count frames, int parts) const {
  constexpr double kEpsilon = std::numeric_limits<Real>::epsilon();
  Count hops = positions.first / hop_;
  Count phase = positions.first % hop_;
  for (Count position = positions.first; position < positions.end; ++position) {
    const Count end = std::min<Count>(position + 1, std::ssize(squares_));
    double present = 0;
    for (Count at = phase + std::max<Count>(hops + 1 - frames, 0) * hop_; at < end; at += hop_) present += squares_[at];
    const double factor = present > kEpsilon * kEpsilon ? divisors_[phase] / present : 0;
    for (int part = 0; part < parts; ++part, ++samples) *samples = static_cast<Real>(*samples * factor);
    if (++phase == hop_) phase = 0, ++hops;
  }
}

void Overlap::correct(std::byte* samples, Range positions, Count frames, const SampleFormat& own) const {
  if (own.type == SampleType::Float) return correct_as(reinterpret_cast<float*>(samples), positions, frames, own.parts);
  correct_as(reinterpret_cast<double*>(samples), positions, frames, own.parts);
}

}  // namespace spfft::stft
