// The engine's plan of one frame, or of one for each lane: window, padding, transform and power in one function. Every
// frame runs this same code, so its bits cannot depend on the length of the signal, on its pieces, or on threads.
#pragma once

#include "src/jobs/stft/ahead.hpp"
#include "src/jobs/stft/job.hpp"
#include "src/runtime/cache.hpp"

namespace spfft::stft {

enum class Warmth : std::uint8_t { Cached, Cold };

// The caller's window and gain, for samples that reach it so many times too large. Empty if the plan has none.
std::vector<double> analysis_window(const JobRequest& request, double excess);

class FrameTransform {
 public:
  // `window` is ignored unless the problem has one. Each call prefetches `ahead_bytes`.
  FrameTransform(const JobRequest& request, std::span<const double> window, Count ahead_bytes);

  void operator()(const std::byte* in, std::byte* out, Warmth output, Ahead ahead, std::byte* workspace) const {
    prefetch(ahead, {compiled_.lookahead_bytes, ahead_bytes_});
    Arrays arrays{.in = in, .out = out, .own_tables = window_.data(), .is_cold = output == Warmth::Cold};
    const jit::Scratch scratch = compiled_.workspace.scratch(arrays, workspace);
    if (compiled_.lookahead_bytes != 0) arrays.out_imaginary = address_of(ahead);
    compiled_.whole(arrays, scratch);
  }

  [[nodiscard]] Count workspace_bytes() const { return compiled_.workspace.bytes(1); }
  [[nodiscard]] const Problem& problem() const { return compiled_.problem; }
  [[nodiscard]] const jit::Kit& kit() const { return kit(problem().precision); }
  [[nodiscard]] const jit::Kit& kit(Precision precision) const { return *jit::kits_for(isa_, precision).front(); }
  [[nodiscard]] std::string text() const { return description_of(problem(), compiled_, {}, {}); }

 private:
  Count ahead_bytes_;
  CachedPlan cached_;
  const Compiled& compiled_ = cached_.get();
  Isa isa_;
  AlignedBuffer window_;
};

}  // namespace spfft::stft
