// Adds up what the rungs of a gear give for each voice, and writes the caller's output.
#pragma once

#include <limits>

#include "src/jobs/filter/fader.hpp"
#include "src/jobs/filter/level.hpp"

namespace spfft::filter {

// Sizes run from 2^4 to 2^19, and grow fourfold at every step but two.
constexpr std::size_t kLongestGear = 12;

template <class Head>
struct Gear {
  Head& head;
  std::span<Level* const> followers;
};

class Mixer {
 public:
  explicit Mixer(const Design& design)
      : kit_(design.kit()), task_(design.task()), strip_samples_(kStripBytes / task_.sample_bytes()) {}

  // The most samples at a time.
  [[nodiscard]] Count room(const Fader& fader, const Output& out) const {
    if (fader.is_steady()) return out.is_dense() ? std::numeric_limits<Count>::max() : strip_samples_;
    return std::min(fader.until_change(), strip_samples_);
  }

  template <class Head>
  void mix(const Gear<Head>& gear, const Fader& fader, const Output& out, Count samples) const {
    if (!fader.is_steady() || !out.is_dense()) return mix_in_strips(gear, fader, out, samples);
    for (Count output = 0; output < task_.outputs; ++output) {
      Addends addends;
      addends.add(gear, {*fader.voices()[0], 0, output, samples});
      kit_.sum(addends.list.data(), addends.count, out.at(output), samples * out.sample_bytes);
    }
  }

 private:
  static constexpr Count kStripBytes = 2048;

  template <class Head>
  void mix_in_strips(const Gear<Head>& gear, const Fader& fader, const Output& out, Count samples) const {
    const std::size_t heard = fader.sounding();
    const Count bytes = samples * out.sample_bytes;
    std::byte* const older = strips_.data();
    std::byte* const newer = older + with_spare_vector(kStripBytes);
    for (Count output = 0; output < task_.outputs; ++output) {
      const auto sum = [&](std::size_t first, std::size_t end, std::byte* to) {
        Addends addends;
        for (std::size_t place = first; place < end; ++place)
          addends.add(gear, {*fader.voices()[place], place, output, samples});
        kit_.sum(addends.list.data(), addends.count, to, bytes);
      };
      sum(0, std::max<std::size_t>(heard - 1, 1), older);
      if (heard > 1) {
        sum(heard - 1, heard, newer);
        // The spare lanes would otherwise grow from call to call, until they overflow.
        for (std::byte* const strip : {older, newer}) clear_bytes(strip + bytes, jit::kMaxVectorBytes);
        kit_.cross_fade[task_.domain == Domain::Real ? 0 : 1](older, newer, fader.ramp(), bytes);
      }
      move_samples(older, out.sample_bytes, out.at(output), out.stride, samples, out.sample_bytes);
    }
  }

  struct Addends {
    std::array<jit::Addend, kLongestGear * kMostVoices> list;
    Count count = 0;

    template <class Head>
    [[gnu::always_inline]] void add(const Gear<Head>& gear, const Wanted& wanted) {
      const auto add_one = [&](jit::Addend addend) {
        if (addend.samples != nullptr) list[count++] = {addend.samples, addend.weight * wanted.voice.weight};
      };
      add_one(gear.head.result(wanted));
      for (const Level* const follower : gear.followers) add_one(follower->result(wanted));
    }
  };

  const jit::FilterKit& kit_;
  Task task_;
  Count strip_samples_;
  Memory strips_ = Memory::resident(2 * with_spare_vector(kStripBytes));
};

}  // namespace spfft::filter
