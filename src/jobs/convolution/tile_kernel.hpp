// Takes a kernel through the plans of a tile. It is padded, shifted and scaled on its way.
#pragma once

#include "src/jobs/convolution/tile_plans.hpp"

namespace spfft::convolution {

class TileKernel {
 public:
  struct Room {
    std::byte* row;
    std::byte* scratch;  // of the plans
  };

  TileKernel(const MethodRequest& request, const SpectrumLayout& layout, const TilePlans& plans);

  void transform(const std::byte* kernel, std::byte* spectrum, Room room) const { take(0, kernel, spectrum, room); }

 private:
  // A dimension of the batch, or an axis. Strides are in bytes.
  struct Level {
    Count taps;
    Count length;
    Count origin;
    Offset kernel;
    Offset spectrum;
    const TilePlan* plan;  // none along the batch
  };

  void take(std::size_t depth, const std::byte* kernel, std::byte* slab, Room room) const;
  template <class Scalar>
  void fill_row(const std::byte* kernel, std::byte* row) const;

  std::vector<Level> levels_;
  Precision precision_;
  Count element_scalars_;
  double scale_ = 1;
  bool conjugates_;
};

}  // namespace spfft::convolution
