#include "jit/ir/schedule.hpp"

#include <doctest/doctest.h>

#include "tests/jit/random_bodies.hpp"

using namespace testing;

TEST_SUITE_BEGIN("jit");

TEST_CASE("a schedule computes what the loop body does in the order of its making, in place too") {
  for (const jit::Isa isa : kJitTargets) {
    for (unsigned seed = 0; seed < 200; ++seed) {
      CAPTURE(seed);
      const Case drawn = random_case(isa, seed);
      const jit::LoopBody& loop_body = drawn.routine.loop_body;
      const std::vector<jit::NodeId> order = jit::schedule(loop_body, jit::Engine{isa}.traits());
      CHECK(run_nodes(isa, loop_body, order, drawn.memory) == run_nodes(isa, loop_body, drawn.memory));
    }
  }
}

TEST_CASE("the scheduler drops dead nodes, loads late, and stores only after every earlier load") {
  using enum jit::Register;
  jit::Builder builder(jit::target_for(jit::Isa::Avx2), jit::Precision::Single);
  const jit::Value late = builder.load({Source, jit::kNoIndex, 32}, 8);
  const jit::Value early = builder.load({Source}, 8);
  builder.mul(late, late);
  const jit::Value twice = builder.add(early, early);
  builder.store({Target, jit::kNoIndex, 32}, twice, 8);
  builder.store({Target}, late, 8);
  CHECK(jit::schedule(std::move(builder).finish(), jit::Engine{jit::Isa::Avx2}.traits()) ==
        std::vector<jit::NodeId>{early.node, twice.node, late.node, twice.node + 1, twice.node + 2});
}

TEST_SUITE_END();
