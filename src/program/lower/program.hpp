// A path as steps, with the tables and the scratch that they need.
#pragma once

#include "src/algorithms/graph/graph.hpp"

namespace spfft {

struct Table {
  jit::Pass pass{};             // with only what shapes the table
  IndexRule indices{};          // of Kind::None for a table of factors
  std::vector<Count> digits{};  // the order of the rows, where the table depends on it
  jit::Pass columns{};          // the outer pass, for each of whose iterations the table repeats
  jit::Binding at{};

  // Whether it depends on the caller's kernel or window, and so is each plan's own.
  [[nodiscard]] bool is_plans_own() const {
    return std::any_of(pass.operations.begin(), pass.operations.end(), [](const jit::Operation& operation) {
      return jit::is_callers(jit::factors_of(operation)->sequence);
    });
  }
};

// The scratch of which each thread has a copy during a phase. The threads share the rest, and only that keeps its data
// for the next phase.
enum class OwnScratch : std::uint8_t { None, Column, All };

// Steps under one outermost loop, whose iterations may run on different threads.
struct Phase {
  std::size_t begin = 0;
  std::size_t end = 0;
  OwnScratch own_scratch = OwnScratch::None;
};

// Whether the output array can stand in for Mid, from most to least freely.
enum class MidUse : std::uint8_t { AnyOutput, DistinctOutput, Workspace };

struct Needs {
  MidUse mid_use = MidUse::AnyOutput;
  Count mid_alignment = 1;       // that the output needs to stand in for it
  bool mid_meets_output = true;  // passes run along both in step, as they do unless vectors run across lines
  Count mid_bytes = 0;
  Count work_bytes = 0;
  Count column_mid_bytes = 0;  // the Column buffer is the Mid and then the Work of a column
  Count column_work_bytes = 0;
  Count staging_bytes = 0;
  Count table_bytes = 0;
  Count own_table_bytes = 0;
};

// The scratch that is enough for any of these edges.
Needs scratch_needs(const Graph& graph, std::span<const EdgeId> edges);

struct Program {
  std::vector<jit::Step> steps;
  std::vector<Phase> phases;
  std::vector<Table> tables;
  Needs needs;
  jit::Engine engine;
};

}  // namespace spfft
