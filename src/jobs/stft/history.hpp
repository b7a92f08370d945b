// The latest samples of a live signal, converted, and how many of its frames are done.
#pragma once

#include "src/jobs/stft/signal.hpp"
#include "src/program/tables/buffer.hpp"

namespace spfft::stft {

class History {
 public:
  // It has room for `usual_frames` at a time, unless they lie far apart.
  History(const SampleReader& reader, Count usual_frames);

  [[nodiscard]] Count frames_done() const { return frames_done_; }
  [[nodiscard]] Count frames_due_after(Count more_samples) const {
    return reader_.grid().frames_complete_after(signal_.held.end + more_samples) - frames_done_;
  }
  [[nodiscard]] Count frames_left() const { return reader_.grid().frames_in(signal_.held.end) - frames_done_; }
  [[nodiscard]] const Signal& signal() const { return signal_; }

  // Calls `use(signal(), frames)` for the frames that the piece completes, a few at a time.
  template <class Use>
  void take_in(const Signal& piece, Use use) {
    for (Count taken = 0; taken < piece.held.end;) {
      taken += append(piece, taken);
      const Range frames{frames_done_, frames_done_ + frames_due_after(0)};
      if (frames.count() > 0) use(signal_, frames);
      frames_done_ = frames.end;
    }
  }

  void clear() {
    signal_.held = {};
    frames_done_ = 0;
  }

 private:
  // Returns how many samples there was room for.
  Count append(const Signal& piece, Count first);

  const SampleReader& reader_;
  Count capacity_;
  AlignedBuffer memory_;
  Signal signal_;
  Count frames_done_ = 0;
};

}  // namespace spfft::stft
