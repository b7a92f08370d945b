// A path as steps, with the tables and the scratch that they need.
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

}  // namespace spfft
