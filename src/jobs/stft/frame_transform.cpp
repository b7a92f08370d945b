#include "src/jobs/stft/frame_transform.hpp"

#include "src/runtime/own_tables.hpp"

namespace spfft::stft {

FrameTransform::FrameTransform(const Order& order, std::span<const double> window)
    : cached_(order.frame, order.log), isa_(order.frame.options.isa) {
  if (!problem().has_window()) return;
  const Precision precision = problem().precision;
  const AlignedBuffer rounded(std::ssize(window) * jit::scalar_bytes(precision), Pages::Recycled);
  for (Count at = 0; at < std::ssize(window); ++at) set_real(rounded.data(), at, window[at], precision);
  window_ = own_tables_from(compiled_.own, rounded.data(), 0);
}

}  // namespace spfft::stft
