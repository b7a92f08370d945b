// Under the hardened runtime, a page that was merely given PROT_EXEC kills the process, unless the program may run
// unsigned memory. So MAP_JIT comes first. Apple promises one such region to a process, and all our code shares it.
#include "jit/os/executable.hpp"

#include <TargetConditionals.h>
#include <crt_externs.h>
#include <libkern/OSCacheControl.h>
#include <pthread.h>
#include <sys/mman.h>

#include <atomic>
#include <bitset>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "jit/os/apple/signature.hpp"
#include "jit/os/lock.hpp"
#include "jit/os/posix/protection.hpp"

namespace spfft::os {

#if TARGET_OS_OSX

namespace {

constexpr std::size_t kUnitBytes = 4096;
constexpr std::size_t kRegionBytes = std::size_t{1} << 30;  // of addresses; a page takes memory once it is written

constexpr std::size_t units_for(std::size_t bytes) { return (bytes + kUnitBytes - 1) / kUnitBytes; }

// The process's lock guards it.
class Region {
 public:
  std::byte* take(std::size_t bytes) {
    if (start_ == nullptr) start_ = map();
    std::size_t free = 0;
    for (std::size_t unit = 0; unit < taken_.size(); ++unit) {
      free = taken_[unit] ? 0 : free + 1;
      if (free < units_for(bytes)) continue;
      std::byte* const first = start_ + (unit + 1 - free) * kUnitBytes;
      mark(first, bytes, true);
      return first;
    }
    throw ExecutionRefused("MAP_JIT: our 1 GiB is full");
  }

  [[nodiscard]] bool holds(const std::byte* code) const {
    return start_ != nullptr && static_cast<std::size_t>(code - start_) < kRegionBytes;
  }
  void give_back(const std::byte* first, std::size_t bytes) { mark(first, bytes, false); }

 private:
  static std::byte* map() {
    // With this entitlement the write switch kills, and only callbacks that the program lists may write.
    if (pthread_jit_write_protect_supported_np() != 0 &&
        signature_mentions(_NSGetMachExecuteHeader(), "com.apple.security.cs.jit-write-allowlist"))
      throw ExecutionRefused("the program has the entitlement jit-write-allowlist");
    void* const start =
        mmap(nullptr, kRegionBytes, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANON | MAP_JIT, -1, 0);
    if (start != MAP_FAILED) return static_cast<std::byte*>(start);
    const std::string cause = std::generic_category().message(errno);
    throw ExecutionRefused("MAP_JIT: " + cause + "; a hardened program needs com.apple.security.cs.allow-jit");
  }

  void mark(const std::byte* first, std::size_t bytes, bool is_taken) {
    for (std::size_t unit = 0; unit < units_for(bytes); ++unit) taken_[(first - start_) / kUnitBytes + unit] = is_taken;
  }

  std::byte* start_ = nullptr;
  std::bitset<units_for(kRegionBytes)> taken_;
};

constinit Region region;

std::byte* room_for(std::size_t bytes) {
  const ProcessLock lock;
  return region.take(bytes);
}

ExecutableCode in_region(std::span<const std::byte> code) {
  std::byte* const start = room_for(code.size());
  // The switch is this thread's alone, so others keep running their plans. Intel's Macs have none.
  const bool has_switch = pthread_jit_write_protect_supported_np() != 0;
  if (has_switch) pthread_jit_write_protect_np(0);
  std::memcpy(start, code.data(), code.size());
  if (has_switch) pthread_jit_write_protect_np(1);
  sys_icache_invalidate(start, code.size());
  return {{start, {code.size()}}};
}

bool may_run_unsigned_memory() {
  const void* const program = _NSGetMachExecuteHeader();
  return signature_grants(program, "com.apple.security.cs.allow-unsigned-executable-memory") ||
         signature_grants(program, "com.apple.security.cs.disable-executable-page-protection");
}

ExecutableCode by_protection_change(std::span<const std::byte> code) {
  Mapping mapping = executable_copy(code);
  if (!mapping) throw ExecutionRefused("mprotect: " + std::generic_category().message(errno));
  sys_icache_invalidate(mapping.get(), code.size());
  return {{mapping.release(), {code.size()}}, "mprotect"};
}

// Once the region has been refused, and the other route allowed.
constinit std::atomic<bool> changes_protection = false;

}  // namespace

void ReleaseCode::operator()(void* address) const {
  if (retires_address) return;
  const ProcessLock lock;
  auto* const code = static_cast<std::byte*>(address);
  region.holds(code) ? region.give_back(code, bytes) : Unmap{bytes}(address);
}

ExecutableCode make_executable(std::span<const std::byte> code, UnwindEntry /*unwind_entry*/) {
  try {
    if (!changes_protection) return in_region(code);
  } catch (const ExecutionRefused&) {
    if (!may_run_unsigned_memory()) throw;
    changes_protection = true;
  }
  return by_protection_change(code);
}

#else

void ReleaseCode::operator()(void* /*address*/) const {}

ExecutableCode make_executable(std::span<const std::byte> /*code*/, UnwindEntry /*unwind_entry*/) {
  throw ExecutionRefused("of Apple's systems, only macOS runs generated code");
}

#endif

}  // namespace spfft::os
