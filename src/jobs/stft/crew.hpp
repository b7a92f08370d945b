// The threads of a job, and a workspace for each.
#pragma once

#include <atomic>

#include "jit/host/cpu.hpp"
#include "src/jobs/stft/job.hpp"

namespace spfft::stft {

// Hands out the parts of a workspace, as offsets. Each starts on a cache line, and a spare vector follows it.
class WorkspaceParts {
 public:
  Offset take(Count bytes) { return std::exchange(bytes_, bytes_ + spaced(bytes)); }
  [[nodiscard]] Count bytes() const { return bytes_; }

  // An odd number of cache lines also keeps the rows of a tile out of each other's cache sets.
  static Count spaced(Count bytes) {
    return bytes == 0 ? 0 : ((jit::ceil_div(bytes, jit::kMaxVectorBytes) + 1) | 1) * jit::kMaxVectorBytes;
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

    // Calls `work(share, workspace)` in each task, with an equal share of so many frames.
    template <class Work>
    void share(Count frames, const Work& work) const {
      if (tasks_ == 1) return work(Range{0, frames}, workspace());
      const jit::FloatControl control = jit::float_control();
      auto task = [&](int number) {
        const jit::FloatControlScope as_caller(control);
        work(Range{frames * number / tasks_, frames * (number + 1) / tasks_}, workspace(number));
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

  Crew(const JobRequest& request, Count bytes_each);

  // With as many tasks as so many frames keep busy, of which each task needs at least `fewest`.
  [[nodiscard]] Shift shift_for(Count frames, Count fewest = 1) const;
  [[nodiscard]] Shift shift_alone() const { return {*this, 1}; }

 private:
  Threading threading_;
  Count frames_worth_a_task_;
  Count bytes_each_;
  AlignedBuffer memory_;
  mutable std::atomic<bool> is_taken_ = false;
};

}  // namespace spfft::stft
