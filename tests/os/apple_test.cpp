// The whole library with Apple's way to executable memory, on a fake of macOS's calls that is as strict as macOS.
#include <TargetConditionals.h>
#include <sys/mman.h>

#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/runtime/compiled.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/children.hpp"
#include "tests/support/process.hpp"

using namespace testing;

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" void* __real_mmap(void*, std::size_t, int, int, int, off_t);
extern "C" int __real_mprotect(void*, std::size_t, int);
extern "C" int __real_fcntl(int, int, long);
extern "C" ssize_t __real_write(int, const void*, std::size_t);

namespace {

struct Mac {
  bool has_switch = true;
  bool allows_jit = true;
  bool allows_unsigned_memory = false;
  bool is_pipe_quiet = false;
  std::string entitlements = "<key>com.apple.security.cs.allow-jit</key>";
  std::byte* region = nullptr;
  std::size_t region_bytes = 0;
  bool is_writing = false;
  int writes = 0;
  std::vector<void*> invalidated{};
} mac;

[[noreturn]] void kill_process() { _exit(9); }

}  // namespace

extern "C" void* __wrap_mmap(void* address, std::size_t bytes, int protection, int flags, int file, off_t offset) {
  if ((flags & MAP_JIT) == 0 && (protection & PROT_EXEC) != 0) kill_process();
  if ((flags & MAP_JIT) == 0) return __real_mmap(address, bytes, protection, flags, file, offset);
  errno = EINVAL;
  if (!mac.allows_jit || mac.region != nullptr) return MAP_FAILED;
  mac.region_bytes = bytes;
  return mac.region = static_cast<std::byte*>(__real_mmap(nullptr, bytes, mac.has_switch ? PROT_NONE : protection,
                                                          MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
}

extern "C" int __wrap_mprotect(void* address, std::size_t bytes, int protection) {
  if ((protection & PROT_EXEC) != 0 && !mac.allows_unsigned_memory) kill_process();
  return __real_mprotect(address, bytes, protection);
}

extern "C" int __wrap_fcntl(int descriptor, int command, long argument) {
  if (command == F_SETNOSIGPIPE) mac.is_pipe_quiet = static_cast<int>(argument) != 0;
  if (command == F_SETNOSIGPIPE || command == F_GETNOSIGPIPE)
    return command == F_GETNOSIGPIPE && mac.is_pipe_quiet ? 1 : 0;
  return __real_fcntl(descriptor, command, argument);
}

// As if another thread took the signal.
extern "C" ssize_t __wrap_write(int descriptor, const void* text, std::size_t bytes) {
  const ssize_t written = __real_write(descriptor, text, bytes);
  if (written < 0 && errno == EPIPE && !mac.is_pipe_quiet) kill_process();
  return written;
}

int pthread_jit_write_protect_supported_np() { return mac.has_switch ? 1 : 0; }

// The tests use little of the region, and an emulator is slow to protect all of it.
void pthread_jit_write_protect_np(int enabled) {
  if (!mac.has_switch || contains(mac.entitlements, "jit-write-allowlist")) kill_process();
  mac.is_writing = enabled == 0;
  mac.writes += mac.is_writing ? 1 : 0;
  __real_mprotect(mac.region, 4 << 20, PROT_READ | (mac.is_writing ? PROT_WRITE : PROT_EXEC));
}

void sys_icache_invalidate(void* start, std::size_t bytes) {
  mac.invalidated.push_back(start);
  __builtin___clear_cache(static_cast<char*>(start), static_cast<char*>(start) + bytes);
}

// A header and three commands. __LINKEDIT lies 1024 bytes into memory but 512 into the file, and the signature 64 into
// it.
void* _NSGetMachExecuteHeader() {
  static std::array<char, 2048> image;
  const auto put = [](int at, auto value) { std::memcpy(&image[at], &value, sizeof value); };
  put(16, 3);
  for (const auto& [at, name, address] : {std::tuple{32, "__TEXT", 0}, {104, "__LINKEDIT", 1024}}) {
    put(at, std::array{0x19, 72});
    std::memcpy(&image[at + 8], name, std::strlen(name));
    put(at + 24, std::array<std::int64_t, 3>{(std::int64_t{1} << 32) + address, 1024, address / 2});
  }
  put(176, std::array{0x1D, 16, 512 + 64, static_cast<int>(mac.entitlements.size())});
  mac.entitlements.copy(&image[1024 + 64], mac.entitlements.size());
  return image.data();
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace {

bool plans_and_says(const std::string& words) {
  const Oracle oracle(line(268, 0));
  const PlanPointer plan = oracle.plan("");
  return oracle.is_right(plan.get()) && contains(spfft_describe(plan.get()), words);
}

bool has_no_target() { return targets().size() == 1; }

}  // namespace

TEST_CASE("on Apple silicon, all code is written under the switch, into one region" * doctest::skip(has_no_target())) {
  CHECK(holds_in_child([] {
    return plans_and_says("isa=" + targets()[0]) && !mac.is_writing && mac.writes > 10 &&
           std::ssize(mac.invalidated) == mac.writes;
  }));
}

TEST_CASE("an Intel Mac has no switch" * doctest::skip(has_no_target())) {
  CHECK(holds_in_child([] {
    mac.has_switch = false;
    return plans_and_says("isa=" + targets()[0]) && mac.region != nullptr;
  }));
}

TEST_CASE("a hardened program gets the portable engine, and is not killed" * doctest::skip(has_no_target())) {
  CHECK(holds_in_child([] {
    mac.allows_jit = false;
    return plans_and_says("isa=portable") && plans_and_says("needs com.apple.security.cs.allow-jit");
  }));
  CHECK(holds_in_child([] {
    mac.entitlements += "<key>com.apple.security.cs.jit-write-allowlist</key>";
    return plans_and_says("isa=portable") && plans_and_says("jit-write-allowlist");
  }));
}

TEST_CASE("a hardened program that may run unsigned memory gets generated code" * doctest::skip(has_no_target())) {
  const auto plans_with = [](const std::string& value, const std::string& words) {
    return holds_in_child([&] {
      mac.allows_jit = false;
      mac.allows_unsigned_memory = value == "<true/>";
      mac.entitlements =
          "<key>com.apple.security.cs.allow-unsigned-executable-memory</key>\n\t" + value + "<key>other</key><true/>";
      return plans_and_says(words);
    });
  };
  CHECK(plans_with("<true/>", "code through mprotect"));
  CHECK(plans_with("<false/>", "isa=portable"));
}

TEST_CASE("a log to a closed pipe raises no signal in the process, and leaves the pipe as it was") {
  CHECK(holds_in_child([] {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0 || dup2(ends[1], STDERR_FILENO) < 0 || close(ends[0]) != 0) return false;
    spfft_set_log(SPFFT_LOG_INFO, nullptr, nullptr);
    return create(line(8, SPFFT_ESTIMATE)) && !mac.is_pipe_quiet;
  }));
}

TEST_CASE("room is used again, and never while its code lives") {
  CHECK(holds_in_child([] {
    const auto place = [](std::size_t bytes) { return spfft::os::make_executable(std::vector<std::byte>(bytes), {}); };
    const auto at = [](const spfft::os::ExecutableCode& code) {
      return static_cast<std::byte*>(code.mapping.get()) - mac.region;
    };
    auto first = place(5000);
    const auto second = place(1);
    const bool follows = at(first) == 0 && at(second) == 8192;
    first.mapping.reset();
    return follows && at(place(8193)) == 12288 && at(place(8192)) == 0;
  }));
}

#ifdef __aarch64__
// Calls a Function with a pattern in x18, and returns the bits that changed.
extern "C" std::uint64_t changed_x18(const void*, void*, const void*, void*, const void*, const void*,
                                     spfft::jit::Function);
asm(R"(.text
changed_x18:
  stp x29, x30, [sp, -16]!
  mov x18, 1234
  blr x6
  sub x0, x18, 1234
  ldp x29, x30, [sp], 16
  ret)");

TEST_CASE("generated code leaves x18 to Apple") {
  for (const char* text : {"64", "4096", "1009,real", "60x134,double", "512dct4", "300*48,backward"}) {
    CHECK(holds_in_child([&] {
      const spfft::Problem problem = spfft::parse_problem(text);
      const auto compiled =
          spfft::compile({problem, {.isa = spfft::isa_named("neon"), .effort = spfft::Effort::Estimate}}, {});
      const spfft::AlignedBuffer in(1 << 18), out(1 << 18), workspace(compiled->workspace.bytes(1));
      const spfft::jit::Scratch scratch = compiled->workspace.scratch({in.data(), out.data()}, workspace.data());
      return changed_x18(in.data(), out.data(), nullptr, nullptr, compiled->tables.data(), &scratch,
                         compiled->whole.function) == 0;
    }));
  }
}

// Not even for a moment: the system may change it at any time.
TEST_CASE("NEON code never names x18") {
  CHECK(holds_in_child([] {
    const CapturedLog log(SPFFT_LOG_TRACE);
    for (const std::size_t n : {64, 1009, 4096, 100000}) create({.axes = {{n, 0, 0}}, .flags = SPFFT_ESTIMATE});
    return contains(log.text, "x7") && !contains(log.text, " x18") && !contains(log.text, "[x18") &&
           !contains(log.text, " w18");
  }));
}
#endif
