// The latest input of each channel, in a ring. It is all that a rung needs in order to start.
#pragma once

#include "src/jobs/filter/channels.hpp"
#include "src/jobs/filter/ladder.hpp"

namespace spfft::filter {

// Samples, from the one that came in `age` samples ago.
struct Window {
  Count age;
  Count samples;
};

class History {
 public:
  History(const Task& task, Count samples);

  [[nodiscard]] Count bytes() const { return memory_.size(); }
  [[nodiscard]] bool is_blank() const { return is_blank_; }
  void reset();
  void append(const Input& in, Count samples);
  // Zeros stand in for samples that are yet to come. Old ones would add to the rounding, or bring back a NaN.
  void silence_next(Count samples);

  // Null if the window wraps round the end of the ring.
  [[nodiscard]] const std::byte* find(Count channel, Window window) const {
    const Count start = place_of(window.age);
    return start + window.samples > samples_ ? nullptr : row(channel) + start * sample_;
  }
  void copy(Count channel, Window window, std::byte* to) const;
  // In the ring if it is whole there, and otherwise in `spare`.
  const std::byte* read(Count channel, Window window, std::byte* spare) const {
    if (const std::byte* const found = find(channel, window)) return found;
    copy(channel, window, spare);
    return spare;
  }

 private:
  [[nodiscard]] Count place_of(Count age) const { return end_ - age + (age > end_ ? samples_ : 0); }
  [[nodiscard]] std::byte* row(Count channel) const { return memory_.data() + channel * row_bytes_; }

  Count channels_;
  Count sample_;
  Count samples_;
  Count row_bytes_ = with_spare_vector(samples_ * sample_);
  Memory memory_ = Memory::resident(channels_ * row_bytes_);
  Count end_ = 0;
  bool is_blank_ = true;  // nothing has come in
};

}  // namespace spfft::filter
