// How a quick plan splits a size into pre-assembled passes.
#pragma once

#include "jit/preassembled/kit.hpp"
#include "src/algorithms/transform.hpp"

namespace spfft {

// Of the next pass with twiddles, where the radices still to come multiply to `left`.
int next_radix(Count left, const jit::Kit& kit);

// Of a first pass across lines, which has no twiddles.
int first_radix_across(Count n, const jit::Kit& kit);

// A guess at the time of the passes after the first, for each vector of points, in trips through the cache.
double later_trips(Count left, const jit::Kit& kit);

// The same for the arithmetic of one butterfly pass.
double butterfly_trips(int radix);

}  // namespace spfft
