#include "jit/host/cpu.hpp"

#include <cfenv>
#include <cstdio>
#include <cstring>

#if defined(__x86_64__)
#include <cpuid.h>
#include <xmmintrin.h>
#elif defined(__aarch64__) && defined(__linux__)
#include <linux/membarrier.h>
#include <sys/auxv.h>
#include <sys/syscall.h>
#include <unistd.h>
#endif

namespace spfft::jit {
namespace {

Cpu portable_cpu() {
  Cpu cpu{.model = {"unknown"}, .level1_bytes = 32 << 10, .level2_bytes = 512 << 10};
  cpu.runs[static_cast<std::size_t>(Isa::Portable)] = true;
  return cpu;
}

}  // namespace

#if defined(__x86_64__)

namespace {

struct Leaf {
  unsigned a = 0;
  unsigned b = 0;
  unsigned c = 0;
  unsigned d = 0;
  explicit Leaf(unsigned number) { __get_cpuid_count(number, 0, &a, &b, &c, &d); }
};

}  // namespace

Cpu detect_cpu() {
  Cpu cpu = portable_cpu();
  cpu.elf_machine = 62;
  __builtin_cpu_init();  // these also check that the kernel saves the registers
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  cpu.runs[static_cast<std::size_t>(Isa::Avx2)] = avx2;
  cpu.runs[static_cast<std::size_t>(Isa::Avx512)] = avx2 && __builtin_cpu_supports("avx512f") &&
                                                    __builtin_cpu_supports("avx512vl") &&
                                                    __builtin_cpu_supports("avx512dq");
  const bool amd = __builtin_cpu_is("amd");
  cpu.separate_adders = amd;
  const unsigned signature = Leaf(1).a & ~0xFU;  // family and model, without the stepping
  std::snprintf(cpu.model.data(), cpu.model.size(), "%s-%08x", amd ? "amd" : "x86", signature);
  if (const Count kib = Leaf(0x80000006U).c >> 16U; kib >= 128) cpu.level2_bytes = kib << 10;
  if (const Count kib = amd ? Leaf(0x80000005U).c >> 24U : 0; kib >= 16) cpu.level1_bytes = kib << 10;
  return cpu;
}

void flush_instruction_cache(void* /*code*/, std::size_t /*bytes*/) {}

void relax() { _mm_pause(); }

FloatControl float_control() { return FloatControl{_mm_getcsr()}; }
void set_float_control(FloatControl control) { _mm_setcsr(static_cast<unsigned>(control)); }

#elif defined(__aarch64__)

Cpu detect_cpu() {
  Cpu cpu = portable_cpu();
  cpu.elf_machine = 183;
  cpu.level1_bytes = 64 << 10;
  cpu.level2_bytes = 1 << 20;
  cpu.runs[static_cast<std::size_t>(Isa::Neon)] = true;
  std::uint64_t midr = 0;
#if defined(__linux__)
  if ((getauxval(AT_HWCAP) & HWCAP_CPUID) != 0) __asm__("mrs %0, midr_el1" : "=r"(midr));
#endif
  std::snprintf(cpu.model.data(), cpu.model.size(), "arm-%08x", static_cast<unsigned>(midr & 0xFF0FFFF0U));
  return cpu;
}

void flush_instruction_cache(void* code, std::size_t bytes) {
  __builtin___clear_cache(static_cast<char*>(code), static_cast<char*>(code) + bytes);
  // That reaches every core's cache, but only this core's pipeline; the barrier flushes the others'.
#if defined(__linux__)
  if (syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE, 0) != 0 &&
      syscall(SYS_membarrier, MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE, 0) == 0) {
    syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE, 0);
  }
#endif
}

void relax() { __asm__ volatile("yield"); }

FloatControl float_control() {
  std::uint64_t bits = 0;
  __asm__ volatile("mrs %0, fpcr" : "=r"(bits));
  return FloatControl{bits};
}

void set_float_control(FloatControl control) {
  __asm__ volatile("msr fpcr, %0" : : "r"(static_cast<std::uint64_t>(control)));
}

#else

Cpu detect_cpu() { return portable_cpu(); }
void flush_instruction_cache(void* /*code*/, std::size_t /*bytes*/) {}
void relax() {}
FloatControl float_control() { return FloatControl{static_cast<std::uint64_t>(std::fegetround())}; }
void set_float_control(FloatControl control) { std::fesetround(static_cast<int>(control)); }

#endif

}  // namespace spfft::jit
