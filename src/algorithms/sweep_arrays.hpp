// The arrays between the sweeps of a plan, and the sweep that leads from one to the next.
#pragma once

#include "src/algorithms/axes.hpp"

namespace spfft {

// Batch dimensions and then axes, with their strides in `in`.
struct SweepArray {
  jit::Buffer buffer;
  Elements elements;
  std::vector<Dimension> dimensions;
  Offset start = 0;
};

SweepArray user_array(const Problem& problem, End end);

// A sweep along an axis or, with none, a copy. Its first so many dimensions are loops that its neighbours may share.
// With `shared_dimensions`, it is named as a part of a plane.
AxisSweep sweep_between(const Problem& problem, const SweepArray& from, const SweepArray& to,
                        std::optional<std::size_t> axis, std::size_t shared_dimensions = 0);

// The dimensions outside the last two axes.
inline std::size_t outside_planes(const Problem& problem) { return problem.batch.size() + problem.axes.size() - 2; }

// The problem's own at that end.
Operations operations_at(const Problem& problem, End end);
// The Padding or Cropping of an axis, if it has one.
Operations cut_at(const Problem& problem, std::size_t axis, End end);

// After the first sweep of a plane, the others find it in the cache.
void shrink_footprints(std::vector<AxisSweep>& sweeps);

}  // namespace spfft
