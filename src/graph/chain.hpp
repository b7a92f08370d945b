// The Cooley-Tukey graph of a smooth size: a node is the product of the radices done, and an edge a
// radix pass or a fused block.
//
// In time (the default), the first pass reads columns of the input, transposes in registers and puts
// each column at its digit-reversed row of Mid. Later passes work in place, and the last one writes
// the output. In frequency, the same passes run backwards.
#pragma once

#include "src/graph/line.hpp"

namespace spfft {

enum class Flow : std::uint8_t {
  InTime,
  InFrequency,
  ThereAndBack  // in frequency, times `on_output` at the innermost pass, and back in time
};

// How the array at the innermost pass's end is laid out.
enum class Inner : std::uint8_t {
  Natural,
  BitReversed,
  Real  // natural, and real, so the other end holds half a spectrum
};

void add_chain(Line& line, Between nodes, const Transform& transform, Flow flow, Inner inner);

}  // namespace spfft
