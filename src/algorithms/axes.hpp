// The row-column algorithm. A transform of several axes is separable, F_m (x) F_n = (F_m (x) I_n)(I_m (x) F_n),
// so it is one sweep for each axis, in any order. A real axis comes first going forward, and last going back.
#pragma once

#include "src/algorithms/graph/graph.hpp"
#include "src/algorithms/transform.hpp"

namespace spfft {

// How one end of a sweep holds its elements.
enum class Elements : std::uint8_t { Real, Interleaved, Split };

struct AxisSweep {
  std::string name;
  Task task = Copy{};
  Direction direction = Direction::Forward;
  Dimension axis{};
  Sweep sweep{};  // with vectors along the line
  Elements source = Elements::Real;
  Elements target = Elements::Real;
  Wide scale = 1;
  Offset source_start = 0;  // scalars
  Offset target_start = 0;
  Operations before{};
  Operations after{};
  AtEnds origins{};
};

// Whether the last two axes are taken together, a plane at a time.
enum class Planes : std::uint8_t { Apart, Together };

// What an order keeps in Staging or, for a tile of rows and for one transform of a batch, in Work.
enum class Staged : std::uint8_t { Nothing, RowTile, OneOfBatch, TopBins, WholeArray };

// One way to take the axes.
struct SweepOrder {
  std::vector<AxisSweep> sweeps{};
  Planes planes = Planes::Apart;
  Staged staged = Staged::Nothing;
};

enum class Orders : std::uint8_t { First, All };

std::vector<SweepOrder> sweep_orders(const Problem& problem, Orders wanted);

// The sweep whose lines are the bins that a real transform's symmetry makes real: 0 or the middle along every axis.
Sweep sweep_of_real_bins(const Problem& problem);

}  // namespace spfft
