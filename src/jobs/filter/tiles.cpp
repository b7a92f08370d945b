#include "src/jobs/filter/tiles.hpp"

#include <cmath>

namespace spfft::filter {
namespace {

// A window that is not in the cache is quicker to copy in order, which the CPU prefetches, than to read by columns.
constexpr Count kLongestCopiedBytes = 128 << 10;

// One NaN would spoil all of a long tile. It shows in the first bin, which is the sum of the samples.
template <class Real>
bool starts_finite(const std::byte* bins) {
  std::array<Real, 2> parts{};
  std::memcpy(parts.data(), bins, sizeof parts);
  return std::isfinite(parts[0]) && std::isfinite(parts[1]);
}

}  // namespace

Tiles::Tiles(const Spectral& spectral) : spectral_(spectral), workspace_(spectral.task.inputs * spectral.ring_bytes) {
  const Count bytes = workspace_ + spectral.workspace_bytes;
  memory_ = spectral.rung.kind == Rung::Kind::Reserve ? Memory(bytes) : Memory::resident(bytes);
}

const std::byte* Tiles::window(const Input& in, Count input, Count samples, const History& history,
                               std::byte* spare) const {
  const Count overlap = spectral_.rung.length - room();
  const Count sample = in.sample_bytes;
  const bool is_long = spectral_.rung.length * sample > kLongestCopiedBytes;
  if (is_long && samples == room() && in.is_dense() && in.stays_intact && in.start >= overlap * sample)
    return in.at(input, -overlap);
  history.copy(input, {overlap, overlap}, spare);
  read_channel(in, input, 0, samples, spare + overlap * sample);
  clear_bytes(spare + (overlap + samples) * sample, (room() - samples) * sample);
  return spare;
}

bool Tiles::take_in(const Input& in, Count samples, const Scene& scene) {
  std::byte* const workspace = memory_.data() + workspace_;
  const auto is_finite = spectral_.task.precision == Precision::Single ? starts_finite<float> : starts_finite<double>;
  for (Count input = 0; input < spectral_.task.inputs; ++input) {
    std::byte* const bins = memory_.data() + input * spectral_.ring_bytes;
    spectral_.forward(window(in, input, samples, scene.history, bins), bins, workspace);
    spectral_.fold_last_bin(bins);
    if (spectral_.rung.kind == Rung::Kind::Reserve && !is_finite(bins)) return false;
  }
  scene.history.append(in, samples);
  for (const auto& voice : scene.voices) {
    voice->part(spectral_).have_gains(voice->taps, workspace);
    voice->part(spectral_).answer(Role::Head, {memory_.data(), 1, 0}, workspace);
  }
  played_ = 0;
  return true;
}

}  // namespace spfft::filter
