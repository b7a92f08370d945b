#include "src/jobs/stft/frame_transform.hpp"

#include "src/runtime/own_tables.hpp"

namespace spfft::stft {

std::vector<double> analysis_window(const JobRequest& request, double excess) {
  const Settings& settings = request.settings;
  if (!request.frame.problem.has_window()) return {};
  std::vector<double> window(static_cast<std::size_t>(settings.grid.length), settings.gain / excess);
  for (Count at = 0; settings.window && at < settings.grid.length; ++at) window[at] *= settings.window[at];
  return window;
}

FrameTransform::FrameTransform(const JobRequest& request, std::span<const double> window, Count ahead_bytes)
    : plan_(request.frame, ahead_bytes, request.log), isa_(request.frame.options.isa) {
  if (!problem().has_window()) return;
  const Precision precision = problem().precision;
  const AlignedBuffer rounded(std::ssize(window) * jit::scalar_bytes(precision), Pages::Recycled);
  for (Count at = 0; at < std::ssize(window); ++at) set_real(rounded.data(), at, window[at], precision);
  window_ = own_tables_from(plan_.compiled().own, rounded.data(), 0);
}

}  // namespace spfft::stft
