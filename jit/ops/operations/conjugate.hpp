#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

struct Conjugate {
  static constexpr std::string_view kName = "conjugate";

  static auto apply(const auto& x, const auto& /*operands*/) { return x.conjugate(); }
  bool operator==(const Conjugate&) const = default;
};

}  // namespace spfft::jit
