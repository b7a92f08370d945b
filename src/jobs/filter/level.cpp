#include "src/jobs/filter/level.hpp"

namespace spfft::filter {

Level::Level(const Spectral& spectral)
    : spectral_(spectral),
      size_(spectral.rung.size),
      spectra_(spectral.task.inputs * spectral.ring_bytes),
      workspace_(spectra_ + spectral.task.inputs * spectral.spectrum_bytes),
      memory_(Memory::resident(workspace_ + spectral.workspace_bytes)) {}

void Level::reset() {
  clear_bytes(memory_.data(), spectra_);
  role_ = Role::Idle;
}

void Level::store(Count input, Count age, Range chunks) const {
  if (chunks.first == 0) spectral_.fold_last_bin(spectrum(input));
  spectral_.kit.store(spectrum(input), ring(age, input), chunks.first, chunks.count());
}

void Level::take_spectra(const History& history, Count start, Count age) const {
  for (Count input = 0; input < spectral_.task.inputs; ++input) {
    spectral_.forward(history.read(input, {start, 2 * size_}, spectrum(input)), spectrum(input), workspace());
    store(input, age, {0, spectral_.chunks});
  }
}

bool Level::take_in(const Input& in, Count samples, const Scene& scene) {
  scene.history.append(in, samples);
  if (samples < room()) scene.history.silence_next(room() - samples);
  take_spectra(scene.history, size_ + filled_ + samples, 0);
  for (const auto& voice : scene.voices) {
    if (voice->wait < samples) voice->part(spectral_).answer(Role::Head, ring(0), workspace());
  }
  return true;
}

void Level::next_block(const Scene& scene) {
  filled_ = 0;
  slot_ = (slot_ == 0 ? spectral_.partitions : slot_) - 1;
  half_ = other(half_);
  if (role_ != Role::Follower || works_ahead_) return;
  take_spectra(scene.history, scene.unplayed + 2 * size_, 1);
  for (const auto& voice : scene.voices) prime(*voice);
}

void Level::take_role(Role role, const Scene& scene) {
  const Role former = std::exchange(role_, role);
  works_ahead_ = role == Role::Follower && spectral_.rung.lead == Rung::Lead::Two;
  if (role == Role::Idle || (role == Role::Follower && former == Role::Follower)) return;
  if (role == Role::Head || former == Role::Idle) {
    filled_ = 0;
    for (Count age = 1; age < spectral_.partitions && !scene.history.is_blank(); ++age)
      take_spectra(scene.history, (age + 1) * size_, age);
  }
  if (role == Role::Head) return;
  if (works_ahead_ && filled_ > 0) transform_last_block({0, filled_}, scene);
  for (const auto& voice : scene.voices)
    scene.history.is_blank() ? voice->part(spectral_).fall_silent() : prime(*voice);
}

void Level::prime(Voice& voice) {
  Part& part = voice.part(spectral_);
  if (!works_ahead_) {
    const bool sounds_in_this_block = voice.wait < room();
    if (sounds_in_this_block) part.answer(Role::Follower, ring(1), workspace());
    return;
  }
  // The first block that it will play is computed during the block before that.
  part.lag = filled_ + size_ - (filled_ + voice.wait) / size_ * size_;
  part.lag_per_wait =
      voice.wait == 0 ? 0 : static_cast<double>(std::max<Count>(part.lag, 0)) / static_cast<double>(voice.wait);
  keep_up(voice, 0);
}

void Level::work_ahead(Count samples, const Scene& scene) {
  transform_last_block({filled_ - samples, filled_}, scene);
  for (const auto& voice : scene.voices) keep_up(*voice, samples);
}

void Level::transform_last_block(Range samples, const Scene& scene) const {
  const Window window{scene.unplayed + filled_ + 2 * size_, 2 * size_};
  Schedule::visit(spectral_.schedule.forward, samples, [&](const Chore& chore, Range share) {
    std::byte* const bins = spectrum(chore.channel);
    const std::byte* const found = scene.history.find(chore.channel, window);
    if (chore.kind == Chore::Kind::Transform)
      return spectral_.forward(found != nullptr ? found : bins, bins, workspace(), chore, share);
    if (found != nullptr) return;
    const Count first = share.first * Schedule::kGatheredSamples;
    const Count count = std::min(share.end * Schedule::kGatheredSamples, window.samples) - first;
    scene.history.copy(chore.channel, {window.age - first, count}, bins + first * spectral_.task.sample_bytes());
  });
  // Each chunk goes to the ring just before its first product.
  if (!spectral_.schedule.products.meets(samples)) return;
  const Count outputs = spectral_.task.outputs;
  Range chunks = spectral_.schedule.products.share(samples, spectral_.chunks * outputs);
  if (outputs > 1) chunks = {jit::ceil_div(chunks.first, outputs), jit::ceil_div(chunks.end, outputs)};
  for (Count input = 0; input < spectral_.task.inputs && chunks.count() > 0; ++input) store(input, 1, chunks);
}

// A new voice's lag shrinks in step with its wait. Any other has none.
void Level::keep_up(Voice& voice, Count samples) const {
  Part& part = voice.part(spectral_);
  part.lag += samples;
  const Count allowed = voice.wait == 0 ? 0 : static_cast<Count>(part.lag_per_wait * static_cast<double>(voice.wait));
  if (part.lag <= allowed) return;
  const Count from = filled_ - std::exchange(part.lag, allowed);
  const Count to = filled_ - allowed;
  if (from < 0) part.work_ahead(ring(2), half_, {size_ + from, size_ + std::min<Count>(to, 0)});
  if (to > 0) part.work_ahead(ring(1), other(half_), {std::max<Count>(from, 0), to});
}

}  // namespace spfft::filter
