#include "jit/host/cpu.hpp"

#include <algorithm>
#include <cfenv>
#include <cstdio>

#include "jit/os/toolchain.hpp"
#include "jit/os/x86_cpu.hpp"

#ifdef SPFFT_X86_64
#include <emmintrin.h>
#endif

namespace spfft::jit {
namespace {

Cpu unknown_cpu() {
  Cpu cpu{.model = {"unknown"}};
  for (const Isa isa : kIsas)
    cpu.runs[static_cast<std::size_t>(isa)] = isa == Isa::Portable || target_for(isa).runs_here();
  return cpu;
}

// Hypervisors and firmware report nonsense at times.
void note_cache(Caches& caches, Count level, Count bytes) {
  if (level == 1 && bytes >= 8 << 10 && bytes <= 1 << 20) caches.level1 = bytes;
  if (level == 2 && bytes >= 128 << 10 && bytes <= 1 << 28) caches.level2 = bytes;
  if (level == 3 && bytes >= 512 << 10) caches.level3 = bytes;
  caches.level3 = std::max(caches.level3, caches.level2);
}

Caches caches_of(const os::CoreKind& kind, Caches caches) {
  for (const int level : {1, 2, 3}) note_cache(caches, level, kind.cache_bytes[level - 1]);
  return caches;
}

ModelName model_name(const char* maker, unsigned number) {
  ModelName name{};
  std::snprintf(name.data(), name.size(), "%s-%08x", maker, number);
  return name;
}

}  // namespace

bool Cpu::was_named(std::string_view name) const {
  return std::any_of(other_cores.begin(), other_cores.end(),
                     [&](const ModelName& other) { return other[0] != '\0' && name == other.data(); });
}

Cpu arm_cpu(std::span<const os::CoreKind> kinds) {
  const auto name_of = [](const os::CoreKind& kind) {
    return kind.apple_family != 0 ? model_name("apple", kind.apple_family) : model_name("arm", kind.midr & 0xFF0FFFF0U);
  };
  const bool is_apples = kinds[0].apple_family != 0;
  Cpu cpu = unknown_cpu();
  cpu.model = name_of(kinds[0]);
  for (std::size_t at = 1; at < kinds.size() && at <= cpu.other_cores.size(); ++at)
    cpu.other_cores[at - 1] = name_of(kinds[at]);
  cpu.core = is_apples ? core_named("apple-m") : arm_core(kinds[0].midr);
  cpu.caches = caches_of(kinds[0], {.level1 = 64 << 10, .level2 = 1 << 20});
  cpu.elf_machine = 183;
  cpu.can_evict = kinds[0].midr != 0;  // only Linux tells us that, and is known to allow the instruction
  return cpu;
}

#if defined(SPFFT_X86_64)

namespace {

using os::cpuid;

// AMD's leaf and Intel's list the caches in one format. Nothing if the leaf lists none.
std::optional<Caches> caches_in_leaf(unsigned number) {
  constexpr unsigned kInstructions = 2;
  std::optional<Caches> caches;
  for (unsigned part = 0; part < 4; ++part) {
    const os::Leaf leaf = cpuid(number, part);
    const unsigned type = leaf.a & 0x1FU;
    if (type == 0) break;
    if (!caches) caches.emplace();
    const Count ways = (leaf.b >> 22U) + 1;
    const Count partitions = ((leaf.b >> 12U) & 0x3FFU) + 1;
    const Count line_bytes = (leaf.b & 0xFFFU) + 1;
    const Count sets = (leaf.c & 0xFFFFFFU) + 1;
    if (type != kInstructions) note_cache(*caches, (leaf.a >> 5U) & 7U, ways * partitions * line_bytes * sets);
  }
  return caches;
}

// The processor answers sooner than the system does, but a hybrid answers for whichever core asks.
Caches x86_caches(const os::X86Cpu& x86) {
  constexpr unsigned kAmdsLeaf = 0x8000001DU;
  const bool has_leaf = x86.is_amd ? cpuid(0x80000000U).a >= kAmdsLeaf : x86.last_leaf >= 4;
  const std::optional<Caches> own = has_leaf ? caches_in_leaf(x86.is_amd ? kAmdsLeaf : 4) : std::nullopt;
  return own && !x86.is_hybrid ? *own : caches_of(os::kinds_of_core()[0], own.value_or(Caches{}));
}

}  // namespace

Cpu detect_cpu() {
  const os::X86Cpu& x86 = os::x86_cpu();
  Cpu cpu = unknown_cpu();
  cpu.model = model_name(x86.is_amd ? "amd" : "x86", x86.signature);
  cpu.core = x86.is_amd ? amd_core(x86.signature) : intel_core(x86.signature);
  // A hypervisor may report an older model than the instructions that it passes through.
  const Microarchitecture first_with_fp16 = core_named("golden-cove");
  if (!x86.is_amd && x86.has_avx512_fp16 && cpu.core.year < first_with_fp16.year) cpu.core = first_with_fp16;
  cpu.caches = x86_caches(x86);
  cpu.elf_machine = 62;
  cpu.can_evict = x86.has_clflushopt;
  return cpu;
}

void evict(const void* memory, std::size_t bytes) {
  for (std::size_t at = 0; at < bytes; at += kCacheLineBytes) os::flush_line(static_cast<const char*>(memory) + at);
  _mm_mfence();
}

void relax() { _mm_pause(); }

constexpr std::uint64_t kFlushingBits = 0x8040;  // FTZ and DAZ

FloatControl float_control() { return FloatControl{_mm_getcsr()}; }
void set_float_control(FloatControl control) { _mm_setcsr(static_cast<unsigned>(control)); }

#elif defined(__aarch64__)

Cpu detect_cpu() { return arm_cpu(os::kinds_of_core()); }

void evict(const void* memory, std::size_t bytes) {
  for (std::size_t at = 0; at < bytes; at += kCacheLineBytes)
    __asm__ volatile("dc civac, %0" : : "r"(static_cast<const char*>(memory) + at) : "memory");
  __asm__ volatile("dsb ish" : : : "memory");
}

// A `yield` takes no time at all.
void relax() { __asm__ volatile("isb"); }

constexpr std::uint64_t kFlushingBits = 1U << 24U;  // FZ

FloatControl float_control() {
  std::uint64_t bits = 0;
  __asm__ volatile("mrs %0, fpcr" : "=r"(bits));
  return FloatControl{bits};
}

void set_float_control(FloatControl control) {
  __asm__ volatile("msr fpcr, %0" : : "r"(static_cast<std::uint64_t>(control)));
}

#else

Cpu detect_cpu() {
  Cpu cpu = unknown_cpu();
  cpu.caches = caches_of(os::kinds_of_core()[0], {});
  return cpu;
}
void evict(const void* /*memory*/, std::size_t /*bytes*/) {}
void relax() {}
constexpr std::uint64_t kFlushingBits = 0;
FloatControl float_control() { return FloatControl{static_cast<std::uint64_t>(std::fegetround())}; }
void set_float_control(FloatControl control) { std::fesetround(static_cast<int>(control)); }

#endif

DenormalsFlushed::DenormalsFlushed()
    : own_(float_control()), has_changed_((kFlushingBits & ~static_cast<std::uint64_t>(own_)) != 0) {
  if (has_changed_) set_float_control(FloatControl{static_cast<std::uint64_t>(own_) | kFlushingBits});
}

}  // namespace spfft::jit
