// The pass of a chain that touches an array which holds only the first `count` elements of the line.
#pragma once

#include "src/algorithms/graph/stage.hpp"

namespace spfft {

// A part of the pass, in each of whose butterflies so many points are in the array.
struct CutPass {
  Stage stage;
  int points = 0;
};

// Point r of position k is element k + r * spacing. The positions that reach into the last, incomplete, run of elements
// have one point more than the others.
std::vector<CutPass> cut_passes(const Stage& whole, Count count, Count spacing);

}  // namespace spfft
