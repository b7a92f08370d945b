#include "src/planner/interruption.hpp"

#include "src/problem/error.hpp"

namespace spfft {
namespace {

struct InterruptCheck {
  spfft_interrupt_check function = nullptr;
  void* user = nullptr;
};

constinit thread_local InterruptCheck interrupt_check;

}  // namespace

void set_interrupt_check(spfft_interrupt_check check, void* user) { interrupt_check = {check, user}; }

void stop_if_interrupted() {
  if (interrupt_check.function != nullptr && interrupt_check.function(interrupt_check.user) != 0)
    throw Failure(Fault::Unsupported, "planning was interrupted");
}

}  // namespace spfft
