#include "src/jobs/filter/mixer.hpp"

namespace spfft::filter {
namespace {

constexpr Count kStripBytes = 2048;
constexpr Count kSecondStrip = with_spare_vector(kStripBytes);
constexpr std::size_t kLongestGear = 16;  // sizes double at least, from 2^4 to 2^19, and mostly grow fourfold

}  // namespace

Mixer::Mixer(const Design& design)
    : kit_(design.kit()),
      task_(design.task()),
      strip_(kStripBytes / task_.sample_bytes()),
      strips_(Memory::resident(2 * kSecondStrip)) {
  for (std::size_t head = 0; head < design.ladder().size(); ++head)
    jit::expect(gear_of(design.ladder(), head).size() <= kLongestGear, "a gear has too many rungs");
}

void Mixer::sum(Sections sections, Voices voices, Stretch places, Count output, Count samples, std::byte* to) const {
  std::array<jit::Addend, kLongestGear * kMostVoices> addends;
  std::size_t count = 0;
  for (auto place = static_cast<std::size_t>(places.from); place < static_cast<std::size_t>(places.to); ++place) {
    for (Section* const section : sections) {
      const jit::Addend addend = section->result(voices, place, output, samples);
      if (addend.samples != nullptr) addends[count++] = {addend.samples, addend.weight * voices[place]->weight};
    }
  }
  kit_.sum(addends.data(), static_cast<Count>(count), to, samples * task_.sample_bytes());
}

void Mixer::mix(Sections sections, const Fader& fader, const Output& out, Count samples) const {
  const auto heard = static_cast<Count>(fader.sounding());
  const Count bytes = samples * out.sample_bytes;
  std::byte* const older = strips_.data();
  std::byte* const newer = older + kSecondStrip;
  for (Count output = 0; output < task_.outputs; ++output) {
    if (heard == 1) {
      sum(sections, fader.voices(), {0, 1}, output, samples, out.is_dense() ? out.at(output) : older);
      if (out.is_dense()) continue;
    } else {
      sum(sections, fader.voices(), {0, heard - 1}, output, samples, older);
      sum(sections, fader.voices(), {heard - 1, heard}, output, samples, newer);
      // The spare lanes would otherwise grow from call to call, until they overflow.
      for (std::byte* const strip : {older, newer}) clear_bytes(strip + bytes, jit::kMaxVectorBytes);
      kit_.cross_fade[task_.domain == Domain::Real ? 0 : 1](older, newer, fader.ramp(), bytes);
    }
    move_samples(older, out.sample_bytes, out.at(output), out.stride, samples, out.sample_bytes);
  }
}

}  // namespace spfft::filter
