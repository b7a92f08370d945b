// Threads that share an object with state take turns.
#pragma once

#include <memory>
#include <mutex>
#include <utility>

namespace spfft::python {

inline int forks = 0;  // between the process that loaded the module and this one

// All but the mutex needs the GIL.
template <class Mutex = std::mutex>
class Turn {
 public:
  // Whether a thread that had the turn has stayed behind in the parent process, and so left the state half changed.
  // The turn is then free again.
  bool was_lost_in_fork() {
    if (std::exchange(forks_, forks) == forks) return false;
    if (mutex_.try_lock()) return mutex_.unlock(), false;
    std::construct_at(&mutex_);
    return true;
  }

  // Never wait for it with the GIL.
  Mutex& mutex() { return mutex_; }

 private:
  Mutex mutex_;
  int forks_ = forks;
};

}  // namespace spfft::python
