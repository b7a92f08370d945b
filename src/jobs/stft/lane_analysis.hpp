// Bands of short frames, with a frame in each lane from the start. The transform and the bands then need no shuffles,
// and every vector is full whatever the length. But one frame costs as much as a whole tile.
//
//   samples -> span -> a vector for each point -> the plan of a tile -> bands -> [logarithm] -> the caller's layout
#pragma once

#include "src/jobs/common/crew.hpp"
#include "src/jobs/stft/bands.hpp"
#include "src/jobs/stft/signal.hpp"

namespace spfft::stft {

// If the job suits this way, turns the problem of one frame into that of a tile.
void put_frames_in_lanes(const Settings& settings, Request& frame);

// It has the interface of Analysis.
class LaneAnalysis {
 public:
  explicit LaneAnalysis(const JobRequest& request);

  [[nodiscard]] const SampleReader& reader() const { return reader_; }
  [[nodiscard]] const FrameTransform& transform() const { return transform_; }
  [[nodiscard]] Signal signal_of(const SampleArray& samples) const {
    return {samples.data, samples.stride, format_, {0, samples.count}};
  }
  [[nodiscard]] Count tile_frames() const { return kit_.lanes; }
  [[nodiscard]] Count workspace_bytes() const { return parts_.bytes(); }

  void write(const Signal& signal, Range frames, const FrameArray& out, std::byte* workspace) const;

 private:
  [[nodiscard]] Count samples_of(Count frames) const {
    return (frames - 1) * reader_.grid().hop + reader_.grid().length;
  }
  const std::byte* samples_of_tile(const Signal& signal, Range frames, std::byte* span) const;

  FrameTransform transform_;
  const jit::Kit& kit_ = transform_.kit();
  SampleFormat format_;
  SampleReader reader_;
  Count bins_ = transform_.problem().stored_length(End::Output);
  Bands bands_;

  WorkspaceParts parts_;
  // The span, the plan's workspace and the bands' are needed in turn, and sharing keeps them in the first cache.
  Offset scratch_at_ = parts_.take(
      std::max({samples_of(kit_.lanes) * kit_.scalar_bytes, transform_.workspace_bytes(), bands_.workspace_bytes()}));
  Offset points_at_ = parts_.take(reader_.grid().length * kit_.vector_bytes());
  Offset bins_at_ = parts_.take(jit::round_up(bins_, jit::kRunBins) * kit_.vector_bytes());
};

}  // namespace spfft::stft
