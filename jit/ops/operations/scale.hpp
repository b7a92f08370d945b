#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

struct Scale {
  static constexpr std::string_view kName = "scale";
  Wide constant = 1;

  static auto apply(const auto& x, const auto& operands) { return x * operands.constant(); }
  bool operator==(const Scale&) const = default;
};

}  // namespace spfft::jit
