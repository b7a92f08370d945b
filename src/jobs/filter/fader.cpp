#include "src/jobs/filter/fader.hpp"

#include <limits>
#include <map>

namespace spfft::filter {

Fader::Fader(const Fader& other) : count_(other.count_), faded_(other.faded_) {
  for (std::size_t place = 0; place < count_; ++place) voices_[place] = std::make_unique<Voice>(*other.voices_[place]);
}

jit::Ramp Fader::ramp() const {
  const double step = 1 / static_cast<double>(voices_[sounding() - 1]->fade);
  return {static_cast<double>(faded_) * step, step};
}

Count Fader::until_change() const {
  const Count fade = sounding() > 1 ? voices_[sounding() - 1]->fade - faded_ : std::numeric_limits<Count>::max();
  return newest().wait == 0 ? fade : std::min(fade, newest().wait);
}

Count Fader::until_room() const {
  // The voice that waits is the last to fit, unless the oldest has faded out by the time that it sounds.
  const bool oldest_leaves = sounding() < count_ && sounding() > 1 && voices_[1]->fade - faded_ <= newest().wait;
  return count_ < kMostVoices || oldest_leaves ? newest().wait : until_steady();
}

Count Fader::until_steady() const {
  return is_steady() ? 0 : newest().wait + newest().fade - (newest().wait == 0 ? faded_ : 0);
}

double Fader::share_of(std::size_t place, std::size_t sounding) const {
  if (sounding == 1) return 1;
  const double faded = static_cast<double>(faded_) / static_cast<double>(voices_[sounding - 1]->fade);
  return place + 1 == sounding ? faded : voices_[place]->weight * (1 - faded);
}

void Fader::add(std::unique_ptr<Voice> voice, Count wait, Mailbox& mailbox) {
  voice->wait = wait;
  voices_[count_++] = std::move(voice);
  if (wait == 0) start_fade(mailbox);
}

void Fader::start_fade(Mailbox& mailbox) {
  for (std::size_t place = 0; place + 1 < count_; ++place)
    voices_[place]->weight = newest().fade == 0 ? 0 : share_of(place, count_ - 1);
  faded_ = 0;
  drop_silent(mailbox);
}

void Fader::drop_silent(Mailbox& mailbox) {
  std::size_t kept = 0;
  for (std::size_t place = 0; place < count_; ++place) {
    if (voices_[place]->weight == 0) {
      mailbox.retire(std::move(voices_[place]));
    } else {
      std::swap(voices_[kept++], voices_[place]);
    }
  }
  count_ = kept;
}

void Fader::advance(Count samples, Mailbox& mailbox) {
  const std::size_t heard = sounding();
  if (heard > 1) faded_ += samples;
  if (heard > 1 && faded_ == voices_[heard - 1]->fade) {
    for (std::size_t place = 0; place + 1 < heard; ++place) voices_[place]->weight = 0;
    drop_silent(mailbox);
  }
  if (newest().wait == 0) return;
  newest().wait -= samples;
  if (newest().wait == 0) start_fade(mailbox);
}

void Fader::end_wait(Mailbox& mailbox) {
  if (std::exchange(newest().wait, 0) != 0) start_fade(mailbox);
}

void Fader::end_fades(Mailbox& mailbox) {
  newest().wait = newest().fade = 0;
  start_fade(mailbox);
}

Response Fader::heard(Link link) const {
  Response sum{link};
  for (std::size_t place = 0; place < sounding(); ++place)
    voices_[place]->taps.add_to(sum, share_of(place, sounding()));
  return sum;
}

std::unique_ptr<Voice> Fader::blend() const {
  const Task& task = newest().design->task();
  std::map<Link, Response> sums;
  std::vector<GivenResponse> given;
  for (const auto& voice : voices()) {
    for (const Response& response : voice->taps.responses()) {
      if (sums.contains(response.link)) continue;
      const Response& sum = sums[response.link] = heard(response.link);
      given.push_back({sum.link, sum.taps.data(), sum.count, task.sample_bytes(), task.domain});
    }
  }
  return std::make_unique<Voice>(newest().design, Taps(task, given));
}

}  // namespace spfft::filter
