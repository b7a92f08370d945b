#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

// The source's points and the target's change places. It is the only operation of its pass.
struct Exchange {
  bool operator==(const Exchange&) const = default;
};

}  // namespace spfft::jit
