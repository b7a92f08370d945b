// All the taps at once, by overlap-save. Each piece is transformed with the samples before it, and the transform back
// of the products holds its output at the end.
#pragma once

#include "src/jobs/filter/scene.hpp"

namespace spfft::filter {

class Tiles {
 public:
  explicit Tiles(const Spectral& spectral);

  [[nodiscard]] Count bytes() const { return memory_.size(); }
  [[nodiscard]] Count room() const { return spectral_.rung.size; }
  // The reserve turns down a piece that holds a NaN, and takes nothing in.
  bool take_in(const Input& in, Count samples, const Scene& scene);
  [[nodiscard]] jit::Addend result(const Wanted& wanted) const {
    return wanted.voice.part(spectral_).result(Role::Head, Half::First, wanted.output, played_);
  }
  void advance(Count samples, const Scene& /*scene*/) { played_ += samples; }

 private:
  const std::byte* window(const Input& in, Count input, Count samples, const History& history, std::byte* spare) const;

  const Spectral& spectral_;
  Offset workspace_;
  Memory memory_;
  Count played_ = 0;  // of the piece in hand
};

}  // namespace spfft::filter
