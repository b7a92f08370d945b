// The table that an operation reads.
#pragma once

#include "jit/ops/arithmetic.hpp"
#include "jit/ops/sequence.hpp"

namespace spfft::jit {

// What gives the lanes of a vector different factors.
enum class Spread : std::uint8_t {
  ByPosition,
  ByColumn,  // of the outer pass that this one computes a butterfly of
  ByVector   // nothing: there is one factor for each vector, from which the operation derives the others
};

// At position k, an entry holds sequence[multiplier * k + offset].
struct Entry {
  Count multiplier = 0;
  Count offset = 0;
};

// Each iteration of a pass has so many entries. Unless the operation has an `entry` of its own, entry e belongs to
// point e, and is element k + e * spacing.
struct Factors {
  Sequence sequence{};
  Direction direction = Direction::Forward;  // backward conjugates them
  Spread spread = Spread::ByPosition;
  int entries = 1;
  Count spacing = 0;
  double gain = 1;   // multiplies them all
  int tangents = 0;  // so many of the first entries hold a tangent in place of their imaginary part
  bool operator==(const Factors&) const = default;
};

}  // namespace spfft::jit
