// The immutable part of a plan, which all plans for one problem share.
#pragma once

#include "src/planner/planner.hpp"
#include "src/process/log.hpp"
#include "src/program/engine/workspace.hpp"
#include "src/program/tables/tables.hpp"
#include "src/runtime/symbols.hpp"

namespace spfft {

struct Request {
  Problem problem;
  Options options{};
  std::string wisdom_file{};
  Symbols symbols{};
};

// A phase as a function that runs any share of its outermost loop.
struct SharedPhase {
  Code code;
  Count iterations = 1;
  OwnScratch own_scratch = OwnScratch::None;
  Count points_each = 1;  // that an iteration touches, as a measure of its time
  Count rows_each = 1;

  // For a plan that takes its count of rows at run time, or 0 for any other.
  [[nodiscard]] Count iterations_for(Count rows) const {
    return rows == 0 ? iterations : jit::ceil_div(rows, rows_each);
  }
};

struct Compiled;

// How a convolution's kernel, or a window, becomes its tables.
struct OwnTables {
  std::unique_ptr<const Compiled> transform{};  // of a kernel; null for a window
  std::vector<Table> tables{};
  Count bytes = 0;
  AlignedBuffer blank{};  // all but the caller's numbers, if there is anything else
};

struct Compiled {
  Problem problem;
  Isa isa;
  Code whole{};                       // not made for a plan that takes its rows at run time
  std::vector<SharedPhase> phases{};  // empty unless they are needed, or threads pay
  OwnTables own{};
  AlignedBuffer tables{};
  WorkspaceLayout workspace{};
  Count lookahead_bytes = 0;  // of those that were asked for
  std::string path{};
  std::string origin{};  // how the path was chosen
  std::vector<Announcement> announcements{};

  [[nodiscard]] Count bytes() const;
  // With a workspace of its own.
  void run_once(const Arrays& arrays) const;
};

// Plans, and falls back to the portable engine where the host refuses executable memory.
std::unique_ptr<Compiled> compile(const Request& request, const Log& log);

// The two halves of that. A path that was measured is added to the wisdom.
Choice recall_or_choose(const Request& request, CodeMaker& maker, const Log& log);
std::unique_ptr<Compiled> compile_choice(const Request& request, const Choice& choice, CodeMaker& maker);

// `isa` is for the transforms that go into them.
AlignedBuffer tables_for(const Program& program, Isa isa);
OwnTables own_tables_for(const Problem& problem, const Program& program, Isa isa);

}  // namespace spfft
