#pragma once

#include "jit/ops/emission.hpp"

namespace spfft::jit {

// The four-step algorithm, with the lanes as one of its two factors. A later pass turns lane l of its points by the
// same angle throughout each block of this one, so that can be done here, once for them all, and their lanes then share
// their twiddles. Each block has one vector of roots, in a table of its own that the Indices pointer leads to.
struct BlockTwiddle {
  LaneRoots roots{};
  Direction direction = Direction::Forward;

  [[nodiscard]] Input emit(const Emission& out, Input x) const {
    return [this, out, x = std::move(x)](int point) {
      const Complex plain = x(point);
      const Address row{Register::Indices};
      const Value re = out.builder.load(row, out.builder.lanes());
      const Value im = out.builder.load(row.plus(out.builder.vector_bytes()), out.builder.lanes());
      return plain.times(Multiplier{re, im, direction});
    };
  }
  bool operator==(const BlockTwiddle&) const = default;
};

}  // namespace spfft::jit
