// Planning without the GIL, which Ctrl-C still ends.
#pragma once

#include <spfft.h>

#include <utility>

#include "src/interfaces/python/gil.hpp"

namespace spfft::python {

class SignalWatch {
 public:
  // A signal's handler may plan too, so watches nest.
  SignalWatch() : outer_(std::exchange(innermost, this)) { spfft_set_interrupt_check(check, this); }
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;
  ~SignalWatch() {
    innermost = outer_;
    spfft_set_interrupt_check(outer_ != nullptr ? check : nullptr, outer_);
  }

 private:
  using Clock = std::chrono::steady_clock;
  // Taking the GIL from a busy thread takes 5 ms.
  static constexpr std::chrono::milliseconds kInterval{100};

  static int check(void* self) {
    auto& watch = *static_cast<SignalWatch*>(self);
    if (Clock::now() < watch.next_) return 0;
    const int raised = watch.released_.with_gil(PyErr_CheckSignals);
    watch.next_ = Clock::now() + kInterval;
    return raised;
  }

  static inline thread_local SignalWatch* innermost = nullptr;
  SignalWatch* outer_;
  WithoutGil released_;
  Clock::time_point next_ = Clock::now() + kInterval;
};

// If a signal's handler raises, `create` returns null and the exception is left set.
template <class Create>
auto interruptibly(Create create) {
  SignalWatch watch;
  return create();
}

}  // namespace spfft::python
