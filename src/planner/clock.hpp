#pragma once

#include <chrono>

namespace spfft {

// Nanoseconds since any fixed moment.
using Clock = double (*)();

double steady_nanoseconds();

// The smallest step that the clock takes; infinity if it stands still.
double clock_step(Clock clock);

bool is_fine_enough(Clock clock);

}  // namespace spfft
