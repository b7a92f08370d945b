// The immutable part of a plan, which all plans for one problem share.
#pragma once

#include "src/planner/planner.hpp"
#include "src/preassembled/transform.hpp"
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
  Count points = 1;  // that it touches, as a measure of its time
  bool worth_threads = false;
  const preassembled::Calls::Part* calls = nullptr;  // which pre-assembled code takes in place of tables
};

struct Compiled;

// How a convolution's kernel, or a window, becomes its tables.
struct KernelRecipe {
  std::unique_ptr<const Compiled> transform{};  // null for any other job
  std::vector<Table> tables{};
  Count bytes = 0;
  AlignedBuffer blank{};  // of a window
};

struct Compiled {
  Problem problem;
  Isa isa;
  Code whole{};
  std::vector<SharedPhase> phases{};  // empty unless threads pay
  KernelRecipe kernel{};
  AlignedBuffer tables{};
  WorkspaceLayout workspace{};
  std::string summary{};  // the problem, the target and the path
  std::string origin{};   // how the path was chosen
  std::vector<Announcement> announcements{};
  std::unique_ptr<const preassembled::Transform> preassembled{};  // which `whole` then runs

  // What the code takes as its tables.
  [[nodiscard]] const void* data() const {
    return preassembled ? static_cast<const void*>(preassembled.get()) : tables.data();
  }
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
KernelRecipe kernel_recipe(const Problem& problem, const Program& program, Isa isa);

}  // namespace spfft
