// One level of equal partitions. Each block of input is transformed once, with the block before it, and its spectrum
// meets partition k of a response k blocks later. The transform back of the sum holds the output in its second half.
//
// During block b, a head computes that block's output from the spectra up to its own. A follower that skips one
// partition does so when the block begins. One that skips two transforms block b - 1, and computes block b + 1.
#include "src/jobs/filter/section.hpp"

namespace spfft::filter {
namespace {

class Level final : public Section {
 public:
  explicit Level(const Spectral& spectral)
      : spectral_(spectral),
        size_(spectral.rung.size),
        spectra_(spectral.task.inputs * spectral.ring_bytes),
        workspace_(spectra_ + spectral.task.inputs * spectral.spectrum_bytes),
        memory_(Memory::resident(workspace_ + spectral.workspace_bytes)) {}

  [[nodiscard]] std::unique_ptr<Section> copy() const override { return std::make_unique<Level>(*this); }
  [[nodiscard]] Count bytes() const override { return memory_.size(); }
  [[nodiscard]] Count room() const override { return size_ - filled_; }
  [[nodiscard]] Count filled() const override { return filled_; }

  void reset() override {
    clear_bytes(memory_.data(), spectra_);
    role_ = Role::Idle;
  }

  bool take_in(const Input& in, Count samples, const Scene& scene) override {
    scene.history.append(in, samples);
    if (samples < room()) scene.history.silence_next(room() - samples);
    take_spectra(scene.history, {size_ + filled_ + samples, 2 * size_}, 0);
    for (const auto& voice : scene.voices) voice->part(spectral_).answer(Role::Head, ring(0), workspace());
    return true;
  }

  jit::Addend result(Voices voices, std::size_t place, Count output, Count /*samples*/) override {
    return voices[place]->part(spectral_).result(role_, works_ahead() ? half_ : Half::First, output, filled_);
  }

  void advance(Count samples, const Scene& scene) override {
    filled_ += samples;
    if (works_ahead()) {
      transform_last_block({filled_ - samples, filled_}, scene);
      for (const auto& voice : scene.voices) keep_up(*voice, samples);
    }
    if (filled_ < size_) return;
    filled_ = 0;
    slot_ = (slot_ == 0 ? spectral_.partitions : slot_) - 1;
    half_ = other(half_);
    if (role_ != Role::Follower || works_ahead()) return;
    take_spectra(scene.history, {scene.unplayed + 2 * size_, 2 * size_}, 1);
    for (const auto& voice : scene.voices) prime(*voice);
  }

  // A head starts a block now, in step with the call. A follower keeps to the blocks that it had as the head.
  void take_role(Role role, const Scene& scene) override {
    const Role former = std::exchange(role_, role);
    if (role == Role::Idle || (role == Role::Follower && former == Role::Follower)) return;
    if (role == Role::Head || former == Role::Idle) {
      filled_ = 0;
      for (Count age = 1; age < spectral_.partitions && !scene.history.is_blank(); ++age)
        take_spectra(scene.history, {(age + 1) * size_, 2 * size_}, age);
    }
    if (role == Role::Head) return;
    if (works_ahead()) transform_last_block({0, filled_}, scene);
    for (const auto& voice : scene.voices) {
      scene.history.is_blank() ? voice->part(spectral_).fall_silent() : prime(*voice);
    }
  }

  void prime(Voice& voice) override {
    Part& part = voice.part(spectral_);
    if (!works_ahead()) return part.answer(Role::Follower, ring(1), workspace());
    // The first block that it will play is computed during the block before that.
    part.lag = filled_ + size_ - (filled_ + voice.wait) / size_ * size_;
    part.lag_per_wait =
        voice.wait == 0 ? 0 : static_cast<double>(std::max<Count>(part.lag, 0)) / static_cast<double>(voice.wait);
    keep_up(voice, 0);
  }

 private:
  [[nodiscard]] bool works_ahead() const { return role_ == Role::Follower && spectral_.rung.lead == Rung::Lead::Two; }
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

  void store(Count input, Count age, Stretch chunks) const {
    if (chunks.from == 0) spectral_.fold_last_bin(spectrum(input));
    spectral_.kit.store(spectrum(input), ring(age, input), chunks.from, chunks.count());
  }

  void take_spectra(const History& history, Window window, Count age) const {
    for (Count input = 0; input < spectral_.task.inputs; ++input) {
      spectral_.forward(history.read(input, window, spectrum(input)), spectrum(input), workspace());
      store(input, age, {0, spectral_.chunks});
    }
  }

  void transform_last_block(Stretch samples, const Scene& scene) const {
    const Window window{scene.unplayed + filled_ + 2 * size_, 2 * size_};
    Schedule::visit(spectral_.schedule.forward, samples, [&](const Chore& chore, Stretch share) {
      std::byte* const bins = spectrum(chore.channel);
      const std::byte* const found = scene.history.find(chore.channel, window);
      if (chore.kind == Chore::Kind::Transform)
        return spectral_.forward(found != nullptr ? found : bins, bins, workspace(), chore, share);
      if (found != nullptr) return;
      const Count first = share.from * Schedule::kGatheredSamples;
      const Count count = std::min(share.to * Schedule::kGatheredSamples, window.samples) - first;
      scene.history.copy(chore.channel, {window.age - first, count}, bins + first * spectral_.task.sample_bytes());
    });
    // Each chunk goes to the ring just before its first product.
    const Count outputs = spectral_.task.outputs;
    const Stretch products = spectral_.schedule.products.share(samples, spectral_.chunks * outputs);
    if (products.count() == 0) return;
    const Stretch chunks{jit::ceil_div(products.from, outputs), jit::ceil_div(products.to, outputs)};
    for (Count input = 0; input < spectral_.task.inputs && chunks.count() > 0; ++input) store(input, 1, chunks);
  }

  // A new voice's lag shrinks in step with its wait. Any other has none.
  void keep_up(Voice& voice, Count samples) const {
    Part& part = voice.part(spectral_);
    part.lag += samples;
    const auto allowed = static_cast<Count>(part.lag_per_wait * static_cast<double>(voice.wait));
    if (part.lag <= allowed) return;
    const Count from = filled_ - std::exchange(part.lag, allowed);
    const Count to = filled_ - allowed;
    if (from < 0) part.work_ahead(ring(2), half_, {size_ + from, size_ + std::min<Count>(to, 0)});
    if (to > 0) part.work_ahead(ring(1), other(half_), {std::max<Count>(from, 0), to});
  }

  const Spectral& spectral_;
  Count size_;
  Offset spectra_;  // after the rings
  Offset workspace_;
  Memory memory_;

  Role role_ = Role::Idle;
  Count filled_ = 0;         // samples of this block
  Count slot_ = 0;           // of this block's spectrum
  Half half_ = Half::First;  // of this block's results
};

}  // namespace

std::unique_ptr<Section> level_section(const Spectral& spectral) { return std::make_unique<Level>(spectral); }

}  // namespace spfft::filter
