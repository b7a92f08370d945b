#include "src/jobs/stft/frame_mover.hpp"

#include <cstring>

namespace spfft::stft {
namespace {

// The frames of one bin are the fewer, and are often neighbours in the caller's array.
template <std::size_t kBinBytes>
void move_each_bin(FrameArray from, FrameArray to, Count bins) {
  for (Count bin = 0; bin < bins; ++bin) {
    for (Count frame = 0; frame < from.count; ++frame)
      std::memcpy(to.data + frame * to.frame + bin * to.bin, from.data + frame * from.frame + bin * from.bin,
                  kBinBytes);
  }
}

}  // namespace

FrameMover::FrameMover(const FrameTransform& transform, Count bins, Count bin_bytes)
    : kit_(transform.kit(bin_bytes == sizeof(float) ? Precision::Single : Precision::Double)),
      bins_(bins),
      bin_bytes_(bin_bytes) {}

void FrameMover::operator()(const FrameArray& from, const FrameArray& to) const {
  const jit::StftKit& loops = kit_.stft;
  const Count scalars = bin_bytes_ / kit_.scalar_bytes;
  const auto by_frame = [](const FrameArray& array) { return jit::Rows{array.data, array.frame}; };
  const auto by_bin = [](const FrameArray& array) { return jit::Rows{array.data, array.bin}; };
  const auto are_dense = [&](Offset a, Offset b) { return a == bin_bytes_ && b == bin_bytes_; };
  if (are_dense(from.bin, to.bin)) return loops.copy(by_frame(from), by_frame(to), from.count, bins_ * scalars);
  if (from.count > 1 && are_dense(from.frame, to.frame))
    return loops.copy(by_bin(from), by_bin(to), bins_, from.count * scalars);
  if (from.count > 1 && scalars == 1) {
    if (are_dense(from.bin, to.frame)) return loops.transpose(by_frame(from), by_bin(to), from.count, bins_);
    if (are_dense(from.frame, to.bin)) return loops.transpose(by_bin(from), by_frame(to), bins_, from.count);
  }
  (bin_bytes_ == 4 ? move_each_bin<4> : bin_bytes_ == 8 ? move_each_bin<8> : move_each_bin<16>)(from, to, bins_);
}

}  // namespace spfft::stft
