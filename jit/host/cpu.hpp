// The processor that we run on.
#pragma once

#include "jit/host/microarchitecture.hpp"
#include "jit/os/processor.hpp"
#include "jit/targets/targets.hpp"

namespace spfft::jit {

// The bytes of data that one core can keep at each level. These defaults stand where the system does not say.
struct Caches {
  Count level1 = Count{32} << 10;
  Count level2 = Count{512} << 10;
  Count level3 = Count{16} << 20;
};

// One word that tells models apart, ending in a zero.
using ModelName = std::array<char, 24>;

struct Cpu {
  std::array<bool, kIsas.size()> runs{};  // by Isa
  ModelName model{};                      // of its fastest cores
  std::array<ModelName, 3> other_cores{};
  Microarchitecture core{};
  Caches caches{};
  int elf_machine = 0;
  bool can_evict = false;

  [[nodiscard]] bool can_run(Isa isa) const { return runs[static_cast<std::size_t>(isa)]; }
  // Released wisdom has the name of whichever core asked.
  [[nodiscard]] bool was_named(std::string_view name) const;
};

// Asks the processor, which is slow under a hypervisor: keep the answer.
Cpu detect_cpu();
// The part of that for AArch64 that needs no such processor.
Cpu arm_cpu(std::span<const os::CoreKind> kinds);

// Takes memory out of every cache. Only for a CPU that can.
void evict(const void* memory, std::size_t bytes);

// Tells the core that this thread is waiting in a loop.
void relax();

// The bits that hold rounding and denormal handling, so that a worker can compute as its caller would.
enum class FloatControl : std::uint64_t {};
FloatControl float_control();
void set_float_control(FloatControl control);

// During its life this thread reads and writes denormal numbers as zero: many cores take far longer over them. It does
// nothing on a processor other than x86-64 and AArch64.
class DenormalsFlushed {
 public:
  DenormalsFlushed();
  ~DenormalsFlushed() {
    if (has_changed_) set_float_control(own_);
  }
  DenormalsFlushed(const DenormalsFlushed&) = delete;
  DenormalsFlushed& operator=(const DenormalsFlushed&) = delete;

 private:
  FloatControl own_;
  bool has_changed_;
};

// This thread has those bits during its life, and then its own again.
class FloatControlScope {
 public:
  explicit FloatControlScope(FloatControl control) { set_float_control(control); }
  ~FloatControlScope() { set_float_control(own_); }
  FloatControlScope(const FloatControlScope&) = delete;
  FloatControlScope& operator=(const FloatControlScope&) = delete;

 private:
  FloatControl own_ = float_control();
};

}  // namespace spfft::jit
