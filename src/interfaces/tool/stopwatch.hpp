// Timing for the tool and the benchmarks.
#pragma once

#include <algorithm>
#include <chrono>
#include <vector>

namespace spfft::tool {

template <class Action>
double nanoseconds_of(Action&& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

inline double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

// Nanoseconds for each call, over at least `duration_ns`, after one call that warms the caches.
template <class Action>
double nanoseconds_each(Action&& action, double duration_ns) {
  action();
  for (long calls = 1;; calls *= 3) {
    const double total = nanoseconds_of([&] {
      for (long call = 0; call < calls; ++call) action();
    });
    if (total >= duration_ns || calls > 100'000'000) return total / static_cast<double>(calls);
  }
}

}  // namespace spfft::tool
