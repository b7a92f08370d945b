#include "jit/ir/pipeline.hpp"

#include <doctest/doctest.h>

#include "jit/ir/schedule.hpp"
#include "jit/stitch/snippet.hpp"
#include "tests/jit/random_bodies.hpp"

using namespace testing;

namespace {

constexpr jit::Count kInnerCount = jit::kManyIterations;

struct Looped {
  Case drawn;
  Memory expected;
};

// Each iteration has memory of its own, which is that of another case. Whatever follows the last must stay as it is.
Looped looped(jit::Isa isa, unsigned seed, jit::Count count, bool is_nested) {
  const Case single = random_case(isa, seed);
  Looped result{{isa, single.routine, {{}, {}, single.memory.target}}, {{}, {}, single.memory.target}};
  const auto append = [](Memory& whole, const Memory& part) {
    whole.data.insert(whole.data.end(), part.data.begin(), part.data.end());
    whole.factors.insert(whole.factors.end(), part.factors.begin(), part.factors.end());
  };
  const jit::Count iterations = count * (is_nested ? kInnerCount : 1);
  for (unsigned at = 0; at <= iterations; ++at) {
    const Memory own = random_case(isa, seed + 8 * at).memory;
    append(result.drawn.memory, own);
    append(result.expected, at < iterations ? run_nodes(isa, single.routine.loop_body, own) : own);
  }
  const auto loop = [&](jit::Count trips, jit::Count stride) {
    jit::ByteLoop bytes{trips};
    bytes.step[jit::Register::Source] = bytes.step[jit::Register::Target] = stride * std::ssize(single.memory.data);
    bytes.step[jit::Register::Factors] = stride * std::ssize(single.memory.factors);
    return bytes;
  };
  result.drawn.routine.loops = {loop(jit::kManyIterations, is_nested ? kInnerCount : 1)};
  if (is_nested) result.drawn.routine.loops.push_back(loop(kInnerCount, 1));
  return result;
}

bool is_pipelined(const jit::Routine& routine, const jit::Target& target) {
  const std::vector<jit::NodeId> order = jit::depth_first_order(routine.loop_body);
  return jit::pipelined(routine.loop_body, order, routine.loops.back(), target.traits()).has_value();
}

}  // namespace

TEST_SUITE_BEGIN("jit");

// Where this CPU cannot run the target, the verifier still follows each value through the three bodies.
TEST_CASE("a pipelined loop gives the bits of its iterations one by one, however few they are") {
  for (const jit::Isa isa : kJitTargets) {
    int pipelined = 0;
    for (unsigned seed = 0; seed < 200; ++seed) {
      CAPTURE(seed);
      const FewRegisters target(isa, seed % 5 == 0 ? 12 : 32);
      const jit::Count count = 1 + seed / 8 % 3;
      const auto [drawn, expected] = looped(isa, seed, count, seed % 7 < 2);
      if (!is_pipelined(drawn.routine, target)) continue;
      ++pipelined;
      CHECK_NOTHROW(jit::assemble(drawn.routine, target, jit::Listing::WithIr));
      if (target.runs_here()) CHECK(run_machine_code(drawn, target, count) == expected);
    }
    CHECK(pipelined > 30);
  }
}

TEST_CASE("a short loop is left as it is") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    jit::Routine routine = random_case(jit::Isa::Avx512, seed).routine;
    routine.loops = {{.count = jit::kManyIterations - 1}};
    CHECK_FALSE(is_pipelined(routine, jit::target_for(jit::Isa::Avx512)));
  }
}

TEST_SUITE_END();
