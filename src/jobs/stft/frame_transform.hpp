// The engine's plan of one frame: window, padding, transform and power in one function. Every frame runs this same
// code, so its bits cannot depend on the length of the signal, on its pieces, or on threads.
#pragma once

#include "src/jobs/stft/job.hpp"
#include "src/runtime/cache.hpp"

namespace spfft::stft {

enum class Warmth : std::uint8_t { Cached, Cold };

class FrameTransform {
 public:
  // `window` is ignored unless the problem has one.
  FrameTransform(const Order& order, std::span<const double> window);

  void operator()(const std::byte* in, std::byte* out, Warmth output, std::byte* workspace) const {
    const Arrays arrays{.in = in, .out = out, .own_tables = window_.data(), .is_cold = output == Warmth::Cold};
    compiled_.whole(arrays, compiled_.workspace.scratch(arrays, workspace));
  }

  [[nodiscard]] Count workspace_bytes() const { return compiled_.workspace.bytes(1); }
  [[nodiscard]] const Problem& problem() const { return compiled_.problem; }
  [[nodiscard]] const jit::Kit& kit() const { return kit(problem().precision); }
  [[nodiscard]] const jit::Kit& kit(Precision precision) const { return *jit::kits_for(isa_, precision).front(); }
  [[nodiscard]] std::string text() const { return description_of(problem(), compiled_, {}, {}); }

 private:
  CachedPlan cached_;
  const Compiled& compiled_ = cached_.get();
  Isa isa_;
  AlignedBuffer window_;
};

}  // namespace spfft::stft
