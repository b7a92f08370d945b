// The engine's plan of one frame, or of one for each lane: window, padding, transform and power in one function. Every
// frame runs this same code, so its bits cannot depend on the length of the signal, on its pieces, or on threads.
#pragma once

#include "src/jobs/common/subplan.hpp"
#include "src/jobs/stft/job.hpp"

namespace spfft::stft {

enum class Warmth : std::uint8_t { Cached, Cold };

// The caller's window and gain, for samples that reach it so many times too large. Empty if the plan has none.
std::vector<double> analysis_window(const JobRequest& request, double excess);

class FrameTransform {
 public:
  // `window` is ignored unless the problem has one. Each call prefetches `ahead_bytes`.
  FrameTransform(const JobRequest& request, std::span<const double> window, Count ahead_bytes);

  void operator()(const std::byte* in, std::byte* out, Warmth output, Ahead ahead, std::byte* workspace) const {
    plan_({.in = in, .out = out, .own_tables = window_.data(), .is_cold = output == Warmth::Cold}, ahead, workspace);
  }

  [[nodiscard]] Count workspace_bytes() const { return plan_.workspace_bytes(); }
  [[nodiscard]] const Problem& problem() const { return plan_.compiled().problem; }
  [[nodiscard]] const jit::Kit& kit() const { return kit(problem().precision); }
  [[nodiscard]] const jit::Kit& kit(Precision precision) const { return *jit::kits_for(isa_, precision).front(); }
  [[nodiscard]] std::string text() const { return plan_.text(); }

 private:
  Subplan plan_;
  Isa isa_;
  AlignedBuffer window_;
};

}  // namespace spfft::stft
