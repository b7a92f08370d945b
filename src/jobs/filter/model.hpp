// What a ladder's gears cost. Times are in nanoseconds, but only their ratios matter.
#pragma once

#include "jit/host/cpu.hpp"
#include "src/jobs/filter/ladder.hpp"

namespace spfft::filter {

// For one block, over all channels.
struct BlockCost {
  double forward = 0;
  double products = 0;
  double backward = 0;

  [[nodiscard]] double total() const { return forward + products + backward; }
};

struct GearCost {
  Count piece = 1;         // the most samples that the head answers at once
  bool has_blocks = true;  // a piece ends where the head's block does, wherever the call began
  double piece_ns = 0;
  double sample_ns = 0;

  // On average over many such calls, the first of which finds `filled` samples in the head's block.
  [[nodiscard]] double call_ns(Count samples, Count filled = 0) const;
};

class Model {
 public:
  Model(const Task& task, Count vector_bytes, const jit::Caches& caches);

  [[nodiscard]] const Task& task() const { return task_; }
  [[nodiscard]] GearCost gear(const Ladder& ladder, std::size_t head) const;
  // Of one rung of that gear.
  [[nodiscard]] BlockCost block(const Ladder& ladder, std::size_t head, std::size_t rung) const;
  // To fill the rung's ring from the history.
  [[nodiscard]] double start_ns(const Ladder& ladder, std::size_t rung) const;
  [[nodiscard]] double bytes(const Rung& rung) const;
  // With one set of taps, and without the reserve.
  [[nodiscard]] double bytes(const Ladder& ladder) const;

 private:
  [[nodiscard]] double transform_ns(Count length) const;
  [[nodiscard]] double reading_ns(double bytes) const;
  [[nodiscard]] double spectra_bytes(const Rung& rung, Count partitions) const;

  Task task_;
  jit::Caches caches_;
  double vector_bytes_;
  double slowness_;
  double sample_;
  double inputs_;
  double outputs_;
  double responses_;
};

}  // namespace spfft::filter
