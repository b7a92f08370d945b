// The sweeps of a problem whose array changes its shape from axis to axis, or comes back through its axes.
#pragma once

#include "src/algorithms/axes.hpp"

namespace spfft {

// Whether it has several axes, and is padded, cropped or multiplied.
bool needs_visits(const Problem& problem);

std::vector<SweepOrder> orders_of_visits(const Problem& problem, Orders wanted);

}  // namespace spfft
