#pragma once

#include "jit/ops/factors.hpp"

namespace spfft::jit {

// Converts a radio's sample, a pair of 16-bit integers, which the pass loads as the bits of one float. The low half is
// the real part. Each half is taken at the top of the word, so the result is kGain times the sample.
struct Unpack {
  static constexpr std::string_view kName = "unpack";
  static constexpr double kGain = 65536;

  static auto apply(const auto& x, const auto& /*operands*/) {
    const auto [pair, absent] = x.parts();
    return x.with_parts(pair.shifted_left(16).from_integer(), pair.masked(0xFFFF0000).from_integer());
  }
  bool operator==(const Unpack&) const = default;
};

}  // namespace spfft::jit
