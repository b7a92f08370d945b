// A bank of bands, such as a mel spectrum's: a matrix of which only the non-zeros are kept.
#pragma once

#include "src/jobs/stft/frame_mover.hpp"

namespace spfft::stft {

class Bands {
 public:
  // The bins' weights become part of the matrix.
  Bands(const Settings& settings, const FrameTransform& transform);

  [[nodiscard]] Count workspace_bytes() const;
  // How many rows `write_of_rows` needs room for, given so many frames, which are at most the kit's lanes.
  [[nodiscard]] Count lanes_for(Count frames) const { return frames <= narrow_lanes() ? narrow_lanes() : kit_.lanes; }

  // Both write the bands of some frames, or their logarithms. The first takes a row of bins for each frame, and the
  // second a vector of frames for each bin. The bins must be finite up to the end of their last run.
  void write_of_rows(jit::Rows frames, const FrameArray& out, std::byte* workspace) const;
  void write_of_lanes(std::byte* bins, const FrameArray& out, std::byte* workspace) const;

 private:
  // Some runs, over which every band has few enough terms for a plain sum.
  struct Stretch {
    Range runs;
    Count first_term;
    Range bands;
  };

  [[nodiscard]] Count narrow_lanes() const { return 16 / kit_.scalar_bytes; }
  // Returns a row of `lanes` sums for each band, in the workspace.
  std::byte* sum(jit::BandLoop loop, jit::Rows bins, Count lanes, std::byte* workspace) const;
  void write(std::byte* sums, Count lanes, const FrameArray& out) const;
  void list_terms(const Settings& settings, Count bins);
  void cut_into_stretches();

  const jit::Kit& kit_;
  Count count_;
  std::optional<jit::LogScale> logarithm_;
  FrameMover mover_;
  std::vector<jit::BinRun> runs_;
  std::vector<std::int32_t> term_bands_;
  std::vector<std::byte> term_weights_;
  std::vector<Stretch> stretches_;
};

}  // namespace spfft::stft
