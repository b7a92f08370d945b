// Running a plan's phases on several threads, and deciding whether that pays.
#pragma once

#include "src/runtime/compiled.hpp"

namespace spfft {

struct Threading {
  int threads = 1;
  spfft_parallel_for parallel_for = nullptr;  // null for the library's pool
  void* user = nullptr;
  Count rows = 0;  // that they share, if the plan takes their count at run time
};

std::vector<SharedPhase> phases_of(const Compiled& compiled, const Program& program, CodeMaker& maker);

// Gives `compiled` its phases, unless threads would slow it down.
void prepare_for_threads(Compiled& compiled, const Program& program, const Options& options, double predicted_ns,
                         CodeMaker& maker);

// The caller's own threads, or as many of the pool's as there are CPUs for.
Threading usable(const Threading& offered);

// The threads that a plan really runs on, of those that it was offered.
Threading threading_for(const Compiled& compiled, const Threading& offered);

// The problem, the target, the path, how it was chosen and what became of the threads.
std::string description_of(const Problem& problem, const Compiled& compiled, const Threading& offered,
                           const Threading& used);

Count threaded_workspace_bytes(const Compiled& compiled, const Threading& threading);

// On one thread too.
void run_phases(const Compiled& compiled, const Threading& threading, const Arrays& arrays, std::byte* workspace);

}  // namespace spfft
