#include "src/jobs/stft/lane_analysis.hpp"

#include <cstring>

namespace spfft::stft {
namespace {

constexpr Count kMostPointsInLanes = 512;  // beyond which one frame fills its vectors well, and a tile leaves the cache

}  // namespace

void put_frames_in_lanes(const Settings& settings, Request& frame) {
  Problem& problem = frame.problem;
  const jit::Kit& kit = *jit::kits_for(frame.options.isa, problem.precision).front();
  const FrameGrid& grid = settings.grid;
  const bool calls_fill_tiles = settings.usual_piece == 0 || settings.usual_piece >= 4 * kit.lanes * grid.hop;
  if (!settings.bands || settings.layout == Layout::Mean || settings.detrend != Detrend::None ||
      problem.domain != Domain::Real || grid.hop > grid.length || grid.length < kit.lanes || !calls_fill_tiles ||
      problem.axes[0].n > kMostPointsInLanes)
    return;
  problem.axes[0].in = problem.axes[0].out = kit.lanes;
  problem.batch = {{kit.lanes, 1, 1}};
}

LaneAnalysis::LaneAnalysis(const JobRequest& request)
    : transform_(request, analysis_window(request, 1),
                 request.frame.problem.batch[0].n * request.settings.fresh_bytes()),
      format_(request.settings.format),
      reader_(request.settings.grid, format_.in(transform_.problem().precision), kit_.stft),
      bands_(request.settings, transform_) {}

// The lanes of absent frames see zeros after the last sample.
const std::byte* LaneAnalysis::samples_of_tile(const Signal& signal, Range frames, std::byte* span) const {
  const Count start = reader_.grid().start_of(frames.first);
  const Range samples{start, start + samples_of(frames.count())};
  if (frames.count() == kit_.lanes && reader_.can_skip(signal) && start >= 0 && samples.end <= signal.held.end)
    return signal.data + (start - signal.held.first) * signal.stride;
  reader_.read(signal, samples, span);
  std::memset(span + samples.count() * kit_.scalar_bytes, 0,
              static_cast<std::size_t>((samples_of(kit_.lanes) - samples.count()) * kit_.scalar_bytes));
  return span;
}

void LaneAnalysis::write(const Signal& signal, Range frames, const FrameArray& out, std::byte* workspace) const {
  const FrameGrid& grid = reader_.grid();
  for (Count first = 0; first < frames.count(); first += kit_.lanes) {
    const Range rows{first, std::min<Count>(first + kit_.lanes, frames.count())};
    const Range tile{frames.first + rows.first, frames.first + rows.end};
    kit_.stft.spread_frames(samples_of_tile(signal, tile, workspace + scratch_at_), grid.hop, grid.length,
                            workspace + points_at_);
    const Ahead next =
        ahead_of(signal.data, grid.start_of(tile.end - 1) + grid.length - signal.held.first, signal.stride);
    transform_(workspace + points_at_, workspace + bins_at_, Warmth::Cached, next, workspace + scratch_at_);
    bands_.write_of_lanes(workspace + bins_at_, out.part(rows), workspace + scratch_at_);
  }
}

}  // namespace spfft::stft
