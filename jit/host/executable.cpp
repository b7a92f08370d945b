#include "jit/host/executable.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <string>
#include <system_error>

#include "jit/host/cpu.hpp"

namespace spfft::jit {
namespace {

using Code = std::span<const std::byte>;

// Each route returns nothing, with the cause in errno, where the host refuses it.
Mapping try_map(std::size_t bytes, int protection, int flags, int file) {
  void* const address = mmap(nullptr, bytes, protection, MAP_PRIVATE | flags, file, 0);
  if (address == MAP_FAILED && (errno == ENOMEM || errno == EAGAIN)) throw std::bad_alloc();
  return {address == MAP_FAILED ? nullptr : address, {bytes}};
}

Mapping by_protection_change(Code code) {
  Mapping mapping = map_pages(code.size());
  std::memcpy(mapping.get(), code.data(), code.size());
  if (mprotect(mapping.get(), code.size(), PROT_READ | PROT_EXEC) == 0) return mapping;
  if (errno == ENOMEM) throw std::bad_alloc();
  return {};
}

struct MappingRoute {
  std::string_view name;
  Mapping (*make)(Code);
};

#if defined(__APPLE__) && defined(__aarch64__)

// Untested. The hardened runtime wants MAP_JIT, under which each thread sees the pages as either
// writable or executable.
Mapping by_map_jit(Code code) {
  Mapping mapping = try_map(code.size(), PROT_READ | PROT_WRITE | PROT_EXEC, MAP_ANONYMOUS | MAP_JIT, -1);
  if (!mapping) return mapping;
  pthread_jit_write_protect_np(0);
  std::memcpy(mapping.get(), code.data(), code.size());
  pthread_jit_write_protect_np(1);
  return mapping;
}

constexpr std::array kRoutes{MappingRoute{"MAP_JIT", by_map_jit}, MappingRoute{"mprotect", by_protection_change}};

#elif defined(__linux__)

struct OpenFile {
  int descriptor;
  explicit OpenFile(int opened) : descriptor(opened) {}
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() {
    const int cause = errno;
    if (descriptor >= 0) close(descriptor);
    errno = cause;
  }
};

Mapping through_file(const OpenFile& file, Code code) {
  if (file.descriptor < 0) return {};
  // Writing past the host's limit on file size would raise SIGXFSZ.
  if (rlimit limit{}; getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < code.size()) {
    errno = EFBIG;
    return {};
  }
  for (Code rest = code; !rest.empty();) {
    const ssize_t written = write(file.descriptor, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) return {};
    if (written > 0) rest = rest.subspan(static_cast<std::size_t>(written));
  }
  return try_map(code.size(), PROT_READ | PROT_EXEC, 0, file.descriptor);
}

Mapping by_memory_file(Code code) { return through_file(OpenFile(memfd_create("spfft-jit", MFD_CLOEXEC)), code); }

// The file never has a name, and lives in memory.
Mapping by_unnamed_file(Code code) {
  return through_file(OpenFile(open("/dev/shm", O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, S_IRWXU)), code);
}

constexpr std::array kRoutes{MappingRoute{"mprotect", by_protection_change}, MappingRoute{"memfd", by_memory_file},
                             MappingRoute{"shm", by_unnamed_file}};

#else

constexpr std::array kRoutes{MappingRoute{"mprotect", by_protection_change}};

#endif

}  // namespace

void Unmap::operator()(void* address) const {
  const int cause = errno;
  munmap(address, bytes);
  errno = cause;
}

Mapping map_pages(std::size_t bytes) {
  Mapping mapping = try_map(bytes, PROT_READ | PROT_WRITE, MAP_ANONYMOUS, -1);
  if (!mapping) throw std::bad_alloc();
  return mapping;
}

ExecutableCode make_executable(std::span<const std::byte> code) {
  std::string refusals;
  for (const MappingRoute& route : kRoutes) {
    if (Mapping mapping = route.make(code)) {
      flush_instruction_cache(mapping.get(), code.size());
      return {std::move(mapping), route.name};
    }
    const std::string cause = std::generic_category().message(errno);
    refusals.append(refusals.empty() ? "" : ", ").append(route.name).append(": ").append(cause);
  }
  throw ExecutionRefused("the host refuses executable memory (" + refusals + ")");
}

}  // namespace spfft::jit
