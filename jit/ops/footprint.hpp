// The memory that one iteration of a pass loads or stores, by whatever the strides allow: whole vectors along the
// lanes, rows along the points, or single elements.
#pragma once

#include "jit/ops/pass.hpp"

namespace spfft::jit {

// One vector's worth of memory. It starts `offset` scalars from its pointer, and further by an entry of the index table
// if it names one.
struct Run {
  int slot = 0;  // of its first point, within the group
  int lane = 0;
  int part = 0;
  bool second = false;  // pointer
  bool reversed = false;
  int index = kNoIndex;
  int scalars = 0;
  Offset offset = 0;
};

class Footprint {
 public:
  Footprint(const Pass& pass, End end);

  // Points go in groups of run_points(), of which this one starts at `first_slot`.
  [[nodiscard]] std::vector<Run> runs_of_group(int first_slot) const;
  [[nodiscard]] std::vector<Run> runs() const;

  [[nodiscard]] int points() const { return points_; }
  [[nodiscard]] int element_scalars() const { return unit_; }
  [[nodiscard]] int run_lanes() const { return run_lanes_; }
  [[nodiscard]] int run_points() const { return run_points_; }
  [[nodiscard]] bool has_part(int part) const;

 private:
  [[nodiscard]] Run run_at(int slot, int lane, int part, int elements) const;

  const Pass& pass_;
  const Addressing& addressing_;
  int points_;
  int unit_;
  int run_lanes_ = 1;   // a run covers this many lanes...
  int run_points_ = 1;  // ...times this many points
};

}  // namespace spfft::jit
