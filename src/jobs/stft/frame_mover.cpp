#include "src/jobs/stft/frame_mover.hpp"

#include <cstring>

namespace spfft::stft {
namespace {

// The inner loop takes the shorter steps.
template <std::size_t kBinBytes>
void move_each_bin(FrameArray from, FrameArray to, Count bins) {
  jit::Loop outer{bins, from.bin, to.bin};
  jit::Loop inner{from.count, from.frame, to.frame};
  const auto step_of = [](const jit::Loop& loop) { return std::max(std::abs(loop.source), std::abs(loop.target)); };
  if (inner.count == 1 || step_of(outer) < step_of(inner)) std::swap(outer, inner);
  for (Count row = 0; row < outer.count; ++row) {
    for (Count at = 0; at < inner.count; ++at)
      std::memcpy(to.data + row * outer.target + at * inner.target, from.data + row * outer.source + at * inner.source,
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
