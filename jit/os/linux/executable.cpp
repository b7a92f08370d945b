// No page is ever writable and executable at once.
#include "jit/os/executable.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <array>
#include <atomic>
#include <system_error>

#include "jit/os/pages.hpp"
#include "jit/os/posix/descriptor.hpp"
#include "jit/os/posix/protection.hpp"
#include "jit/os/toolchain.hpp"

#ifdef __aarch64__
#include <linux/membarrier.h>
#endif

namespace spfft::os {
namespace {

using Code = std::span<const std::byte>;

// Each route returns nothing, with the cause in errno, where the host refuses it.
Mapping by_protection_change(Code code) {
  Mapping mapping = executable_copy(code);
  if (!mapping && errno == ENOMEM) throw std::bad_alloc();
  return mapping;
}

Mapping through_file(const File& file, Code code) {
  if (!file || !write_all(file.get(), {reinterpret_cast<const char*>(code.data()), code.size()})) return {};
  void* const address = mmap(nullptr, code.size(), PROT_READ | PROT_EXEC, MAP_PRIVATE, file.get(), 0);
  if (address == MAP_FAILED && (errno == ENOMEM || errno == EAGAIN)) throw std::bad_alloc();
  return {address == MAP_FAILED ? nullptr : address, {code.size()}};
}

// By number, since Android's C library got the function late.
Mapping by_memory_file(Code code) {
  constexpr unsigned kCloseOnExec = 1;
  return through_file(File(static_cast<int>(syscall(SYS_memfd_create, "spfft-jit", kCloseOnExec))), code);
}

// The file never has a name, and lives in memory.
Mapping by_unnamed_file(Code code) {
  return through_file(File(open("/dev/shm", O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, S_IRWXU)), code);
}

struct Route {
  std::string_view name;
  Mapping (*make)(Code);
};

constexpr std::array kRoutes{Route{"mprotect", by_protection_change}, Route{"memfd", by_memory_file},
                             Route{"shm", by_unnamed_file}};

constinit std::atomic<bool> has_released_code = false;

void flush_instructions(void* code, std::size_t bytes) {
  __builtin___clear_cache(static_cast<char*>(code), static_cast<char*>(code) + bytes);
#ifdef __aarch64__
  // That reaches every core's cache, but only this core's pipeline; the barrier flushes the others'. They can hold
  // nothing stale until an address is used again. Registering for it waits for the kernel, unless we are the only
  // thread.
  if (!has_released_code && !is_surely_single_threaded()) return;
  if (syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE, 0) != 0 &&
      syscall(SYS_membarrier, MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE, 0) == 0) {
    syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE, 0);
  }
#endif
}

}  // namespace

void ReleaseCode::operator()(void* address) const {
  has_released_code = true;
  constexpr int kReserving = MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
  if (!retires_address || mmap(address, bytes, PROT_NONE, kReserving, -1, 0) == MAP_FAILED) Unmap{bytes}(address);
}

ExecutableCode make_executable(std::span<const std::byte> code, UnwindEntry /*unwind_entry*/) {
  std::string refusals;
  for (const Route& route : kRoutes) {
    if (Mapping mapping = route.make(code)) {
      flush_instructions(mapping.get(), code.size());
      return {{mapping.release(), {code.size()}}, refusals.empty() ? "" : route.name};
    }
    const std::string cause = std::generic_category().message(errno);
    refusals.append(refusals.empty() ? "" : ", ").append(route.name).append(": ").append(cause);
  }
  throw ExecutionRefused(refusals);
}

}  // namespace spfft::os
