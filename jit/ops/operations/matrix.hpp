#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

// A whole short line times a real matrix. Vectors run along the target, which is then dense, or across lines. It is the
// only operation of its pass, and only the pre-assembled back end has it: generated code is faster by butterflies.
//
// The table has a row for each real part of the source, and then for each imaginary part that counts. A row has the
// scalars of the target in their order; along split arrays, each array's are in whole vectors.
struct Matrix {
  static constexpr int kMostScalars = 128;  // of a line
  Factors factors{};

  // A row is a whole number of the groups that a loop takes at once: of vectors along a line, or of scalars across.
  static constexpr Count vectors_at_once(Count vectors) { return vectors > 4 ? 4 : vectors; }
  static constexpr int kOutputsAtOnce = 8;
  bool operator==(const Matrix&) const = default;
};

}  // namespace spfft::jit
