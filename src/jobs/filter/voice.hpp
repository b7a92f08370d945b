// One set of taps, ready to play. It brings all the memory that it needs, so taking it up allocates nothing.
#pragma once

#include "src/jobs/filter/part.hpp"

namespace spfft::filter {

struct Voice {
  Voice(std::shared_ptr<const Design> shared, Taps given) : design(std::move(shared)), taps(std::move(given)) {
    for (std::size_t rung = 0; rung < design->ladder().size(); ++rung) {
      if (const Spectral* const spectral = design->spectral(rung)) parts.emplace_back(*spectral, taps);
    }
  }

  [[nodiscard]] Part& part(const Spectral& spectral) { return parts[spectral.number]; }
  [[nodiscard]] const Part& part(const Spectral& spectral) const { return parts[spectral.number]; }

  std::shared_ptr<const Design> design;
  Taps taps;
  std::vector<Part> parts;
  Count fade = 0;     // the samples over which it takes over
  Count wait = 0;     // the samples until it starts to
  double weight = 1;  // in the mix that a newer voice takes over from
  Voice* next_retired = nullptr;
};

constexpr std::size_t kMostVoices = 3;

using Voices = std::span<const std::unique_ptr<Voice>>;

}  // namespace spfft::filter
