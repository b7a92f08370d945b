// The plans that one tile goes through. Each has rank 1, and none depends on where the tile lies.
#pragma once

#include <deque>

#include "src/jobs/common/subplan.hpp"
#include "src/jobs/convolution/method.hpp"
#include "src/jobs/convolution/rows.hpp"

namespace spfft::convolution {

class TilePlan : public Subplan {
 public:
  TilePlan(const Request& request, Count ahead_bytes, std::vector<Offset> strips, const Log& log)
      : Subplan(request, ahead_bytes, log), strips_(std::move(strips)) {}

  // For a plan of columns. A product takes the kernel's slab too.
  void run_in(std::byte* slab, std::byte* workspace, std::byte* factors = nullptr) const {
    for (const Offset strip : strips_) {
      (*this)({.in = slab + strip, .out = slab + strip, .own_tables = factors == nullptr ? nullptr : factors + strip},
              {}, workspace);
    }
  }

 private:
  std::vector<Offset> strips_;  // where in a slab each call starts, in bytes
};

class TilePlans {
 public:
  TilePlans(const MethodRequest& request, const SpectrumLayout& layout);

  // The last axis has rows, which go between the arrays and the tile's spectrum. Any other works in place, on every
  // column of its slab. Along the first, only the kernel goes forward: a tile goes there, times the kernel's spectrum,
  // and back.
  [[nodiscard]] const TilePlan& product() const { return plans_[1]; }
  [[nodiscard]] const TilePlan& forward(std::size_t axis) const { return plans_[2 * axis]; }
  [[nodiscard]] const TilePlan& backward(std::size_t axis) const { return plans_[2 * axis + 1]; }

  [[nodiscard]] const RowAccess& input_rows() const { return input_rows_; }
  [[nodiscard]] const RowAccess& output_rows() const { return output_rows_; }
  [[nodiscard]] Count workspace_bytes() const;
  [[nodiscard]] std::string text() const;

 private:
  RowAccess input_rows_;
  RowAccess output_rows_;
  std::deque<TilePlan> plans_;
};

}  // namespace spfft::convolution
