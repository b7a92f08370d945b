// Chooses among a convolution's promising tilings: by wisdom, by the clock, or by the model alone.
#pragma once

#include "src/jobs/convolution/convolver.hpp"

namespace spfft::convolution {

enum class Recall : std::uint8_t { ByEffort, Preferred };

// `how` is read but for its problem. The result has no kernel yet.
std::unique_ptr<Convolver> plan_convolver(const Geometry& geometry, const Request& how, Recall recall,
                                          const Threading& threading, const Log& log);

}  // namespace spfft::convolution
