// For a caller that spreads one transform over many short calls.
#pragma once

#include "src/program/lower/program.hpp"

namespace spfft {

// Of one iteration of the step's outermost loop, as a measure of its time.
Count points_in_iteration(std::span<const jit::Step> steps);

// The same work on the same tables, in phases whose iterations are short wherever the loops allow that.
Program finely_sliced(Program program);

}  // namespace spfft
