#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

struct Magnitude {
  static constexpr std::string_view kName = "magnitude";
  static constexpr bool kGivesReals = true;

  // The parts are divided by the larger before they are squared. The divisor has a floor, and the quotient a factor of
  // 4, so that the reciprocal is a normal number whatever the parts are.
  static auto apply(const auto& x, const auto& /*operands*/) {
    const auto [re, im] = x.up_to_signs().parts();
    const auto floor = re.all(8 * re.smallest_normal());
    const auto re_size = re.max(floor - re);
    const auto size = re_size.max(im.max(floor - im));
    const auto inverse = re.all(4) / size;
    const auto a = re * inverse;
    const auto b = im * inverse;
    const auto root = (a * a).plus_product(b, b).sqrt();
    return x.with_real(root * re.all(0.25) * size);
  }
  bool operator==(const Magnitude&) const = default;
};

}  // namespace spfft::jit
