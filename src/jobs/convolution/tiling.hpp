// The lengths of a convolution's transforms, and so its tiles.
#pragma once

#include "jit/host/cpu.hpp"
#include "src/jobs/convolution/geometry.hpp"

namespace spfft::convolution {

// Tailored plans skip the results that are not wanted. Standard plans have few lengths and know nothing else of the
// arrays, so a new shape finds most of them in the cache.
enum class Fit : std::uint8_t { Tailored, Standard };

// Along one axis. Tile t reads `length` elements from t * given - lead on, and writes `given` results from t * given
// on. Outside the input there are zeros. The kernel is shifted by `origin`, so that the wanted results come first.
struct AxisTiles {
  Count length = 1;
  Count count = 1;
  Count given = 1;
  Count lead = 0;
  Count origin = 0;
  Count computed = 1;  // results, of which the first are given

  AxisTiles(const Axis& axis, Count transform_length, Fit fit);
};

struct Tiling {
  std::vector<AxisTiles> axes{};
  Fit fit = Fit::Tailored;

  // Whether one plan can take the arrays as they are.
  [[nodiscard]] bool is_whole() const;
  // Over the axes: of their counts, the tiles; of their lengths, the points of one.
  [[nodiscard]] Count product(Count AxisTiles::*each) const;
};

// The best few by a model, best first. Throws a Failure if there is none.
std::vector<Tiling> promising_tilings(const Geometry& geometry, Fit fit, const jit::Caches& caches);

}  // namespace spfft::convolution
