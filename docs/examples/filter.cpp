// Low-pass filters a sound file by overlap-save: filter IN.wav OUT.wav CUTOFF_HZ
#include <algorithm>
#include <iostream>
#include <numbers>
#include <span>
#include <spfft.hpp>

#include "sound.hpp"

namespace {

constexpr std::size_t kBlock = 4096;
constexpr std::size_t kTaps = 511;
constexpr std::size_t kHop = kBlock - kTaps + 1;  // the results of a block that do not wrap around

// A sinc under a Blackman window. `cutoff` is in cycles a sample.
std::vector<float> low_pass(double cutoff) {
  std::vector<float> kernel(kBlock);
  for (std::size_t tap = 0; tap < kTaps; ++tap) {
    const double x = std::numbers::pi * (static_cast<double>(tap) - (kTaps - 1) / 2.0);
    const double window = 0.42 + 0.5 * std::cos(2 * x / (kTaps - 1)) + 0.08 * std::cos(4 * x / (kTaps - 1));
    kernel[tap] = static_cast<float>(window * (x == 0 ? 2 * cutoff : std::sin(2 * cutoff * x) / x));
  }
  return kernel;
}

Sound filtered(const Sound& in, double cutoff) {
  const auto channels = static_cast<std::size_t>(in.channels);
  // One plan convolves all the channels, as they lie interleaved.
  const spfft::Plan<float> plan(
      {.axes = {{kBlock, in.channels, in.channels}}, .flags = SPFFT_REAL, .batch = {{channels, 1, 1}}},
      low_pass(cutoff));
  // Half a kernel of silence ahead makes up for the filter's delay.
  std::vector<float> padded((in.frames() + kTaps + kBlock) * channels);
  std::copy(in.samples.begin(), in.samples.end(), &padded[kTaps / 2 * channels]);
  std::vector<float> block(kBlock * channels);
  Sound out{in.rate, in.channels, {}};
  for (std::size_t frame = 0; frame < in.frames(); frame += kHop) {
    plan.execute(std::span(padded).subspan(frame * channels), block);
    const auto valid = std::span(block).last(kHop * channels);
    out.samples.insert(out.samples.end(), valid.begin(), valid.end());
  }
  out.samples.resize(in.samples.size());
  return out;
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 4) throw std::runtime_error("usage: filter IN.wav OUT.wav CUTOFF_HZ");
  refuse_to_overwrite(arguments[1], arguments[2]);
  const Sound in = read_sound(arguments[1]);
  char* end = nullptr;
  const double cutoff = std::strtod(arguments[3], &end) / in.rate;
  if (*end != '\0' || !(cutoff > 0 && cutoff < 0.5))
    throw std::runtime_error("the cutoff must be a number of hertz between 0 and half the sample rate");
  write_sound(arguments[2], filtered(in, cutoff));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
