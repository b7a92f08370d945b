#pragma once

#include "src/planner/model/features.hpp"

namespace spfft {

// The memory features of one line: what a stage moves between the caches.
void count_traffic(const Setting& setting, Tally tally);

}  // namespace spfft
