// From a signal to the results of its frames, a tile of them at a time, which stays in the cache:
//
//   samples -> span -> [mean removed] -> the plan -> tile -> [weights or bands] -> [logarithm] -> the caller's layout
//
// Frames skip the span where the plan can read them as they lie, and the tile where it can write them so.
#pragma once

#include "src/jobs/stft/bands.hpp"
#include "src/jobs/stft/frame_mover.hpp"
#include "src/jobs/stft/long_sum.hpp"
#include "src/jobs/stft/signal.hpp"

namespace spfft::stft {

// Whether the plan of a frame should start with jit::Unpack, and so convert the samples itself.
bool suits_unpacking(const Settings& settings, Precision precision);

class Analysis {
 public:
  explicit Analysis(const JobRequest& request);

  [[nodiscard]] const SampleReader& reader() const { return reader_; }
  [[nodiscard]] const FrameTransform& transform() const { return transform_; }
  [[nodiscard]] Signal signal_of(const SampleArray& samples) const {
    return {samples.data, samples.stride, format_, {0, samples.count}};
  }
  [[nodiscard]] Count tile_frames() const { return tile_frames_; }
  [[nodiscard]] Count workspace_bytes() const { return parts_.bytes(); }

  // `out` starts with the first of those frames.
  void write(const Signal& signal, Range frames, const FrameArray& out, std::byte* workspace) const;

  // The same in two steps, for the mean of the frames.
  [[nodiscard]] Count sum_bytes() const { return LongSum::bytes_for(row_bytes_); }
  [[nodiscard]] LongSum sum_in(std::byte* memory) const { return {kit_, memory, row_bytes_}; }
  void add(const Signal& signal, Range frames, const LongSum& sum, std::byte* workspace) const;
  void write_mean(const LongSum& sum, Count frames, const FrameArray& out, std::byte* workspace) const;

 private:
  template <class Use>
  void for_next_frames(SampleReader::Cursor& cursor, Count count, std::byte* workspace, Use use) const;
  void fill_tile(SampleReader::Cursor& cursor, Count rows, std::byte* workspace) const;
  void write_directly(SampleReader::Cursor& cursor, const FrameArray& out, std::byte* workspace) const;
  void finish_row(std::byte* row) const;
  void write_tile(const FrameArray& out, std::byte* workspace) const;

  Count fresh_bytes_;  // of the signal, for each frame
  End prefetched_;     // the stream that the plan fetches ahead: the larger
  FrameTransform transform_;
  const jit::Kit& kit_ = transform_.kit();
  SampleFormat format_;
  SampleReader reader_;
  Detrend detrend_;
  std::optional<jit::LogScale> logarithm_;
  Count bins_ = transform_.problem().stored_length(End::Output);
  Count row_scalars_ = bins_ * transform_.problem().element_scalars(End::Output);
  Count row_bytes_ = row_scalars_ * kit_.scalar_bytes;
  Count bin_bytes_ = row_bytes_ / bins_;
  Count pitch_ = WorkspaceParts::spaced(row_bytes_);
  std::optional<Bands> bands_;
  AlignedBuffer weights_;  // one for each scalar of a row, unless the bands have them
  FrameMover mover_;
  Count tile_frames_;

  WorkspaceParts parts_;
  Offset plan_at_ = parts_.take(transform_.workspace_bytes());
  Offset span_at_ = parts_.take(reader_.span_bytes());
  Count detrended_pitch_ =
      WorkspaceParts::spaced(detrend_ == Detrend::None ? 0 : reader_.grid().length * reader_.own().bytes());
  Offset detrended_at_ = parts_.take(2 * detrended_pitch_);
  Offset bands_at_ = parts_.take(bands_ ? bands_->workspace_bytes() : 0);
  Offset tile_at_ = parts_.take(tile_frames_ * pitch_);
};

}  // namespace spfft::stft
