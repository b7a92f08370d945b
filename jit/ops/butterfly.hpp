// Small transforms of values in registers, derived for any size.
#pragma once

#include <functional>

#include "jit/ops/complex.hpp"

namespace spfft::jit {

using Points = std::vector<Complex>;

// Called once for each point, when it is first needed, so that it is loaded and twiddled late.
using Input = std::function<Complex(int point)>;

// The multiplier of an entry of a fused block's table; empty where the twiddles are constants.
using StageTwiddle = std::function<Multiplier(int entry)>;

Points butterfly(int radix, const Input& input, Direction direction);
// The same, where so many neighbouring results leave for memory as soon as they are all ready.
Points stored_butterfly(int radix, const Input& input, Direction direction, int together);

// Radix-2 stages that twiddle before they add (decimation in time), or after (in frequency).
Points fused_in_time(int radix, const Input& input, const StageTwiddle& twiddle, Direction direction);
Points fused_in_frequency(const Points& x, const StageTwiddle& twiddle, Direction direction);

}  // namespace spfft::jit
