// Turns a path into steps: vectorises its stages, wraps them in their sweeps' loops, orders them
// depth first, binds them to buffers and lays out their tables.
#pragma once

#include "src/graph/graph.hpp"

namespace spfft {

struct Table {
  jit::Pass pass{};             // with only what shapes the table
  IndexRule indices{};          // of Kind::None for a table of factors
  std::vector<Count> digits{};  // the order of the rows, where the table depends on it
  Offset bytes = 0;             // from the start of the plan's tables
};

// Steps under one outermost loop, whose iterations may run on different threads.
struct Phase {
  std::size_t begin = 0;
  std::size_t end = 0;
  bool own_scratch = false;  // each thread needs its own Mid and Work
};

struct Needs {
  MidUse mid_use = MidUse::AnyOutput;
  Count mid_bytes = 0;
  Count work_bytes = 0;
  Count staging_bytes = 0;
  Count table_bytes = 0;
};

struct Program {
  std::vector<jit::Step> steps;
  std::vector<Phase> phases;
  std::vector<Table> tables;
  Needs needs;
};

// `path` may be any run of edges, so that they can be timed.
Program compose(const Graph& graph, std::span<const EdgeId> path);

// Calls `visit` with the position of lane 0 in each iteration that a pass's tables serve, in order.
void for_each_position(const jit::Pass& pass, const std::function<void(Count)>& visit);

// The contents of an index table.
std::vector<std::int32_t> index_entries(const Table& table);

// jit::reverse_digits of every index.
std::vector<std::int32_t> digit_reversal(const std::vector<Count>& digits);

Count smallest_generator(Count prime);

}  // namespace spfft
