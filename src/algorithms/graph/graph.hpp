// A graph of ways to compute a problem. Every path from Start to Goal is a correct plan.
#pragma once

#include "jit/ops/step.hpp"
#include "src/algorithms/graph/dag.hpp"
#include "src/algorithms/graph/stage.hpp"

namespace spfft {

// Where there is room for a chain's Mid: in the output only if the two are laid out alike. Whether the output is free
// at that time depends on the whole path, so lowering decides it.
enum class MidRoom : std::uint8_t { Output, Workspace };

// A pass whose radix is too large for registers. Its columns are the lines of a sweep of their own, in which
// Source and Target are the pass's, and Mid and Work lie in the Column buffer.
struct OuterPass {
  Stage stage;
  int sweep = 0;
  MidRoom mid_room = MidRoom::Output;
};

// Whether the passes that touch a sweep's arrays fetch what the next line, or tile, will need.
enum class Prefetching : std::uint8_t { None, NextLine };

// One transform of every line along an axis, or of every column of a pass.
struct Sweep {
  jit::Buffer source = jit::Buffer::In;
  jit::Buffer target = jit::Buffer::Out;
  std::vector<Dimension> loops{};  // outermost first
  Dimension across{};              // the lines that share vectors, `tile` at a time
  Count tile = 0;                  // 0 where vectors run along a line
  // So many of the loops are shared with the neighbouring sweeps that have some: they finish a plane before the next.
  std::size_t plane_loops = 0;
  Prefetching prefetching = Prefetching::None;
  Count footprint_bytes = 0;
  Count staging_scalars = 0;
  Count tile_scalars = 0;  // at the start of Work, where that is its source or its target
  std::optional<OuterPass> outer{};

  [[nodiscard]] bool is_one_line() const { return loops.empty() && tile == 0; }
};

// What becomes of the imaginary parts of bins 0 and n / 2, when the points are real.
enum class RealBins : std::uint8_t { Exact, Rounded };

enum class Role : std::uint8_t {
  Pass,
  Turn,     // the innermost pass of a convolution, after which the waiting `closing` stages run
  Unrolled  // a whole line in one loop body
};

struct Edge {
  std::string name;
  std::vector<Stage> stages{};
  std::vector<Stage> closing{};
  Role role = Role::Pass;
  MidRoom mid_room = MidRoom::Output;
  Count mid_scalars = 0;
  Count work_scalars = 0;
  RealBins real_bins = RealBins::Exact;
  int sweep = 0;
};

// An unrolled graph holds the passes that the edges of Role::Unrolled are joined from.
enum class Unrolling : std::uint8_t { Loops, Unrolled };

struct Graph {
  jit::Engine engine{};
  jit::Traits traits = engine.traits();
  Precision precision = Precision::Single;
  Unrolling unrolling = Unrolling::Loops;
  Dag dag{};
  std::vector<Edge> edges{};
  std::vector<Sweep> sweeps{};
  // In no path. It zeroes those imaginary parts after a path that rounds them.
  std::optional<Edge> clearing{};

  [[nodiscard]] const Edge& edge(EdgeId id) const { return edges[static_cast<std::size_t>(id)]; }
  // The scalars in the widest vector.
  [[nodiscard]] Count lanes() const { return traits.vector_bytes / jit::scalar_bytes(precision); }
};

Path all_edges(const Graph& graph);

std::vector<const Stage*> stages_in_order(const Graph& graph, std::span<const EdgeId> path);

}  // namespace spfft
