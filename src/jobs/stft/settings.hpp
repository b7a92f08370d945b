// What a short-time transform computes, apart from the plan of one frame.
#pragma once

#include <optional>

#include "jit/preassembled/kit.hpp"
#include "src/jobs/common/range.hpp"

namespace spfft::stft {

using jit::SampleType;

enum class Centering : std::uint8_t { None, Zeros, Reflection };
enum class Detrend : std::uint8_t { None, Mean };

// Frames, or samples, from `first` to before `end`.
// Where the frames lie in a signal.
struct FrameGrid {
  Count length = 1;
  Count hop = 1;
  Centering centering = Centering::None;

  // The samples that centring adds at each end.
  [[nodiscard]] Count lead() const { return centering == Centering::None ? 0 : length / 2; }
  [[nodiscard]] Count start_of(Count frame) const { return frame * hop - lead(); }

  [[nodiscard]] Count frames_in(Count samples) const { return fitting(samples + 2 * lead()); }
  // Those that no later sample can change.
  [[nodiscard]] Count frames_complete_after(Count samples) const {
    return centering == Centering::Reflection && samples <= lead() ? 0 : fitting(samples + lead());
  }

  // Going back: the samples that no later frame can change, and those of a whole signal.
  [[nodiscard]] Count samples_complete_after(Count frames) const { return std::max<Count>(start_of(frames), 0); }
  [[nodiscard]] Count samples_in(Count frames) const {
    return frames == 0 ? 0 : std::max(start_of(frames - 1) + length - lead(), samples_complete_after(frames));
  }

 private:
  [[nodiscard]] Count fitting(Count samples) const { return samples < length ? 0 : (samples - length) / hop + 1; }
};

struct SampleFormat {
  SampleType type = SampleType::Float;
  int parts = 1;  // 2 for a complex sample
  double offset = 0;

  [[nodiscard]] Count bytes() const {
    constexpr std::array kPartBytes{1, 1, 2, 4, 4, 8};
    return Count{parts} * kPartBytes[static_cast<std::size_t>(type)];
  }
  // The dense samples that a plan of that precision works on.
  [[nodiscard]] SampleFormat in(Precision precision) const {
    return {precision == Precision::Single ? SampleType::Float : SampleType::Double, parts};
  }
  bool operator==(const SampleFormat&) const = default;
};

// The caller's reals, of the plan's precision. They last only until the job is made.
struct CallersReals {
  const void* data = nullptr;
  Precision precision = Precision::Single;

  explicit operator bool() const { return data != nullptr; }
  [[nodiscard]] double operator[](Count at) const {
    return precision == Precision::Single ? static_cast<const float*>(data)[at] : static_cast<const double*>(data)[at];
  }
};

inline void set_real(std::byte* reals, Count at, double value, Precision precision) {
  if (precision == Precision::Single) {
    reinterpret_cast<float*>(reals)[at] = static_cast<float>(value);
  } else {
    reinterpret_cast<double*>(reals)[at] = value;
  }
}

enum class Layout : std::uint8_t { FramesByBins, BinsByFrames, Mean };

struct Settings {
  FrameGrid grid;
  SampleFormat format;
  Offset stride = 1;  // in samples. It and the layout are the usual ones: a call may bring others
  Layout layout = Layout::FramesByBins;
  double gain = 1;
  Detrend detrend = Detrend::None;
  CallersReals window{};
  CallersReals weights{};
  CallersReals bands{};
  Count band_count = 0;
  std::optional<jit::LogScale> logarithm{};
  Count usual_piece = 0;  // of samples; 0 for long signals

  // The stretch of the signal's array that each frame adds; 0 if its samples lie too far apart to prefetch as one.
  [[nodiscard]] Count fresh_bytes() const {
    const Count step = std::abs(stride) * format.bytes();
    return step > jit::kCacheLineBytes ? 0 : std::min(grid.hop, grid.length) * step;
  }
};

// The caller's two arrays. Strides count bytes.
struct SampleArray {
  std::byte* data = nullptr;
  Count count = 0;
  Offset stride = 0;
};

struct FrameArray {
  std::byte* data = nullptr;
  Count count = 0;
  Offset frame = 0;
  Offset bin = 0;

  [[nodiscard]] FrameArray part(Range frames) const {
    return {data + frames.first * frame, frames.count(), frame, bin};
  }
};

}  // namespace spfft::stft
