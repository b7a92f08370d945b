// Letting go of the GIL, in a thread that may outlive the interpreter.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <exception>
#include <thread>

namespace spfft::python {

// Before 3.14, Python ends a daemon thread that asks for the GIL during shutdown by unwinding its stack, which aborts
// the process in C++ frames. So the thread sleeps there instead, until the process has gone.
template <class Action>
auto surviving_shutdown(Action action) {
  struct Sleeper {
    bool has_returned = false;
    int exceptions = std::uncaught_exceptions();
    ~Sleeper() {
      while (!has_returned && std::uncaught_exceptions() == exceptions)
        std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } sleeper;
  auto result = action();
  sleeper.has_returned = true;
  return result;
}

class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() { take_gil(); }

  // Holds the GIL again, just for this.
  template <class Action>
  auto with_gil(Action action) {
    take_gil();
    const auto result = surviving_shutdown(action);
    state_ = PyEval_SaveThread();
    return result;
  }

 private:
  // Never inlined into the destructor, through which nothing may unwind.
  [[gnu::noinline]] void take_gil() const {
    surviving_shutdown([this] { return PyEval_RestoreThread(state_), true; });
  }

  PyThreadState* state_ = PyEval_SaveThread();
};

template <class Action>
auto without_gil(Action action) {
  const WithoutGil released;
  return action();
}

// Work on fewer bytes takes a few microseconds, which is less than another thread needs to wake and take the GIL.
template <class Action>
auto without_gil_if_long(std::size_t bytes, Action action) {
  constexpr std::size_t kLongBytes = 32 << 10;
  return bytes < kLongBytes ? action() : without_gil(action);
}

}  // namespace spfft::python
