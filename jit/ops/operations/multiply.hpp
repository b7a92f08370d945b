#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

// Each element times its own complex factor: a convolution's product, a chirp, or a turn.
struct Multiply {
  static constexpr std::string_view kName = "multiply";
  Factors factors{};

  static auto apply(const auto& x, const auto& operands) { return x.times(operands.factor()); }
  bool operator==(const Multiply&) const = default;
};

}  // namespace spfft::jit
