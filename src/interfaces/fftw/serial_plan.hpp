// An FFTW plan of one process: a shape, and our plan for each way in which it is executed.
#pragma once

#include <spfft.h>

#include <array>
#include <vector>

#include "src/interfaces/fftw/plan.hpp"

namespace spfft::fftw {

// What FFTW keeps for the whole process. Each new plan takes a copy.
struct Settings {
  int threads = 1;
  double time_limit = -1;
};

// A plan uses the one that is set when it is executed.
struct ThreadsCallback {
  ParallelLoop loop = nullptr;
  void* user = nullptr;
};

Settings& settings();
ThreadsCallback& threads_callback();
void forget_estimates();

struct Shape {
  unsigned flags = 0;  // ours
  std::vector<spfft_dimension> axes{};
  std::vector<spfft_dimension> batch{};
  std::vector<spfft_kind> kinds{};  // with a spare at the end, so that rank 0 has some too

  [[nodiscard]] bool is_empty() const;
};

class SerialPlan final : public Plan {
 public:
  // Null if the transform cannot be planned.
  static Plan* create(Shape shape, const Arrays& arrays, unsigned fftw_flags);
  ~SerialPlan() override;

  void execute(const Arrays& arrays) override;
  [[nodiscard]] const char* description() const override { return description_; }
  [[nodiscard]] double operations() const override;

 private:
  SerialPlan(Shape shape, const Arrays& arrays) : Plan(arrays), shape_(std::move(shape)) {}
  [[nodiscard]] bool uses_callback() const { return settings_.threads > 1 && threads_callback().loop != nullptr; }
  std::atomic<spfft_plan*>& slot_for(const Arrays& arrays) { return plans_[arrays.in_place()][uses_callback()]; }
  spfft_plan* make(const Arrays& arrays, unsigned effort);
  spfft_plan* make_late(const Arrays& arrays);
  void execute_here(const spfft_plan* plan, const Arrays& arrays) const;
  void execute_cramped(const spfft_plan* plan, const Arrays& arrays, std::size_t bytes_left) const;
  spfft_status execute_off_the_stack(const spfft_plan* plan, const Arrays& arrays) const;

  Shape shape_;
  Settings settings_ = settings();
  std::array<std::array<std::atomic<spfft_plan*>, 2>, 2> plans_{};
  std::atomic<bool> has_stack_workspace_ = false;
  std::atomic<bool> needs_stack_ = false;  // for that, or for spills
  const char* description_ = "nothing to do";
};

}  // namespace spfft::fftw
