// A pass of a large prime p, whose butterfly does not fit in registers. For each column k,
//
//   X[k + m j] = sum over s < p of w_p^(s j) (w_n^(s k) Y_s[k])
//
// is a transform of p points, so the columns are the lines of a sweep, and Rader's or Bluestein's algorithm takes
// them through the Column buffer, a vector of them at a time.
#pragma once

#include "src/algorithms/chain.hpp"

namespace spfft {

// Stored paths rely on this, so it may only shrink.
constexpr int kSmallestLoopedPrime = 17;

// `edge` holds the pass as its one stage. It becomes an edge without code, which the columns' own edges follow.
void add_columns(Line& line, Between nodes, Edge edge, Butterflies butterflies);

}  // namespace spfft
