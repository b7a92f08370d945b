// For a system of which we know only that it keeps to POSIX.
#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>
#include <thread>

#include "jit/os/executable.hpp"
#include "jit/os/pages.hpp"
#include "jit/os/posix/worker.hpp"
#include "jit/os/processor.hpp"
#include "jit/os/threads.hpp"

namespace spfft::os {

void ReleaseCode::operator()(void* address) const {
  if (!retires_address) Unmap{bytes}(address);
}

ExecutableCode make_executable(std::span<const std::byte> code, UnwindEntry /*unwind_entry*/) {
  Mapping mapping = map_pages(code.size());
  auto* const start = static_cast<char*>(std::memcpy(mapping.get(), code.data(), code.size()));
  if (mprotect(start, code.size(), PROT_READ | PROT_EXEC) != 0)
    throw ExecutionRefused("mprotect: " + std::generic_category().message(errno));
#ifdef __aarch64__
  __builtin___clear_cache(start, start + code.size());
#endif
  return {{mapping.release(), {code.size()}}};
}

std::vector<CoreKind> kinds_of_core() { return {CoreKind{}}; }
bool enables_avx512_on_demand() { return false; }

bool has_fcma() { return false; }

Allowance cpu_allowance() { return {std::max(static_cast<int>(std::thread::hardware_concurrency()), 1)}; }
std::size_t stack_overhead_bytes() { return 0; }
void leave_creators_place() {}

}  // namespace spfft::os
