// The first taps, as the sums that define them. It suits the shortest calls, since it does no work beyond their
// samples.
#pragma once

#include "src/jobs/filter/scene.hpp"

namespace spfft::filter {

class Direct {
 public:
  Direct(const Design& design, const Rung& rung)
      : filter_(design.kit().direct[design.task().domain == Domain::Real ? 0 : 1]),
        rung_(rung),
        sample_(design.task().sample_bytes()),
        windows_(static_cast<std::size_t>(design.task().inputs)),
        memory_(Memory::resident((design.task().inputs + Count{kMostVoices}) * row_bytes_)) {}

  [[nodiscard]] Count bytes() const { return memory_.size(); }
  [[nodiscard]] Count room() const { return rung_.size; }

  bool take_in(const Input& in, Count samples, const Scene& scene) {
    scene.history.append(in, samples);
    const Count all = rung_.end_tap + samples;
    for (std::size_t input = 0; input < windows_.size(); ++input)
      windows_[input] = scene.history.read(static_cast<Count>(input), {all, all}, row(kMostVoices + input));
    next_ = rung_.end_tap * sample_;
    return true;
  }

  // It lasts until the next for that place.
  [[nodiscard]] jit::Addend result(const Wanted& wanted) const {
    const std::byte* sum = nullptr;
    for (const Response& response : wanted.voice.taps.responses_to(wanted.output)) {
      filter_(response.taps.data(), std::min(response.count, rung_.end_tap),
              windows_[static_cast<std::size_t>(response.link.input)] + next_, sum, row(wanted.place),
              wanted.samples * sample_);
      sum = row(wanted.place);
    }
    return {sum, 1};
  }

  void advance(Count samples, const Scene& /*scene*/) { next_ += samples * sample_; }

 private:
  // One for each voice's result, and then one for each input's window.
  [[nodiscard]] std::byte* row(std::size_t number) const {
    return memory_.data() + static_cast<Count>(number) * row_bytes_;
  }

  jit::FilterKit::Direct filter_;
  Rung rung_;
  Count sample_;
  Count row_bytes_ = with_spare_vector(rung_.length * sample_);
  std::vector<const std::byte*> windows_;  // of the piece in hand
  Offset next_ = 0;
  Memory memory_;
};

}  // namespace spfft::filter
