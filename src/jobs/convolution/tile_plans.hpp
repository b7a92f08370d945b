// The plans that one tile goes through. Each has rank 1, and none depends on where the tile lies.
#pragma once

#include <deque>

#include "src/jobs/common/subplan.hpp"
#include "src/jobs/convolution/method.hpp"
#include "src/jobs/convolution/rows.hpp"

namespace spfft::convolution {

class TilePlans {
 public:
  TilePlans(const MethodRequest& request, const SpectrumLayout& layout);

  // Along the first axis: there, times the kernel's spectrum, and back.
  [[nodiscard]] const Subplan& product() const { return plans_.front(); }
  // Along any other. The last axis has rows, which go between the arrays and the tile's spectrum. All else works in
  // place, on every column of its slab.
  [[nodiscard]] const Subplan& forward(std::size_t axis) const { return plans_[2 * axis - 1]; }
  [[nodiscard]] const Subplan& backward(std::size_t axis) const { return plans_[2 * axis]; }

  [[nodiscard]] const RowAccess& input_rows() const { return input_rows_; }
  [[nodiscard]] const RowAccess& output_rows() const { return output_rows_; }
  [[nodiscard]] Count workspace_bytes() const;
  [[nodiscard]] std::string text() const;

 private:
  RowAccess input_rows_;
  RowAccess output_rows_;
  std::deque<Subplan> plans_;
};

}  // namespace spfft::convolution
