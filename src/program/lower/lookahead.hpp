// A plan that is called again and again along a stream can fetch a later call's data while it computes. Spread over all
// of its loops, those prefetches cost next to nothing; in one burst they would stall on the queue of cache misses.
#pragma once

#include "src/program/lower/program.hpp"

namespace spfft {

// Makes generated steps prefetch so many bytes, from the address that the call gives as the imaginary part of its
// output. Returns how many they took on: a pass can do it only if its second target pointer is free.
Count add_lookahead(Program& program, Count bytes);

}  // namespace spfft
