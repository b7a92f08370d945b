// The threads of a job, and a workspace for each.
#pragma once

#include <atomic>

#include "jit/host/cpu.hpp"
#include "src/jobs/common/range.hpp"
#include "src/runtime/threads.hpp"

namespace spfft {

// Hands out the parts of a workspace, as offsets. Each starts on a cache line, and a spare vector follows it.
class WorkspaceParts {
 public:
  Offset take(Count bytes) { return std::exchange(bytes_, bytes_ + spaced(bytes)); }
  [[nodiscard]] Count bytes() const { return bytes_; }

  // An odd number of cache lines also keeps the rows of a tile out of each other's cache sets.
  static Count spaced(Count bytes) {
    return bytes == 0 ? 0 : jit::round_up_to_odd(bytes + jit::kMaxVectorBytes, jit::kMaxVectorBytes);
  }

 private:
  Count bytes_ = 0;
};

// Zeroed, and with its pages in place unless it is large.
AlignedBuffer ready_memory(Count bytes);

class Crew {
 public:
  // The use of the workspaces by one call. A second caller at the same moment gets new ones.
  class Shift {
   public:
    Shift(const Crew& crew, int tasks);
    ~Shift();
    Shift(const Shift&) = delete;
    Shift& operator=(const Shift&) = delete;

    [[nodiscard]] int tasks() const { return tasks_; }
    // Each was all zeros before its first use.
    [[nodiscard]] std::byte* workspace(int task = 0) const { return memory_ + task * crew_.bytes_each_; }

    // Calls `work(share, workspace)` in each task, with an equal share of so many items.
    template <class Work>
    void share(Count items, const Work& work) const {
      if (tasks_ == 1) return work(Range{0, items}, workspace());
      const jit::FloatControl control = jit::float_control();
      auto task = [&](int number) {
        const jit::FloatControlScope as_caller(control);
        work(Range{items * number / tasks_, items * (number + 1) / tasks_}, workspace(number));
      };
      const auto call = [](void* self, std::size_t number) {
        (*static_cast<decltype(task)*>(self))(static_cast<int>(number));
      };
      crew_.threading_.parallel_for(crew_.threading_.user, static_cast<std::size_t>(tasks_), call, &task);
    }

   private:
    const Crew& crew_;
    int tasks_;
    bool has_own_;
    AlignedBuffer spare_;
    std::byte* memory_;
  };

  // An item is what a task takes a share of, such as a frame or a tile.
  Crew(const Threading& offered, Count points_of_item, Count bytes_each);

  [[nodiscard]] int threads() const { return threading_.threads; }
  [[nodiscard]] Count bytes() const { return memory_.size(); }

  // With as many tasks as so many items keep busy, of which each task needs at least `fewest`.
  [[nodiscard]] Shift shift_for(Count items, Count fewest = 1) const;
  [[nodiscard]] Shift shift_alone() const { return {*this, 1}; }

 private:
  Threading threading_;
  Count items_worth_a_task_;
  Count bytes_each_;
  AlignedBuffer memory_;
  mutable std::atomic<bool> is_taken_ = false;
};

}  // namespace spfft
