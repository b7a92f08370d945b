// The voices that play, oldest first, and the cross-fade from the older ones to the newest.
//
// A new voice first waits, while the followers catch up on it. The mix that is heard at the end of its wait is then
// held, and fades out in a straight line as the new voice fades in.
#pragma once

#include "src/jobs/filter/mailbox.hpp"

namespace spfft::filter {

class Fader {
 public:
  explicit Fader(std::unique_ptr<Voice> first) : voices_{std::move(first)} {}
  Fader(const Fader& other);
  Fader& operator=(const Fader&) = delete;
  ~Fader() = default;

  [[nodiscard]] Voices voices() const { return {voices_.data(), count_}; }
  [[nodiscard]] Voice& newest() const { return *voices_[count_ - 1]; }
  [[nodiscard]] bool is_steady() const { return count_ == 1; }
  [[nodiscard]] bool has_room() const { return count_ < kMostVoices && newest().wait == 0; }
  // How many are heard. The last of these fades in.
  [[nodiscard]] std::size_t sounding() const { return newest().wait == 0 ? count_ : count_ - 1; }
  [[nodiscard]] jit::Ramp ramp() const;

  // Samples until a fade starts or ends, until there is room, and until the newest voice is alone.
  [[nodiscard]] Count until_change() const;
  [[nodiscard]] Count until_room() const;
  [[nodiscard]] Count until_steady() const;

  // These send the voices that have faded out to the mailbox.
  void add(std::unique_ptr<Voice> voice, Count wait, Mailbox& mailbox);
  void advance(Count samples, Mailbox& mailbox);
  void end_wait(Mailbox& mailbox);
  void end_fades(Mailbox& mailbox);

  // Of the link, as it is heard now.
  [[nodiscard]] Response heard(Link link) const;
  // A voice of all those, which could play alone in place of the others.
  [[nodiscard]] std::unique_ptr<Voice> blend() const;

 private:
  [[nodiscard]] double share_of(std::size_t place, std::size_t sounding) const;
  void start_fade(Mailbox& mailbox);
  void drop_silent(Mailbox& mailbox);

  std::array<std::unique_ptr<Voice>, kMostVoices> voices_;
  std::size_t count_ = 1;
  Count faded_ = 0;  // samples of the fade that is under way
};

}  // namespace spfft::filter
