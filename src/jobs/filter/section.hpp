// A rung at work. Each kind of rung is a type of its own.
#pragma once

#include "src/jobs/filter/history.hpp"
#include "src/jobs/filter/voice.hpp"

namespace spfft::filter {

// What the sections work on.
struct Scene {
  History& history;
  Voices voices;
  Count unplayed = 0;  // samples that the history has taken in, and whose output is still to come
};

class Section {
 public:
  Section() = default;
  Section& operator=(const Section&) = delete;
  virtual ~Section() = default;

  [[nodiscard]] virtual std::unique_ptr<Section> copy() const = 0;
  [[nodiscard]] virtual Count bytes() const = 0;

  // As the head: the most samples that it can take, and their taking. The reserve may turn them down untouched.
  [[nodiscard]] virtual Count room() const = 0;
  virtual bool take_in(const Input& in, Count samples, const Scene& scene) = 0;

  // Its share of the next samples of an output, for the voice at that place. It lasts until the next output's.
  virtual jit::Addend result(Voices voices, std::size_t place, Count output, Count samples) = 0;
  // Those samples have been played.
  virtual void advance(Count samples, const Scene& scene) = 0;

  // The rest is for a section that keeps something from one piece to the next.
  virtual void reset() {}
  virtual void take_role(Role /*role*/, const Scene& /*scene*/) {}
  // As a follower, it must have results for this new voice when its wait is over.
  virtual void prime(Voice& /*voice*/) {}
  [[nodiscard]] virtual Count filled() const { return 0; }

 protected:
  Section(const Section&) = default;
};

std::unique_ptr<Section> direct_section(const Design& design, const Rung& rung);
std::unique_ptr<Section> level_section(const Spectral& spectral);
std::unique_ptr<Section> tiles_section(const Spectral& spectral);

}  // namespace spfft::filter
