#include "src/jobs/stft/frame_transform.hpp"

#include "src/runtime/own_tables.hpp"

namespace spfft::stft {

namespace {

constexpr Count kMostBurstBytes = 512;        // which cost less than code of their own
constexpr Count kMostAheadBytes = 128 << 10;  // or they would push the frame in hand out of the second cache

Request with_lookahead(Request request, Count bytes) {
  request.options.lookahead_bytes = bytes > kMostBurstBytes ? jit::round_up(bytes, jit::kCacheLineBytes) : 0;
  return request;
}

}  // namespace

std::vector<double> analysis_window(const JobRequest& request, double excess) {
  const Settings& settings = request.settings;
  if (!request.frame.problem.has_window()) return {};
  std::vector<double> window(static_cast<std::size_t>(settings.grid.length), settings.gain / excess);
  for (Count at = 0; settings.window && at < settings.grid.length; ++at) window[at] *= settings.window[at];
  return window;
}

FrameTransform::FrameTransform(const JobRequest& request, std::span<const double> window, Count ahead_bytes)
    : ahead_bytes_(ahead_bytes <= kMostAheadBytes ? ahead_bytes : 0),
      cached_(with_lookahead(request.frame, ahead_bytes_), request.log),
      isa_(request.frame.options.isa) {
  if (!problem().has_window()) return;
  const Precision precision = problem().precision;
  const AlignedBuffer rounded(std::ssize(window) * jit::scalar_bytes(precision), Pages::Recycled);
  for (Count at = 0; at < std::ssize(window); ++at) set_real(rounded.data(), at, window[at], precision);
  window_ = own_tables_from(compiled_.own, rounded.data(), 0);
}

}  // namespace spfft::stft
