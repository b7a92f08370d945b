#include "src/process/lock.hpp"

#include <pthread.h>

#include <atomic>

namespace spfft {
namespace {

constinit std::mutex mutex;
pthread_cond_t change = PTHREAD_COND_INITIALIZER;
constinit std::atomic<std::uint64_t> forks = 0;

void restart_in_child() {
  const pthread_cond_t fresh = PTHREAD_COND_INITIALIZER;
  change = fresh;  // its waiters did not come along
  ++forks;
  mutex.unlock();
}

[[gnu::constructor]] void watch_forks() {
  pthread_atfork([] { mutex.lock(); }, [] { mutex.unlock(); }, restart_in_child);
}

struct Host {
  jit::Cpu cpu = jit::detect_cpu();
};

}  // namespace

ProcessLock lock_process() { return ProcessLock(mutex); }

void await_change(ProcessLock& lock) { pthread_cond_wait(&change, lock.mutex()->native_handle()); }

void announce_change() { pthread_cond_broadcast(&change); }

Generation process_generation() { return Generation{forks.load(std::memory_order_relaxed)}; }

jit::Cpu host_cpu() { return shared_state<Host>(lock_process()).cpu; }

}  // namespace spfft
