// Seeded loop bodies for the generator's parts, and a target that is short of registers.
#pragma once

#include <random>

#include "jit/ir/builder.hpp"
#include "tests/jit/interpreter.hpp"

namespace testing {

constexpr std::array kJitTargets{jit::Isa::Avx512, jit::Isa::Avx2, jit::Isa::NeonFcma, jit::Isa::Neon};
static_assert(kJitTargets.size() + 1 == jit::kIsas.size(), "a new target needs its shuffles in interpreter.cpp");

struct Case {
  jit::Isa isa;
  jit::Routine routine;
  Memory memory;
};

// Loads, then a tangle of arithmetic and shuffles, then stores: in place or not, in a loop or not.
Case random_case(jit::Isa isa, unsigned seed);

// On this CPU. The outermost loop runs so many times.
Memory run_machine_code(const Case& drawn, const jit::Target& target, jit::Count iterations);

// Each of `lanes` takes any lane of one operand or two, or does not matter.
jit::Pattern random_pattern(std::mt19937& random, int lanes, int operands);

class FewRegisters final : public jit::Target {
 public:
  FewRegisters(jit::Isa isa, int registers) : real_(jit::target_for(isa)), registers_(registers) {}

  [[nodiscard]] std::string_view name() const override { return real_.name(); }
  [[nodiscard]] bool runs_here() const override { return real_.runs_here(); }
  [[nodiscard]] jit::Traits traits() const override {
    jit::Traits traits = real_.traits();
    traits.registers = std::min(traits.registers, registers_);
    traits.pipes.gains_by_overlap = true;  // so that every target's emitter meets pipelined loops
    return traits;
  }
  [[nodiscard]] std::optional<jit::ShuffleChoice> select_shuffle(const jit::Pattern& pattern,
                                                                 int bytes) const override {
    return real_.select_shuffle(pattern, bytes);
  }
  [[nodiscard]] std::span<const jit::Kit* const> kits(jit::Precision precision) const override {
    return real_.kits(precision);
  }
  [[nodiscard]] std::string_view shuffle_name(jit::ShuffleCode code) const override { return real_.shuffle_name(code); }
  [[nodiscard]] jit::Constraints constraints(const jit::Action& action) const override {
    return real_.constraints(action);
  }
  [[nodiscard]] std::unique_ptr<jit::Emitter> emitter(jit::Precision precision, jit::Listing listing) const override {
    return real_.emitter(precision, listing);
  }

 private:
  const jit::Target& real_;
  int registers_;
};

}  // namespace testing
