/* Registering for membarrier waits for the kernel once a process has threads, so a first plan must not do it. Code that
 * may take the place of other code must. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#include <linux/membarrier.h>
#include <pthread.h>
#include <spfft.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { kSkipped = 77 };

static void* idle(void* unused) { return pause(), unused; }

static int is_registered(void) { return syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE, 0) == 0; }

int main(void) {
  const long commands = syscall(SYS_membarrier, MEMBARRIER_CMD_QUERY, 0);
  if (commands < 0 || (commands & MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE) == 0) return kSkipped;
  pthread_t thread;
  if (pthread_create(&thread, NULL, idle, NULL) != 0) return 1;
  spfft_plan* const first = spfft_create(1024, SPFFT_ESTIMATE);
  if (first == NULL || is_registered()) return 2;
  spfft_destroy(first);
  spfft_cache_clear();
  return spfft_create(512, SPFFT_ESTIMATE) != NULL && is_registered() ? 0 : 3;
}
