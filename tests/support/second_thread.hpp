// Proof that two threads shared one call. The first to touch an array is held, in a fault handler, until
// another touches it too; so the second cannot simply come too late to find work.
#pragma once

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdint>

namespace testing {

// With one core the library's pool starts no thread, so its tests are skipped.
inline bool has_one_core() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 && CPU_COUNT(&cores) == 1;
}

// One at a time. The array's pages must hold nothing else; they are left with `protection`.
class SecondThread {
 public:
  SecondThread(void* array, std::size_t bytes, int protection) {
    const std::size_t before = reinterpret_cast<std::uintptr_t>(array) % static_cast<std::size_t>(getpagesize());
    watched = {static_cast<char*>(array) - before, before + bytes, protection};
    arrivals = 0;
    met = false;
    struct sigaction action {};
    action.sa_sigaction = hold;
    action.sa_flags = SA_SIGINFO;
    sigaction(SIGSEGV, &action, &usual);
    mprotect(watched.start, watched.bytes, PROT_NONE);
  }
  SecondThread(const SecondThread&) = delete;
  SecondThread& operator=(const SecondThread&) = delete;
  ~SecondThread() {
    mprotect(watched.start, watched.bytes, watched.protection);
    sigaction(SIGSEGV, &usual, nullptr);
  }

  [[nodiscard]] static bool has_run() { return met; }

 private:
  struct Pages {
    char* start;
    std::size_t bytes;
    int protection;
  };

  static void hold(int /*signal*/, siginfo_t* fault, void* /*context*/) {
    constexpr int kPatienceMs = 5000;
    if (static_cast<std::size_t>(static_cast<char*>(fault->si_addr) - watched.start) >= watched.bytes) {
      sigaction(SIGSEGV, &usual, nullptr);  // a real fault, which now happens again
      return;
    }
    if (++arrivals == 1) {
      for (int waited = 0; waited < kPatienceMs && arrivals == 1; ++waited) usleep(1000);
      met = arrivals > 1;
    }
    mprotect(watched.start, watched.bytes, watched.protection);
  }

  static inline Pages watched{};
  static inline struct sigaction usual {};
  static inline std::atomic<int> arrivals = 0;
  static inline std::atomic<bool> met = false;
};

}  // namespace testing
