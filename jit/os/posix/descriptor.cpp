#include "jit/os/posix/descriptor.hpp"

#include <fcntl.h>
#include <pthread.h>

#include <atomic>
#include <cerrno>
#include <csignal>

namespace spfft::os {
namespace {

#ifdef F_SETNOSIGPIPE

// Apple sends SIGPIPE to the process, where any other thread would take it. So the descriptor is told not to raise it,
// by one writer at a time.
class QuietPipe {
 public:
  explicit QuietPipe(int descriptor) : descriptor_(descriptor) {
    // Another process's number was left by a thread that stayed behind in the parent.
    while (writing_process.exchange(getpid()) == getpid()) usleep(100);
    was_loud_ = fcntl(descriptor, F_GETNOSIGPIPE) == 0;
    if (was_loud_) fcntl(descriptor, F_SETNOSIGPIPE, 1);
  }
  QuietPipe(const QuietPipe&) = delete;
  QuietPipe& operator=(const QuietPipe&) = delete;
  ~QuietPipe() {
    const int cause = errno;
    if (was_loud_) fcntl(descriptor_, F_SETNOSIGPIPE, 0);
    writing_process = 0;
    errno = cause;
  }

 private:
  static inline std::atomic<pid_t> writing_process = 0;
  int descriptor_;
  bool was_loud_ = false;
};

#else

// Elsewhere the signal goes to the thread that wrote, which blocks it.
struct QuietPipe {
  explicit QuietPipe(int /*descriptor*/) {}
};

#endif

}  // namespace

bool write_all(int descriptor, std::string_view text) {
  const QuietPipe quiet(descriptor);
  sigset_t blocked;
  sigset_t before;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGPIPE);
  sigaddset(&blocked, SIGXFSZ);
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
  int cause = 0;
  while (!text.empty() && cause == 0) {
    const ssize_t written = write(descriptor, text.data(), text.size());
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
    if (written < 0 && errno != EINTR) cause = errno;
  }
  const int raised = cause == EPIPE ? SIGPIPE : SIGXFSZ;
  if (sigset_t pending; cause != 0 && sigpending(&pending) == 0 && sigismember(&pending, raised) == 1 &&
                        sigismember(&before, raised) == 0) {
    int taken = 0;
    sigemptyset(&blocked);
    sigaddset(&blocked, raised);
    sigwait(&blocked, &taken);
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  errno = cause;
  return cause == 0;
}

}  // namespace spfft::os
