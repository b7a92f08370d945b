// The processor that we run on. This is the one place that asks which architecture that is.
#pragma once

#include "jit/target.hpp"

namespace spfft::jit {

struct Cpu {
  std::array<bool, 4> runs{};    // by Isa
  std::array<char, 48> model{};  // one word that tells models apart, ending in a zero
  Count level1_bytes = 0;
  Count level2_bytes = 0;
  bool separate_adders = false;  // additions have pipes of their own beside the FMA pipes
  int elf_machine = 0;

  [[nodiscard]] bool can_run(Isa isa) const { return runs[static_cast<std::size_t>(isa)]; }
};

// Asks the processor, which is slow under a hypervisor: keep the answer.
Cpu detect_cpu();

// Makes new code visible to instruction fetch on every core.
void flush_instruction_cache(void* code, std::size_t bytes);

// Tells the core that this thread is waiting in a loop.
void relax();

// The bits that hold rounding and denormal handling, so that a worker can compute as its caller would.
enum class FloatControl : std::uint64_t {};
FloatControl float_control();
void set_float_control(FloatControl control);

}  // namespace spfft::jit
