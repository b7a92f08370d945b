#pragma once

#include "jit/ops/emission.hpp"

namespace spfft::jit {

// The Fourier transform of a pass's points.
struct Butterfly {
  Direction direction = Direction::Forward;

  [[nodiscard]] Input emit(const Emission& out, const Input& x) const {
    if (out.stored_together == 0) return listed(butterfly(out.radix, x, direction));
    return listed(stored_butterfly(out.radix, x, direction, out.stored_together));
  }
  bool operator==(const Butterfly&) const = default;
};

// A fused block: radix-2 stages that each twiddle before they add. With no entries, the twiddles are constants.
struct StagesInTime {
  Factors factors{};

  // Entry 0 serves the stage of 2 points, and entries s / 4 to s / 2 - 1 the stage of s points.
  [[nodiscard]] Entry entry(int number) const {
    const int radix = 2 * factors.entries;
    const int stage = number == 0 ? 2 : 4 * static_cast<int>(std::bit_floor(static_cast<unsigned>(number)));
    const Count multiplier = radix / stage;
    return {multiplier, multiplier * (number - stage / 4) * (std::get<RootPowers>(factors.sequence).order / radix)};
  }
  [[nodiscard]] Input emit(const Emission& out, const Input& x) const {
    const StageTwiddle twiddle = [&](int number) { return out.entry(factors, number); };
    return listed(fused_in_time(out.radix, x, factors.entries == 0 ? nullptr : twiddle, factors.direction));
  }
  bool operator==(const StagesInTime&) const = default;
};

// The same stages in reverse: each twiddles after it adds.
struct StagesInFrequency : StagesInTime {
  [[nodiscard]] Input emit(const Emission& out, const Input& x) const {
    Points points;
    points.reserve(out.radix);
    for (int point = 0; point < out.radix; ++point) points.push_back(x(point));
    const StageTwiddle twiddle = [&](int number) { return out.entry(factors, number); };
    return listed(fused_in_frequency(points, twiddle, factors.direction));
  }
};

}  // namespace spfft::jit
