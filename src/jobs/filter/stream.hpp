// A streaming filter: the rings of input and of results to come, and the levels that work between them.
#pragma once

#include "src/jobs/filter/level.hpp"

namespace spfft {

class Stream {
 public:
  // Of `request`'s problem, only the precision and the domain count.
  Stream(const Request& request, const void* taps, Count count, Count block, const Log& log);

  void run(const std::byte* in, std::byte* out, Count samples);
  void reset();
  [[nodiscard]] const std::string& description() const { return description_; }

 private:
  void take_in(const std::byte* in, Count bytes);
  const std::byte* head_output(Count bytes);
  void end_tick();
  [[nodiscard]] std::string described(Isa isa) const;

  FilterTask task_;
  const jit::Kit& kit_;
  Partitioning way_;
  Count sample_ = task_.sample_bytes();
  Count tick_bytes_ = way_.tick * sample_;
  Count lead_bytes_ = way_.lead_samples() * sample_;
  Count history_bytes_ = way_.history_samples() * sample_;
  AlignedBuffer memory_;
  std::byte* history_ = nullptr;  // a ring, whose end is repeated before its start
  std::byte* direct_output_ = nullptr;
  jit::DirectFilter direct_{};
  Pending pending_{};
  std::vector<std::unique_ptr<Level>> levels_;
  Level* head_ = nullptr;  // null if the head is direct
  std::string description_;

  Count tick_start_ = 0;  // bytes into the history
  Count filled_ = 0;      // bytes of the tick
};

}  // namespace spfft
