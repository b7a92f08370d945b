// Transposes, interleaves and deinterleaves, all as one thing: each scalar of a grid has a binary
// coordinate, some bits of which pick its lane and the others its register. A layer of shuffles
// trades one lane bit for one register bit.
#pragma once

#include "jit/ir/builder.hpp"

namespace spfft::jit {

using Coordinate = unsigned;
constexpr Coordinate kCoordinateCount = 512;

// The coordinate bit that each bit of the lane number stands for, lowest first; 0 past the last.
using Arrangement = std::array<Coordinate, 4>;

// Registers by the coordinate of their lane 0. Missing ones hold nothing that matters.
using Grid = std::vector<std::pair<Coordinate, Value>>;

Coordinate coordinate_of_lane(const Arrangement& arrangement, int lane);
Value register_at(const Grid& grid, Coordinate coordinate);

// The lane bits that count downwards, in the registers that a layer takes and in those that it gives.
struct Flips {
  Coordinate before = 0;
  Coordinate after = 0;
};

// The cheapest layers of shuffles from one arrangement to another.
class Rearrangement {
 public:
  // If the registers are then stored, `neighbour` may be the bit that leads from one to the next in memory.
  Rearrangement(Builder& builder, const Arrangement& from, const Arrangement& to, Coordinate neighbour = 0);
  [[nodiscard]] Grid apply(Grid grid, Flips flips = {}) const;

 private:
  [[nodiscard]] std::vector<Flips> flips_by_layer(Flips ends) const;
  [[nodiscard]] Grid layer(const Grid& grid, const Arrangement& from, const Arrangement& to, Flips flips) const;

  Builder& builder_;
  std::vector<Arrangement> stops_;
};

}  // namespace spfft::jit
