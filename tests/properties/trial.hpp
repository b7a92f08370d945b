// One drawn problem: planned, executed, and held to the reference.
#pragma once

#include <functional>

#include "tests/properties/draw.hpp"
#include "tests/properties/draw_filter.hpp"
#include "tests/properties/draw_operator.hpp"
#include "tests/properties/draw_stft.hpp"

namespace testing {

struct Verdict {
  std::string fault{};  // empty if all is well
  bool shared_its_work = false;
};

// `on_plan` gets the plan's description before it runs, in case it does not return.
Verdict run_trial(Drawn drawn, std::uint64_t seed, const std::function<void(const spfft_plan*)>& on_plan);
Verdict run_trial(DrawnStft drawn, std::uint64_t seed, const std::function<void(const spfft_stft*)>& on_job);
Verdict run_trial(DrawnConvolver drawn, std::uint64_t seed, const std::function<void(const spfft_convolver*)>& on_job);
Verdict run_trial(DrawnMultiplier drawn, std::uint64_t seed,
                  const std::function<void(const spfft_multiplier*)>& on_job);

inline Verdict run_trial(const DrawnFilter& drawn, std::uint64_t seed,
                         const std::function<void(const spfft_filter*)>& on_job) {
  play_filter(drawn.shape, seed, on_job);
  return {};
}

}  // namespace testing
