#include <doctest/doctest.h>

#include "jit/ir/schedule.hpp"
#include "jit/ir/verify.hpp"
#include "tests/jit/random_bodies.hpp"

using namespace testing;

namespace {

// Twice for a loop, whose second iteration needs the constants to be still in place.
int iterations_of(const Case& drawn) { return drawn.routine.loops.empty() ? 1 : 2; }

Memory expected_of(const Case& drawn) {
  Memory memory = drawn.memory;
  for (int left = iterations_of(drawn); left > 0; --left)
    memory = run_nodes(drawn.isa, drawn.routine.loop_body, memory);
  return memory;
}

}  // namespace

TEST_SUITE_BEGIN("jit");

TEST_CASE("allocation keeps every value, with as few as four registers") {
  for (const jit::Isa isa : kJitTargets) {
    for (const int registers : {4, 5, 8, 32}) {
      const FewRegisters target(isa, registers);
      int spilling = 0;
      for (unsigned seed = 0; seed < 100; ++seed) {
        CAPTURE(registers);
        CAPTURE(seed);
        const Case drawn = random_case(isa, seed);
        const jit::LoopBody& loop_body = drawn.routine.loop_body;
        const std::vector<jit::NodeId> order = jit::schedule(loop_body, target.traits());
        const jit::Allocation allocation = jit::allocate(drawn.routine, order, target);
        CHECK(allocation.frame.vector_registers <= registers);
        CHECK(run_instructions(isa, loop_body, allocation, iterations_of(drawn), drawn.memory) == expected_of(drawn));
        CHECK_NOTHROW(jit::verify_allocation(loop_body, order, allocation, target));
        spilling += allocation.frame.bytes > 0 ? 1 : 0;
      }
      if (registers <= 8) CHECK(spilling > 50);
    }
  }
}

TEST_CASE("too few registers for one instruction is an error") {
  const Case drawn = random_case(jit::Isa::Neon, 0);
  const FewRegisters target(drawn.isa, 1);
  CHECK_THROWS_AS(jit::allocate(drawn.routine, jit::schedule(drawn.routine.loop_body, target.traits()), target),
                  jit::BrokenInvariant);
}

TEST_CASE("on the targets of this CPU, machine code gives the interpreter's bits") {
  for (const jit::Isa isa : kJitTargets) {
    for (unsigned seed = 0; seed < 150 && jit::target_for(isa).runs_here(); ++seed) {
      CAPTURE(seed);
      const Case drawn = random_case(isa, seed);
      CHECK(run_machine_code(drawn, FewRegisters(isa, seed % 3 == 0 ? 5 : 32), iterations_of(drawn)) ==
            expected_of(drawn));
    }
  }
}

TEST_SUITE_END();
