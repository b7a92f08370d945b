#include "src/jobs/filter/ladder.hpp"

#include <spdlog/fmt/fmt.h>

namespace spfft::filter {

std::vector<std::size_t> gear_of(const Ladder& ladder, std::size_t head) {
  std::vector<std::size_t> gear;
  for (std::optional<std::size_t> rung = head; rung; rung = ladder[*rung].follower) gear.push_back(*rung);
  return gear;
}

Count history_samples(const Ladder& ladder, Count taps) {
  constexpr Count kFewest = 2048;  // a window that wraps round the ring must be copied
  constexpr Count kUnit = 64;
  Count past = taps;
  Count piece = 0;  // the head takes in all of its piece before the followers get to it
  for (const Rung& rung : ladder) {
    if (rung.kind == Rung::Kind::Direct || rung.kind == Rung::Kind::Partitions) piece = std::max(piece, rung.size);
    if (rung.kind == Rung::Kind::Partitions) {
      past = std::max(past, std::max(rung.partitions(), rung.skipped() + 1) * rung.size);
    } else {
      past = std::max(past, rung.length - rung.size);
    }
  }
  return jit::round_up(std::max(past + piece, kFewest), kUnit);
}

// New taps have up to two blocks of each follower to catch up on. In one block, that is twice its usual pace.
Count fade_delay(const Ladder& ladder) {
  Count delay = 0;
  for (const Rung& rung : ladder) delay = std::max(delay, rung.lead == Rung::Lead::Two ? rung.size : 0);
  return delay;
}

// The reserve turns down a piece that holds a NaN.
Count lingering_samples(const Ladder& ladder) {
  Count longest = 0;
  for (const Rung& rung : ladder) {
    if (rung.kind == Rung::Kind::Direct) longest = std::max(longest, rung.end_tap);
    if (rung.kind == Rung::Kind::Partitions) longest = std::max(longest, (rung.partitions() + 1) * rung.size);
    if (rung.kind == Rung::Kind::Tiles) longest = std::max(longest, rung.length);
  }
  return longest;
}

std::string gear_text(const Ladder& ladder, std::size_t head) {
  std::string text;
  for (const std::size_t number : gear_of(ladder, head)) {
    const Rung& rung = ladder[number];
    if (number != head) text += ", ";
    text += rung.kind == Rung::Kind::Direct ? fmt::format("{} direct", rung.end_tap)
            : rung.kind == Rung::Kind::Partitions
                ? fmt::format("{}x{}", rung.partitions() - (number == head ? 0 : rung.skipped()), rung.size)
                : fmt::format("tiles of {}", rung.length);
  }
  return text;
}

}  // namespace spfft::filter
