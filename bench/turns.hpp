// What the races of whole jobs share.
#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <string>

#include "src/interfaces/tool/stopwatch.hpp"

namespace bench {

template <class T>
std::shared_ptr<T> aligned_zeros(std::size_t count) {
  std::shared_ptr<T> memory(static_cast<T*>(std::aligned_alloc(64, count * sizeof(T) / 64 * 64 + 64)), std::free);
  std::fill_n(memory.get(), count, T{});
  return memory;
}

template <class T = float>
std::shared_ptr<T> noise(std::size_t count, float size = 1) {
  std::shared_ptr<T> samples = aligned_zeros<T>(count);
  for (std::size_t at = 0; at < count; ++at)
    samples.get()[at] = static_cast<T>((static_cast<float>(at * at % 1009) / 1009 - 0.5F) * size);
  return samples;
}

inline std::vector<float> hann(std::size_t length) {
  std::vector<float> window(length);
  for (std::size_t at = 0; at < length; ++at)
    window[at] = static_cast<float>(std::pow(std::sin(std::numbers::pi * at / length), 2));
  return window;
}

// The first one's time, and then the median of each other's over it.
inline std::vector<double> race_in_turns(const std::vector<std::function<void()>>& contestants) {
  std::vector<std::vector<double>> samples(contestants.size());
  for (int turn = 0; turn < 21; ++turn) {
    for (std::size_t at = 0; at < contestants.size(); ++at)
      samples[at].push_back(spfft::tool::nanoseconds_each(contestants[at], 5e5) / (at == 0 ? 1 : samples[0].back()));
  }
  std::vector<double> medians(samples.size());
  std::transform(samples.begin(), samples.end(), medians.begin(), spfft::tool::median);
  return medians;
}

inline std::string path_of(const std::string& description) {
  const std::size_t start = description.find("path=") + 5;
  return description.substr(start, description.rfind(" (") - start);
}

}  // namespace bench
