#include "tests/host/interposers.hpp"

#include <dlfcn.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>

constinit testing::Interposed testing::interposed;
using testing::interposed;

namespace {

bool fails() {
  const long number = interposed.requests++;
  if (number < interposed.first_failure || number > interposed.last_failure) return false;
  errno = ENOMEM;
  return true;
}

bool refuses(int protection) {
  if ((protection & PROT_EXEC) == 0) return false;
  ++interposed.code_requests;
  if ((protection & PROT_WRITE) != 0) interposed.saw_writable_code = true;
  if (interposed.refuses_code) errno = EACCES;
  return interposed.refuses_code;
}

void* counted(void* block) {
  if (block != nullptr) ++interposed.live_blocks;
  return block;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name)
extern "C" {

void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void __libc_free(void*);

void* malloc(std::size_t bytes) noexcept { return fails() ? nullptr : counted(__libc_malloc(bytes)); }
void* calloc(std::size_t count, std::size_t bytes) noexcept {
  return fails() ? nullptr : counted(__libc_calloc(count, bytes));
}
void* realloc(void* block, std::size_t bytes) noexcept {
  return block == nullptr ? malloc(bytes) : fails() ? nullptr : __libc_realloc(block, bytes);
}
void free(void* block) noexcept {
  if (block != nullptr) --interposed.live_blocks;
  __libc_free(block);
}

void* mmap(void* address, std::size_t bytes, int protection, int flags, int file, off_t offset) noexcept {
  if (fails() || refuses(protection)) return MAP_FAILED;
  auto* const mapped = reinterpret_cast<void*>(
      syscall(SYS_mmap, address, bytes, protection, flags, file, offset));  // NOLINT(performance-no-int-to-ptr)
  if (mapped != MAP_FAILED) ++interposed.live_mappings;
  return mapped;
}

int munmap(void* address, std::size_t bytes) noexcept {
  --interposed.live_mappings;
  return static_cast<int>(syscall(SYS_munmap, address, bytes));
}

int mprotect(void* address, std::size_t bytes, int protection) noexcept {
  return fails() || refuses(protection) ? -1 : static_cast<int>(syscall(SYS_mprotect, address, bytes, protection));
}

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  static constinit std::atomic<int (*)(pthread_mutex_t*)> real = nullptr;
  if (real == nullptr) real = reinterpret_cast<int (*)(pthread_mutex_t*)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
  ++interposed.locks;
  return real.load()(mutex);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name)
