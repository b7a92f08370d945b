// Remembers who last wrote each scalar of a program's memory, and through which buffer. It throws a Violation at the
// first access that could give a wrong result.
#pragma once

#include <unordered_map>

#include "src/program/lower/program.hpp"

namespace spfft {

struct Scalars {
  jit::Buffer buffer;
  Offset first;
  Count count;
};

struct Violation {
  const char* rule;
  jit::Buffer buffer;
  Offset scalar;
};

// Which buffers are one piece of memory in a call.
struct Overlaps {
  bool in_place = false;
  bool output_is_mid = false;
};

class ShadowMemory {
 public:
  // It starts with the input written.
  ShadowMemory(const Problem& problem, const Needs& needs, Overlaps overlaps);

  void start_phase(OwnScratch own);
  // A task is one iteration of the phase's loop, which any thread may run at any time during the phase.
  void start_task();
  void read(const Scalars& scalars);
  void write(const Scalars& scalars);
  // Every element of the output must hold a result.
  void finish();

 private:
  using Task = std::uint64_t;

  struct Cell {
    Task writer : 29;  // 0 if there was none
    Task buffer : 4;   // through which it was written
    Task is_threads_own : 1;
    Task is_writable : 1;    // of the caller's arrays, only the elements are
    Task first_reader : 29;  // in the latest phase that read it
  };

  // Pages come as they are touched, since arrays may span far more than they hold.
  class Region {
   public:
    std::span<Cell> cells(Offset first, Count most);

   private:
    static constexpr int kPageShift = 10;
    using Page = std::array<Cell, std::size_t{1} << kPageShift>;

    std::unordered_map<Offset, Page> pages_;
    std::array<std::pair<Offset, Page*>, 256> recent_{};
  };

  struct Mapping {
    jit::Buffer region = jit::Buffer::In;
    Offset start = 0;
    std::optional<Count> scalars{};  // that the workspace has for it
    bool is_threads_own = false;
  };

  Mapping& mapping_of(jit::Buffer buffer) { return mappings_[static_cast<std::size_t>(buffer)]; }
  template <class Visit>
  void for_each_cell(const Scalars& scalars, Visit visit);
  template <class Visit>
  void for_each_element(End end, Visit visit);
  [[nodiscard]] bool was_written_as(const Cell& cell, jit::Buffer buffer) const;
  [[nodiscard]] bool is_other_task_of_phase(Task task) const { return task >= first_task_ && task != task_; }

  const Problem& problem_;
  std::array<Mapping, jit::kBufferCount> mappings_{};
  std::vector<Region> regions_;
  Task task_ = 1;  // the first is the caller, who writes the input
  Task first_task_ = 1;
};

}  // namespace spfft
