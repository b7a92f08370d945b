// Executes a plan in the worst surroundings that its interface allows.
#pragma once

#include <atomic>

#include "tests/properties/dice.hpp"
#include "tests/support/oracle.hpp"

namespace testing {

// What the stack, the workspace and the vector registers hold beforehand.
enum class Poison { SignallingNan, Huge };

// The first two are a `parallel_for` that starts its tasks in a random order.
enum class Tasks { InTurn, OnNewThreads, OnThePool };

struct Hostility {
  Poison poison = Poison::SignallingNan;
  Tasks tasks = Tasks::InTurn;
  bool brings_workspace = false;
  std::size_t workspace_offset = 0;
};

class HostileCall {
 public:
  // Gives `shape` its `parallel_for`, so this must outlive the plan.
  HostileCall(Shape& shape, const Hostility& hostility, std::uint64_t seed);

  spfft_status execute(const spfft_plan* plan, const Pointers& arrays);
  // Any other call into the library.
  spfft_status run(const std::function<spfft_status()>& call);
  // Whether any task raised invalid, overflow or division by zero.
  [[nodiscard]] bool raised_a_flag() const { return flags_ != 0; }
  [[nodiscard]] bool shared_its_work() const { return shared_its_work_; }

 private:
  static void run_tasks(void* self, std::size_t count, void (*task)(void*, std::size_t), void* work);
  template <class Work>
  void run_poisoned(const Work& work);

  Hostility hostility_;
  bool is_split_;
  bool has_threads_;
  std::uint64_t pattern_;
  Dice dice_;
  std::atomic<int> flags_ = 0;
  bool shared_its_work_ = false;
};

}  // namespace testing
