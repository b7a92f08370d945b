#include "src/jobs/stft/history.hpp"

#include <cstring>

#include "src/jobs/common/crew.hpp"

namespace spfft::stft {
namespace {

constexpr Count kMostRoomBytes = 64 << 10;

// Beyond one frame.
Count room_for(const SampleReader& reader, Count frames) {
  const FrameGrid& grid = reader.grid();
  const Count most = kMostRoomBytes / reader.own().bytes();
  return frames * grid.hop > most ? std::max(grid.length, most) : jit::round_up(grid.length, frames * grid.hop);
}

}  // namespace

History::History(const SampleReader& reader, Count usual_frames)
    : reader_(reader),
      capacity_(reader.grid().length + room_for(reader, usual_frames)),
      memory_(ready_memory(capacity_ * reader.own().bytes())),
      signal_{memory_.data(), reader.own().bytes(), reader.own()} {}

// One frame's length covers both the next frame and the reflection at the end.
Count History::append(const Signal& piece, Count first) {
  Range& held = signal_.held;
  if (held.count() == capacity_) {
    const Count kept = reader_.grid().length;
    std::memcpy(memory_.data(), memory_.data() + (capacity_ - kept) * signal_.stride,
                static_cast<std::size_t>(kept * signal_.stride));
    held.first = held.end - kept;
  }
  const Count count = std::min(piece.held.end - first, capacity_ - held.count());
  reader_.read(piece, {first, first + count}, memory_.data() + held.count() * signal_.stride);
  held.end += count;
  return count;
}

}  // namespace spfft::stft
