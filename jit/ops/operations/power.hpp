#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

// The square of the magnitude.
struct Power {
  static constexpr std::string_view kName = "power";
  static constexpr bool kGivesReals = true;

  static auto apply(const auto& x, const auto& /*operands*/) {
    const auto [re, im] = x.up_to_signs().parts();
    return x.with_real((re * re).plus_product(im, im));
  }
  bool operator==(const Power&) const = default;
};

}  // namespace spfft::jit
