#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

// Each element times the caller's real weight for it.
struct Window {
  static constexpr std::string_view kName = "window";
  Factors factors{WindowWeights{}};

  static auto apply(const auto& x, const auto& operands) { return x.weighted(operands.factor()); }

  [[nodiscard]] std::optional<Window> in_pairs() const {
    Window paired = *this;
    std::get<WindowWeights>(paired.factors.sequence).per_element = 2;
    return paired;
  }
  bool operator==(const Window&) const = default;
};

}  // namespace spfft::jit
