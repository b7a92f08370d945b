// How a filter's taps are cut up.
//
// A *rung* is one way to apply the first so many taps with no delay. One rung at a time is the *head*, and does so. It
// leaves the later taps to its *follower*, a rung of larger partitions, which skips its own first ones and so has time
// to work ahead. That may have a follower in turn. A head with all its followers is a *gear*, and suits calls of about
// the head's size.
#pragma once

#include <optional>

#include "src/problem/problem.hpp"

namespace spfft::filter {

constexpr std::size_t kMostChannels = 1024;
constexpr Count kMostDirectTaps = 128;

struct Task {
  Count taps = 1;   // of the longest response that it may ever get
  Count block = 0;  // 0 if the calls have no usual count
  Precision precision = Precision::Single;
  Domain domain = Domain::Real;
  Count inputs = 1;
  Count outputs = 1;
  Count responses = 1;  // that it expects

  [[nodiscard]] Count scalar_bytes() const { return jit::scalar_bytes(precision); }
  [[nodiscard]] Count sample_bytes() const { return Count{domain == Domain::Real ? 1 : 2} * scalar_bytes(); }
};

struct Rung {
  enum class Kind : std::uint8_t {
    Direct,
    Partitions,  // equal ones, by overlap-save, with a ring of past spectra
    Tiles,       // all taps at once, by overlap-save. It keeps nothing from one piece to the next
    Reserve      // tiles for long calls, which take memory and time only if such a call comes
  };
  // As a follower, it skips so many partitions. After one, each block's work is due at once. After two, it is spread
  // over the whole of the next block.
  enum class Lead : std::uint8_t { NeverFollows, One, Two };

  Kind kind = Kind::Direct;
  Count end_tap = 0;
  Count size = 0;    // of a partition, and the most samples that it answers at once
  Count length = 0;  // of its transforms, or the most samples that its direct sums read
  Lead lead = Lead::NeverFollows;
  std::optional<std::size_t> follower{};
  bool serves_block = false;  // it is in the gear for the usual count

  [[nodiscard]] Count partitions() const { return kind == Kind::Partitions ? jit::ceil_div(end_tap, size) : 1; }
  [[nodiscard]] Count skipped() const { return static_cast<Count>(lead); }
  [[nodiscard]] bool is_sliced() const { return lead == Lead::Two && length >= kShortestSliced; }

  static constexpr Count kShortestSliced = 1024;
};

// The first rung heads the gear for the usual count.
using Ladder = std::vector<Rung>;

// The head, and its followers in order.
std::vector<std::size_t> gear_of(const Ladder& ladder, std::size_t head);

// Of past input, so that any rung can start at any time.
Count history_samples(const Ladder& ladder, Count taps);
// From the taking up of new taps until they can sound.
Count fade_delay(const Ladder& ladder);
// A NaN in the input has left the output after so many samples.
Count lingering_samples(const Ladder& ladder);

// Such as "64 direct, 15x64, 6x512".
std::string gear_text(const Ladder& ladder, std::size_t head);

}  // namespace spfft::filter
