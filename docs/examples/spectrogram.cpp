// Draws the spectrogram of a sound file's first channel: spectrogram IN.wav OUT.pgm
// Time runs to the right and frequency upwards; white is full scale, and black 90 dB below.
#include <algorithm>
#include <fstream>
#include <iostream>
#include <spfft.hpp>

#include "sound.hpp"

namespace {

constexpr std::size_t kFrame = 1024;
constexpr std::size_t kBins = kFrame / 2 + 1;
constexpr std::size_t kMostColumns = 2000;

void draw(Sound sound, std::ostream& picture) {
  sound.samples.resize(std::max(sound.samples.size(), kFrame * sound.channels));
  const std::size_t hop = std::max(kFrame / 4, sound.frames() / kMostColumns + 1);
  const std::size_t columns = (sound.frames() - kFrame) / hop + 1;

  // One call reads the overlapping frames where they lie, and writes each bin as a row.
  const auto width = static_cast<std::int64_t>(columns);
  const spfft::RealPlan<float> plan({.axes = {{kFrame, sound.channels, width}},
                                     .batch = {{columns, static_cast<std::int64_t>(hop) * sound.channels, 1}}},
                                    spfft::Directions::Forward);
  std::vector<std::complex<float>> bins(kBins * columns);
  plan.forward(sound.samples, bins);

  picture << "P5 " << columns << ' ' << kBins - 2 << " 255\n";
  for (std::size_t at = (kBins - 2) * columns; at > 0; at -= columns) {
    for (std::size_t cell = at; cell < at + columns; ++cell) {
      // A Hann window is this sum of neighbouring bins.
      const float amplitude = std::abs(2.0F * bins[cell] - bins[cell - columns] - bins[cell + columns]) / kFrame;
      picture.put(
          static_cast<char>(std::lround(255 * std::clamp(1 + 20 * std::log10(amplitude + 1e-9F) / 90, 0.0F, 1.0F))));
    }
  }
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 3) throw std::runtime_error("usage: spectrogram IN.wav OUT.pgm");
  refuse_to_overwrite(arguments[1], arguments[2]);
  Sound sound = read_sound(arguments[1]);
  std::ofstream picture(arguments[2], std::ios::binary);
  draw(std::move(sound), picture);
  if (!picture.flush()) throw std::runtime_error(std::string("cannot write ") + arguments[2]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
