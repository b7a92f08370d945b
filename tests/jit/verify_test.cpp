// A verifier is only worth what it refuses, so these tests break each stage's output.
#include "jit/ir/verify.hpp"

#include <doctest/doctest.h>

#include "jit/ir/print.hpp"
#include "jit/ir/schedule.hpp"
#include "jit/ops/generate.hpp"
#include "jit/stitch/snippet.hpp"
#include "tests/jit/random_bodies.hpp"

using namespace testing;

namespace {

// Loads two vectors, and stores a multiple of their sum over the first.
jit::Routine small_routine() {
  jit::Builder builder(jit::target_for(jit::Isa::Neon), jit::Precision::Single);
  const jit::Value a = builder.load({jit::Register::Source}, 4);
  const jit::Value b = builder.load({jit::Register::Source, 0, 16}, 2);
  const jit::Value sum =
      builder.shuffle(builder.add(a, b), {}, jit::make_pattern(4, [](int lane) { return lane ^ 1; }));
  builder.store({jit::Register::Target}, builder.mul(sum, builder.multiplier(0.5, 0.5)), 4);
  jit::ByteLoop loop;
  loop.step[jit::Register::Source] = 32;
  return {std::move(builder).finish(), {loop}};
}

template <class Verify>
std::string complaint_of(Verify verify) {
  try {
    verify();
  } catch (const jit::BrokenInvariant& broken) {
    return broken.what();
  }
  return "";
}

}  // namespace

TEST_SUITE_BEGIN("jit");

TEST_CASE("the IR prints as it is scheduled") {
  const jit::Routine routine = small_routine();
  const jit::Target& target = jit::target_for(jit::Isa::Neon);
  CHECK(jit::routine_lines(routine, jit::schedule(routine.loop_body, target.traits()), target) ==
        std::vector<std::string>{"loop counter times: source+32", "%0 = load.16 [source+0]",
                                 "%1 = load.16 [source+index0+16] 8 bytes", "%2 = add.16 %0, %1",
                                 "%3 = shuffle.16 rev64 %2, %2",
                                 "%4 = load.16 [constants+0] 3f000000 00000000 00000000 00000000",
                                 "%5 = mul.16 %3, %4[0]", "store.16 %5 [target+0]"});
}

TEST_CASE("a malformed loop body is refused by name, and this build verifies every snippet") {
  using Damage = void (*)(std::vector<jit::Node>&);
  const std::vector<std::pair<Damage, const char*>> damages{
      {[](auto& nodes) { nodes[2].in[1] = 5; }, "`%2 = add.16 %0, %5`: an operand is not an earlier result"},
      {[](auto& nodes) { nodes[2].in[1] = jit::kNoNode; }, "wrong number of operands"},
      {[](auto& nodes) { nodes[2].vector_bytes = 32; }, "no such vector"},
      {[](auto& nodes) { nodes[2].lane = 1; }, "cannot take that lane"},
      {[](auto& nodes) { nodes[1].memory_bytes = 12; }, "needs a mask"},
      {[](auto& nodes) { nodes[4].address.offset = 16; }, "outside the pool"},
      {[](auto& nodes) { nodes[6].address.base = jit::Register::Factors; }, "writes to a table"}};
  for (const auto& [damage, expected] : damages) {
    jit::Routine routine = small_routine();
    damage(routine.loop_body.nodes);
    const std::string complaint =
        complaint_of([&] { jit::assemble(routine, jit::target_for(jit::Isa::Neon), jit::Listing::Off); });
    CHECK_MESSAGE(complaint.find(expected) != std::string::npos, complaint);
  }
}

TEST_CASE("every change to a schedule or an allocation that changes the result is refused") {
  std::mt19937 random(3);
  std::array<int, 2> harmful{};
  for (unsigned seed = 0; seed < 900; ++seed) {
    CAPTURE(seed);
    const Case drawn = random_case(kJitTargets[seed % 3], seed);
    const FewRegisters target(drawn.isa, 6 + static_cast<int>(seed % 5) * 6);
    const jit::LoopBody& loop_body = drawn.routine.loop_body;
    const std::vector<jit::NodeId> order = jit::schedule(loop_body, target.traits());

    std::vector<jit::NodeId> moved = order;
    const auto from = moved.begin() + static_cast<int>(random() % moved.size());
    std::rotate(from, from + 1, from + 1 + static_cast<int>(random() % (moved.end() - from)));
    if (run_nodes(drawn.isa, loop_body, moved, drawn.memory) != run_nodes(drawn.isa, loop_body, drawn.memory)) {
      ++harmful[0];
      CHECK_THROWS_AS(jit::verify_schedule(loop_body, moved, target), jit::BrokenInvariant);
    }

    const jit::Allocation allocation = jit::allocate(drawn.routine, order, target);
    jit::Allocation changed = allocation;
    const auto victim = changed.body.begin() + static_cast<int>(random() % changed.body.size());
    jit::VectorRegister& reg = victim->has_result() && random() % 2 == 0 ? victim->result : victim->in[0];
    if (reg >= 0 && random() % 4 != 0) {
      reg = static_cast<jit::VectorRegister>(random() % allocation.frame.vector_registers);
    } else {
      changed.body.erase(victim);
    }
    const int iterations = drawn.routine.loops.empty() ? 1 : 2;
    if (run_instructions(drawn.isa, loop_body, changed, iterations, drawn.memory) !=
        run_instructions(drawn.isa, loop_body, allocation, iterations, drawn.memory)) {
      ++harmful[1];
      CHECK_THROWS_AS(jit::verify_allocation(loop_body, order, changed, target), jit::BrokenInvariant);
    }
  }
  CHECK(harmful[0] > 300);
  CHECK(harmful[1] > 300);
}

TEST_SUITE_END();
