// The calls of one Cooley-Tukey transform, in time: along a line, or across neighbouring columns.
#pragma once

#include "src/preassembled/calls.hpp"
#include "src/preassembled/recipe.hpp"
#include "src/program/tables/roots.hpp"

namespace spfft::preassembled {

enum class Vectors : std::uint8_t { Along, Across };

// Holds the tables, so that several runs of the transform share them.
class Passes {
 public:
  Passes(const Radices& radices, Vectors vectors, Direction direction, Resources& resources);

  // Whether Mid may be the target, unless that is the source too.
  [[nodiscard]] bool mid_fits_target() const { return row_blocks_ * kit_.block_points == radices_.values[0]; }

  void add_line(Calls& calls, Place source, Place target) const;
  // Transforms `columns` neighbouring ones in place. Their points are `pitch` bytes apart.
  void add_columns(Calls& calls, Place array, Count columns, Offset pitch) const;

 private:
  struct Later {
    int radix = 1;
    Count rows = 1;  // of the first pass, in each of the transforms that it combines
    const std::byte* twiddles = nullptr;
    const std::byte* roots = nullptr;
  };

  template <class Scalar>
  void fill_tables();
  template <class Scalar>
  const std::byte* twiddles_of(const Later& pass, const Roots& root) const;
  template <class Scalar>
  const std::byte* roots_of(int radix, const Roots& root, Direction direction) const;
  [[nodiscard]] bool starts_looped() const { return radices_.values[0] > jit::kMostFirstRadix; }
  [[nodiscard]] Count first_of_block(Count block) const;
  [[nodiscard]] const std::int32_t* placing_offsets() const;
  void add_looped_first(Calls& calls, Place source) const;
  [[nodiscard]] int point_in_slot(int slot, int radix) const;
  [[nodiscard]] const std::int32_t* row_offsets(Offset row_bytes) const;
  [[nodiscard]] jit::Arguments arguments_of(const Later& pass) const;
  [[nodiscard]] jit::PassFunction middle_function(const Later& pass) const;
  [[nodiscard]] jit::PassFunction last_function() const;
  [[nodiscard]] Offset twiddle_bytes(const Later& pass) const { return (pass.radix - 1) * kit_.lanes * element_bytes_; }
  [[nodiscard]] jit::Arguments entering_arguments(Offset pitch, Offset point_bytes) const;
  void add_middle(Calls& calls, int passes, Count rows) const;
  void add_last(Calls& calls, Place target) const;
  void add_tile(Calls& calls, Place array, Count columns, Offset pitch) const;

  Radices radices_;
  const jit::Kit& kit_;
  Vectors vectors_;
  Direction direction_;
  Resources& resources_;
  Offset element_bytes_;
  Offset block_bytes_;
  Count row_blocks_;  // blocks that differ in their twiddles
  Count rows_ = 1;
  std::array<Later, std::tuple_size_v<decltype(Radices::values)>> later_{};
  int later_count_;
  const std::int32_t* offsets_ = nullptr;  // along a line
  Later looped_first_{};
  Place columns_{};  // the results of a looped first pass, before they are transposed
  Place spill_{};    // where rows that are shorter than a block end
};

}  // namespace spfft::preassembled
