// The signals that a plan is tested on. Noise averages errors out, and the others do not.
#pragma once

#include <array>
#include <string_view>

#include "tests/support/reference.hpp"

namespace testing {

enum class Input { Noise, FirstImpulse, Impulse, Constant, Offset, Decay, Tone, Alternating };

std::string_view name_of(Input input);

// The ends of the range in docs/limits.md: magnitudes that sum to just under a sixteenth of the largest number, or an
// RMS just above the smallest normal number divided by epsilon.
enum class Level { Usual, Largest, Smallest };

struct Stimulus {
  Input input = Input::Noise;
  Level level = Level::Usual;
};

// A power of two changes no digit unless something leaves the range, so the ends of the range stand for all of it.
inline constexpr std::array<Stimulus, 11> kStimuli{{{Input::FirstImpulse, Level::Largest},
                                                    {Input::Impulse, Level::Largest},
                                                    {Input::Constant, Level::Largest},
                                                    {Input::Offset, Level::Largest},
                                                    {Input::Decay, Level::Largest},
                                                    {Input::Tone, Level::Largest},
                                                    {Input::Alternating, Level::Largest},
                                                    {Input::Noise, Level::Largest},
                                                    {Input::Noise, Level::Smallest},
                                                    {Input::Impulse, Level::Smallest},
                                                    {Input::Tone, Level::Smallest}}};

// A row-major array of these counts, of which the first `batch_rank` repeat the signal.
Signal signal_of(Input input, const std::vector<std::size_t>& counts, std::size_t batch_rank, unsigned seed);

}  // namespace testing
