// Adds up what the sections give for each voice, and writes the caller's output.
#pragma once

#include <limits>

#include "src/jobs/filter/fader.hpp"
#include "src/jobs/filter/section.hpp"

namespace spfft::filter {

using Sections = std::span<Section* const>;

class Mixer {
 public:
  explicit Mixer(const Design& design);

  // The most samples at a time.
  [[nodiscard]] Count room(const Fader& fader, const Output& out) const {
    if (fader.is_steady()) return out.is_dense() ? std::numeric_limits<Count>::max() : strip_;
    return std::min(fader.until_change(), strip_);
  }
  void mix(Sections sections, const Fader& fader, const Output& out, Count samples) const;

 private:
  // Of the voices at these places.
  void sum(Sections sections, Voices voices, Stretch places, Count output, Count samples, std::byte* to) const;

  const jit::FilterKit& kit_;
  Task task_;
  Count strip_;
  Memory strips_;
};

}  // namespace spfft::filter
