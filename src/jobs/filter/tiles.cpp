// All the taps at once, by overlap-save. Each piece is transformed with the samples before it, and the transform back
// of the products holds its output at the end.
#include <cmath>

#include "src/jobs/filter/section.hpp"

namespace spfft::filter {
namespace {

template <class Real>
bool starts_finite(const std::byte* bins) {
  std::array<Real, 2> parts{};
  std::memcpy(parts.data(), bins, sizeof parts);
  return std::isfinite(parts[0]) && std::isfinite(parts[1]);
}

class Tiles final : public Section {
 public:
  explicit Tiles(const Spectral& spectral)
      : spectral_(spectral),
        workspace_(spectral.task.inputs * spectral.ring_bytes),
        memory_(workspace_ + spectral.workspace_bytes) {
    if (spectral.rung.kind == Rung::Kind::Tiles) memory_.touch();
  }

  [[nodiscard]] std::unique_ptr<Section> copy() const override { return std::make_unique<Tiles>(spectral_); }
  [[nodiscard]] Count bytes() const override { return memory_.size(); }
  [[nodiscard]] Count room() const override { return spectral_.rung.size; }

  bool take_in(const Input& in, Count samples, const Scene& scene) override {
    const Rung& rung = spectral_.rung;
    const Count overlap = rung.length - rung.size;
    const Count sample = in.sample_bytes;
    std::byte* const workspace = memory_.data() + workspace_;
    for (Count input = 0; input < spectral_.task.inputs; ++input) {
      std::byte* const bins = memory_.data() + input * spectral_.ring_bytes;
      scene.history.copy(input, {overlap, overlap}, bins);
      read_channel(in, input, 0, samples, bins + overlap * sample);
      clear_bytes(bins + (overlap + samples) * sample, (rung.size - samples) * sample);
      spectral_.forward(bins, bins, workspace);
      spectral_.fold_last_bin(bins);
      if (rung.kind == Rung::Kind::Reserve && !is_finite(bins)) return false;
    }
    scene.history.append(in, samples);
    for (const auto& voice : scene.voices) {
      voice->part(spectral_).have_gains(voice->taps, workspace);
      voice->part(spectral_).answer(Role::Head, {memory_.data(), 1, 0}, workspace);
    }
    played_ = 0;
    return true;
  }

  jit::Addend result(Voices voices, std::size_t place, Count output, Count /*samples*/) override {
    return voices[place]->part(spectral_).result(Role::Head, Half::First, output, played_);
  }

  void advance(Count samples, const Scene& /*scene*/) override { played_ += samples; }

 private:
  // One NaN would spoil all of a long tile. It shows in the first bin, which is the sum of the samples.
  [[nodiscard]] bool is_finite(const std::byte* bins) const {
    return spectral_.task.precision == Precision::Single ? starts_finite<float>(bins) : starts_finite<double>(bins);
  }

  const Spectral& spectral_;
  Offset workspace_;
  Memory memory_;
  Count played_ = 0;  // of the piece in hand
};

}  // namespace

std::unique_ptr<Section> tiles_section(const Spectral& spectral) { return std::make_unique<Tiles>(spectral); }

}  // namespace spfft::filter
