#pragma once

#include "jit/ops/emission.hpp"

namespace spfft::jit {

// Only the first `count` elements of a line, or points of a pass, are there. The others are zero, and are not read.
struct Padding {
  static constexpr std::string_view kName = "pad";
  Count count = 0;

  [[nodiscard]] Input emit(const Emission& out, Input x) const {
    return [this, out, x = std::move(x)](int point) { return point < count ? x(point) : out.zero(); };
  }
  [[nodiscard]] std::optional<Padding> in_pairs() const {
    return count % 2 == 0 ? std::optional(Padding{count / 2}) : std::nullopt;
  }
  bool operator==(const Padding&) const = default;
};

// Only the first `count` are wanted. The others are not written, and what only they need is not computed.
struct Cropping {
  static constexpr std::string_view kName = "trim";
  Count count = 0;

  static Input emit(const Emission& /*out*/, Input x) { return x; }
  [[nodiscard]] std::optional<Cropping> in_pairs() const {
    return count % 2 == 0 ? std::optional(Cropping{count / 2}) : std::nullopt;
  }
  bool operator==(const Cropping&) const = default;
};

}  // namespace spfft::jit
