#include "src/jobs/filter/history.hpp"

namespace spfft::filter {

History::History(const Task& task, Count samples)
    : channels_(task.inputs), sample_(task.sample_bytes()), samples_(samples) {}

void History::reset() {
  clear_bytes(memory_.data(), memory_.size());
  end_ = 0;
  is_blank_ = true;
}

void History::append(const Input& in, Count samples) {
  is_blank_ = false;
  for (Count done = std::max<Count>(samples - samples_, 0); done < samples;) {
    const Count count = std::min(samples - done, samples_ - end_);
    for (Count channel = 0; channel < channels_; ++channel)
      read_channel(in, channel, done, count, row(channel) + end_ * sample_);
    done += count;
    end_ = end_ + count == samples_ ? 0 : end_ + count;
  }
}

void History::silence_next(Count samples) {
  const Count to_end = std::min(samples, samples_ - end_);
  for (Count channel = 0; channel < channels_; ++channel) {
    clear_bytes(row(channel) + end_ * sample_, to_end * sample_);
    clear_bytes(row(channel), (samples - to_end) * sample_);
  }
}

void History::copy(Count channel, Window window, std::byte* to) const {
  const Count start = place_of(window.age);
  const Count to_end = std::min(window.samples, samples_ - start);
  copy_bytes(to, row(channel) + start * sample_, to_end * sample_);
  copy_bytes(to + to_end * sample_, row(channel), (window.samples - to_end) * sample_);
}

}  // namespace spfft::filter
