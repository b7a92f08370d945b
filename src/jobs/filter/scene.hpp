// What a rung works on. Each kind of rung has a class of its own, and as the head all are used alike:
//
//   room()      the most samples that it can take in one piece
//   take_in()   adds a piece to the history, and computes its share of the output
//   result()    that share, for one voice and one output, of the samples that are next to be played
//   advance()   so many have been played
#pragma once

#include "src/jobs/filter/history.hpp"
#include "src/jobs/filter/voice.hpp"

namespace spfft::filter {

struct Scene {
  History& history;
  Voices voices;
  Count unplayed = 0;  // samples that the history has taken in, and whose output is still to come
};

// The voice at that place, in one output.
struct Wanted {
  const Voice& voice;
  std::size_t place;
  Count output;
  Count samples;
};

}  // namespace spfft::filter
