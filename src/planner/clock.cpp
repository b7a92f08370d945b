#include "src/planner/clock.hpp"

#include <algorithm>
#include <limits>

#include "jit/os/clock.hpp"

namespace spfft {

double steady_nanoseconds() { return os::nanoseconds(); }

double clock_step(Clock clock) {
  constexpr int kMostReadings = 4000;
  constexpr int kSteps = 8;
  double smallest = std::numeric_limits<double>::infinity();
  double last = clock();
  for (int readings = 0, steps = 0; readings < kMostReadings && steps < kSteps; ++readings) {
    const double now = clock();
    if (now > last) {
      smallest = std::min(smallest, now - last);
      ++steps;
    }
    last = now;
  }
  return smallest;
}

// In a slow spell of its host, even a fine clock takes long steps. But it never gives the same time twice.
bool is_fine_enough(Clock clock) {
  const double step = clock_step(clock);
  if (step <= 5e3) return true;
  const double first = clock();
  const double second = clock();
  return step <= 50e3 && first < second && second < clock();
}

}  // namespace spfft
