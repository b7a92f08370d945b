// The count of a batch of rows is an argument of a quick plan's code, so one plan in the cache serves any count.
#pragma once

#include "src/runtime/compiled.hpp"

namespace spfft {

// If the plan can take its count of rows at run time, turns the request into the one that is planned in its place, and
// returns that count. Otherwise it returns 0.
Count take_rows(Request& request);

}  // namespace spfft
