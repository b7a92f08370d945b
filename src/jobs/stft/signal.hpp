// Gives a plan the frames of a signal: where they lie if it can take them so, and otherwise converted and extended in a
// short span of scratch.
#pragma once

#include "src/jobs/common/ahead.hpp"
#include "src/jobs/stft/settings.hpp"

namespace spfft::stft {

// Of a signal that has `held.end` samples so far, those that are at hand.
struct Signal {
  const std::byte* data = nullptr;  // sample `held.first`
  Offset stride = 0;
  SampleFormat format{};
  Range held{};
};

class SampleReader {
 public:
  // `own` is the format that the plan takes.
  SampleReader(const FrameGrid& grid, const SampleFormat& own, const jit::StftKit& kit);

  [[nodiscard]] const FrameGrid& grid() const { return grid_; }
  [[nodiscard]] const SampleFormat& own() const { return own_; }
  [[nodiscard]] Count span_bytes() const { return span_samples_ * own_.bytes(); }

  // Whether the plan can take the samples where they lie.
  [[nodiscard]] bool can_skip(const Signal& signal) const {
    return signal.format == own_ && signal.stride == own_.bytes();
  }
  // Any samples, even those that centring adds. Beyond those there are zeros.
  void read(const Signal& signal, Range samples, std::byte* to) const;

  // Goes through some frames in their order.
  class Cursor {
   public:
    Cursor(const SampleReader& reader, const Signal& signal, Range frames, std::byte* span);

    // Those that a frame soon after the next one will bring in.
    [[nodiscard]] Ahead later_samples() const {
      return ahead_of(signal_.data, start_ + reader_.distance_ahead_ - signal_.held.first, signal_.stride);
    }

    const std::byte* next() {
      const Count start = std::exchange(start_, start_ + hop_);
      if (start < direct_.first || start >= direct_.end) return in_span(start);
      return signal_.data + (start - signal_.held.first) * sample_bytes_;
    }

   private:
    const std::byte* in_span(Count start) {
      if (start + length_ > spanned_.end) refill(start);
      return span_ + (start - spanned_.first) * sample_bytes_;
    }
    void refill(Count start);

    const SampleReader& reader_;
    const Signal& signal_;
    std::byte* span_;
    Count length_ = reader_.grid_.length;
    Count hop_ = reader_.grid_.hop;
    Count sample_bytes_ = reader_.own_.bytes();
    Count start_;
    Count last_start_;
    Range direct_{};  // the starts of the frames that need no copy
    Range spanned_{start_, start_};
  };

 private:
  void convert(const Signal& signal, Count first, Count step, Count count, std::byte* to) const;
  void extend(const Signal& signal, Range samples, std::byte* to) const;

  FrameGrid grid_;
  SampleFormat own_;
  const jit::StftKit& kit_;
  Count span_samples_;
  Count distance_ahead_ = grid_.hop + std::max(span_samples_, grid_.hop);
};

}  // namespace spfft::stft
