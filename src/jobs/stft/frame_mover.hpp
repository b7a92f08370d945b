// Copies frames between two layouts, by whole vectors wherever each has a dense side.
#pragma once

#include "src/jobs/stft/frame_transform.hpp"

namespace spfft::stft {

class FrameMover {
 public:
  FrameMover(const FrameTransform& transform, Count bins, Count bin_bytes);

  // The count is that of `from`.
  void operator()(const FrameArray& from, const FrameArray& to) const;

 private:
  const jit::Kit& kit_;  // whose scalar is a whole bin, if any kit's is
  Count bins_;
  Count bin_bytes_;
};

}  // namespace spfft::stft
