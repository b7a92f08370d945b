#include "tests/support/stft_reference.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <sstream>

namespace testing {
namespace {

template <class... Parts>
std::string sentence(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

// As docs/limits.md promises.
double limit_of(const StftCase& given) {
  std::size_t rest = given.n();
  for (const std::size_t prime : {2, 3, 5, 7, 11, 13}) {
    while (rest % prime == 0) rest /= prime;
  }
  const bool is_hard = rest > 1 || given.path.find("bluestein") != std::string::npos;
  return (given.has(SPFFT_DOUBLE) ? 6e-16 : 3e-7) * (is_hard ? 2 : 1) * (given.fields.output == SPFFT_POWER ? 2 : 1);
}

bool is_checked(std::size_t at, std::size_t count, std::size_t at_each_end) {
  return at < at_each_end || at + at_each_end >= count || (at + count) % (count / 3 + 1) == 0;
}

Exact sample_at(const StftCase& given, const Values& samples, std::ptrdiff_t at) {
  const std::ptrdiff_t count = std::ssize(samples);
  if (given.fields.centering == SPFFT_CENTER_REFLECT && count > 0 &&
      at < count + static_cast<std::ptrdiff_t>(given.lead())) {
    while (at < 0 || at >= count) at = count == 1 ? 0 : at < 0 ? -at : 2 * (count - 1) - at;
  }
  if (at < 0 || at >= count) return {};
  const auto value = [&](double stored) {
    return given.rounded(given.rounded(stored) - given.rounded(given.fields.offset));
  };
  return {value(samples[at].real()), given.has(SPFFT_REAL) ? 0 : value(samples[at].imag())};
}

struct ExactFrame {
  Signal results;
  double yardstick;
};

ExactFrame frame_by_definition(const StftCase& given, const Values& samples, std::size_t frame) {
  const std::size_t length = given.fields.length;
  Signal points(given.n());
  Exact sum;
  for (std::size_t at = 0; at < length; ++at) {
    points[at] = sample_at(given, samples, static_cast<std::ptrdiff_t>(frame * given.hop() + at - given.lead()));
    sum += points[at];
  }
  double size = 0;
  if (given.fields.detrend == SPFFT_REMOVE_MEAN) {
    // The mean's error is relative to the frame without its window.
    size = given.epsilon() * norm_of(points);
    for (std::size_t at = 0; at < length; ++at) points[at] = points[at] - sum.over(static_cast<double>(length));
    double peak = 0;
    for (std::size_t at = 0; at < length; ++at) peak = std::max(peak, std::abs(given.weight_at(at) * given.gain()));
    size = (size + norm_of(points)) * peak * std::sqrt(static_cast<double>(given.n()));
  }
  for (std::size_t at = 0; at < length; ++at)
    points[at] = points[at].times(Precise(given.weight_at(at)) * given.gain());
  Signal bins = dft(points, -1);
  size = std::max(size, norm_of(bins));
  bins.resize(given.bins());
  double heaviest = given.weights.empty() ? 1 : 0;
  for (std::size_t at = 0; at < bins.size(); ++at) {
    const Precise power = (bins[at] * bins[at].conj()).re;
    if (given.fields.output == SPFFT_POWER) bins[at] = power;
    if (given.fields.output == SPFFT_MAGNITUDE) bins[at] = bins[at].norm() == 0 ? Precise() : square_root(power);
    if (given.weights.empty()) continue;
    bins[at] = bins[at].times(given.weights[at]);
    heaviest = std::max(heaviest, std::abs(given.weights[at]));
  }
  // A decay leaves the promised range, which ends at the smallest normal number over epsilon.
  const double smallest = given.has(SPFFT_DOUBLE) ? 0x1p-970 : 0x1p-103;
  return {bins, heaviest * std::max(given.fields.output == SPFFT_POWER ? size * size : size, smallest)};
}

}  // namespace

std::size_t count_by_definition(const StftCase& given) {
  const std::size_t length = given.fields.length;
  if (given.has(SPFFT_BACKWARD))
    return given.in_count == 0
               ? 0
               : (given.in_count - 1) * given.hop() + std::max(length - given.lead(), given.hop()) - given.lead();
  std::size_t frames = 0;
  while (frames * given.hop() + length <= given.in_count + 2 * given.lead()) ++frames;
  return given.fields.layout == SPFFT_MEAN_OF_FRAMES ? std::min<std::size_t>(frames, 1) : frames;
}

std::string fault_in_frames(const StftCase& given, const Values& samples, const Values& frames) {
  const std::size_t bins = given.bins();
  const std::size_t width = given.bands.empty() ? bins : given.bands.size() / bins;
  for (std::size_t frame = 0; frame < frames.size() / width; ++frame) {
    if (!is_checked(frame, frames.size() / width, std::max<std::size_t>(1024 / given.n(), 3))) continue;
    const auto [expected, yardstick] = frame_by_definition(given, samples, frame);
    double squares = 0;
    for (std::size_t at = 0; at < width; ++at) {
      const Exact actual = frames[frame * width + at];
      if (given.bands.empty()) {
        squares += (actual - expected[at]).norm();
        continue;
      }
      // A band may magnify an error by the norm of its weights.
      Exact sum;
      double gain = std::numeric_limits<double>::min();
      for (std::size_t bin = 0; bin < bins; ++bin) {
        sum += expected[bin].times(given.bands[at * bins + bin]);
        gain += std::pow(given.bands[at * bins + bin], 2);
      }
      if (const double error = (actual - sum).norm() / gain; !(error <= squares)) squares = error;
      if (std::isnan(squares)) break;
    }
    if (!(std::sqrt(squares) <= limit_of(given) * yardstick))
      return sentence("the error of frame ", frame, " is ", std::sqrt(squares) / yardstick, ", and the limit ",
                      limit_of(given));
  }
  return "";
}

std::string fault_in_mean(const StftCase& given, const Values& frames, const Values& mean) {
  for (std::size_t bin = 0; bin < mean.size(); ++bin) {
    Exact sum;
    for (std::size_t at = bin; at < frames.size(); at += mean.size()) sum += frames[at];
    const Exact expected = sum.times(static_cast<double>(mean.size())).over(static_cast<double>(frames.size()));
    if (!((Exact(mean[bin]) - expected).abs() <= 4 * given.epsilon() * expected.abs()))
      return sentence("the mean of bin ", bin, " has an error of ",
                      (Exact(mean[bin]) - expected).abs() / expected.abs());
  }
  return "";
}

std::string fault_in_logarithms(const StftCase& given, const Values& linear, const Values& logarithms) {
  const spfft_stft_descriptor& fields = given.fields;
  const double floor = std::max<double>(
      fields.floor, given.has(SPFFT_DOUBLE) ? std::numeric_limits<double>::min() : std::numeric_limits<float>::min());
  const double gain = (fields.log_gain != 0 ? fields.log_gain : 1) * (fields.logarithm != SPFFT_DECIBELS ? 1
                                                                      : fields.output == SPFFT_POWER     ? 10
                                                                                                         : 20);
  const Precise ten = precise_logarithm(10);
  for (std::size_t at = 0; at < linear.size(); at += 1 + linear.size() / 2000) {
    const Precise natural = precise_logarithm(std::max(linear[at].real(), floor)) * gain;
    const Precise expected = fields.logarithm == SPFFT_LN ? natural : natural / ten;
    const double size = std::abs(static_cast<double>(expected));
    const double unit = size == 0 ? 0 : std::ldexp(given.epsilon(), std::ilogb(size));
    const double error = std::abs(static_cast<double>(expected - logarithms[at].real()));
    if (!(error <= 4 * unit))
      return sentence("the logarithm of ", linear[at].real(), " is off by ", error / unit, " units");
  }
  return "";
}

std::string fault_in_inverse(const StftCase& given, const Values& frames, const Values& samples) {
  const std::size_t n = given.n();
  const std::size_t length = given.fields.length;
  std::map<std::size_t, Signal> points;
  double squares_of_frames = 0;
  const auto points_of = [&](std::size_t frame) -> const Signal& {
    if (points.contains(frame)) return points[frame];
    Signal bins(n);
    std::copy_n(&frames[frame * given.bins()], given.bins(), bins.begin());
    squares_of_frames += std::pow(norm_of(bins), 2) * (given.has(SPFFT_REAL) ? 2 : 1) / static_cast<double>(n);
    for (std::size_t at = n / 2 + 1; at < n && given.has(SPFFT_REAL); ++at) bins[at] = bins[n - at].conj();
    return points[frame] = dft(bins, 1);
  };
  const spfft_sample type = given.sample_type();
  const double offset = given.fields.offset;
  double squares = 0;
  for (std::size_t at = 0; at < samples.size(); ++at) {
    if (!is_checked(at, samples.size(), 2 * length + 100)) continue;
    const std::size_t position = at + given.lead();
    Exact sum;
    Precise weight;
    for (std::size_t frame = position < length ? 0 : (position - length) / given.hop() + 1;
         frame < given.in_count && frame * given.hop() <= position; ++frame) {
      const double own = given.weight_at(position - frame * given.hop());
      sum += points_of(frame)[position - frame * given.hop()].times(own);
      weight = weight + Precise(own) * own;
    }
    const auto total_weight = static_cast<double>(weight);
    const Exact value = total_weight == 0 ? Exact() : sum.over(weight * static_cast<double>(n) * given.gain());
    for (const auto& [expected, actual] :
         {std::pair{value.re + offset, samples[at].real()}, {value.im + offset, samples[at].imag()}}) {
      const auto rounded = static_cast<double>(expected);
      const bool is_integer = type < SPFFT_SAMPLE_FLOAT;
      const bool is_clipped = is_integer && std::abs(stored_as(type, rounded) - rounded) > 0.5;
      const double storing = is_integer ? 0.5
                             : type == given.own_type() && offset == 0
                                 ? 0
                                 : std::abs(rounded) * (type == SPFFT_SAMPLE_FLOAT ? 0x1p-24 : 0x1p-53);
      const double error =
          std::abs(is_clipped ? stored_as(type, rounded) - actual : static_cast<double>(expected - actual)) - storing;
      if (std::isnan(error) || (total_weight == 0 && error > 0))
        return sentence("sample ", at, " is ", actual, ", not ", rounded);
      // A small weight magnifies an error by its root.
      squares += std::pow(std::max(error, 0.0) * given.gain(), 2) * total_weight;
      if (given.has(SPFFT_REAL)) break;
    }
  }
  if (squares <= std::pow(limit_of(given), 2) * squares_of_frames) return "";
  return sentence("the error is ", std::sqrt(squares / squares_of_frames), ", and the limit ", limit_of(given));
}

}  // namespace testing
