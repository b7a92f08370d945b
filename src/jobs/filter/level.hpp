// One level of equal partitions. Each block of input is transformed once, with the block before it, and its spectrum
// meets partition k of a response k blocks later. The transform back of the sum holds the output in its second half.
//
// During block b, a head computes that block's output from the spectra up to its own. A follower that skips one
// partition does so when the block begins. One that skips two transforms block b - 1, and computes block b + 1.
#pragma once

#include "src/jobs/filter/scene.hpp"

namespace spfft::filter {

class Level {
 public:
  explicit Level(const Spectral& spectral);

  [[nodiscard]] Count bytes() const { return memory_.size(); }
  [[nodiscard]] Count room() const { return size_ - filled_; }
  [[nodiscard]] Count filled() const { return filled_; }
  bool take_in(const Input& in, Count samples, const Scene& scene);
  [[nodiscard]] jit::Addend result(const Wanted& wanted) const {
    return wanted.voice.part(spectral_).result(role_, works_ahead_ ? half_ : Half::First, wanted.output, filled_);
  }
  void advance(Count samples, const Scene& scene) {
    filled_ += samples;
    if (works_ahead_) work_ahead(samples, scene);
    if (filled_ == size_) next_block(scene);
  }

  void reset();
  // A head starts a block now, in step with the call. A follower keeps to the blocks that it had as the head.
  void take_role(Role role, const Scene& scene);
  // As a follower, it must have results for this new voice when its wait is over.
  void prime(Voice& voice);

 private:
  [[nodiscard]] std::byte* workspace() const { return memory_.data() + workspace_; }
  [[nodiscard]] std::byte* spectrum(Count input) const {
    return memory_.data() + spectra_ + input * spectral_.spectrum_bytes;
  }
  // From the spectrum of so many blocks before this one.
  [[nodiscard]] jit::Ring ring(Count age, Count input = 0) const {
    const Count slot = slot_ + age;
    return {memory_.data() + input * spectral_.ring_bytes, spectral_.partitions,
            slot < spectral_.partitions ? slot : slot - spectral_.partitions};
  }

  void store(Count input, Count age, Range chunks) const;
  // Of the two blocks that start so many samples ago.
  void take_spectra(const History& history, Count start, Count age) const;
  void next_block(const Scene& scene);
  void work_ahead(Count samples, const Scene& scene);
  void transform_last_block(Range samples, const Scene& scene) const;
  void keep_up(Voice& voice, Count samples) const;

  const Spectral& spectral_;
  Count size_;
  Offset spectra_;  // after the rings
  Offset workspace_;
  Memory memory_;

  Role role_ = Role::Idle;
  bool works_ahead_ = false;  // it follows, and skips two partitions
  Count filled_ = 0;          // samples of this block
  Count slot_ = 0;            // of this block's spectrum
  Half half_ = Half::First;   // of this block's results
};

}  // namespace spfft::filter
