// The lengths of a convolution's transforms, and so its tiles.
#pragma once

#include "jit/host/cpu.hpp"
#include "src/jobs/convolution/geometry.hpp"

namespace spfft::convolution {

// Along one axis. Tile t reads `taken` elements from t * given - lead on, and writes `given` results from t * given on.
// Outside the input there are zeros. The kernel is shifted by `origin`, so that the wanted results come first.
struct AxisTiles {
  Count length = 1;
  Count count = 1;
  Count taken = 1;
  Count given = 1;
  Count lead = 0;
  Count origin = 0;

  AxisTiles(const Axis& axis, Count transform_length);
  bool operator==(const AxisTiles&) const = default;
};

using Tiling = std::vector<AxisTiles>;

bool is_whole(const Tiling& tiling);

// The best few by a model, best first. Throws a Failure if there is none.
std::vector<Tiling> promising_tilings(const Geometry& geometry, const jit::Caches& caches);

}  // namespace spfft::convolution
