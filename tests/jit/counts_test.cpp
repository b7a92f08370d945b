// What the generator emits for the passes that most plans spend their time in.
#include "jit/ops/counts.hpp"

#include <doctest/doctest.h>

#include "jit/ir/allocate.hpp"
#include "jit/ir/schedule.hpp"
#include "jit/ops/generate.hpp"
#include "jit/targets/targets.hpp"

namespace {

using namespace spfft::jit;

Pass pass_in_blocks(Isa isa, int radix, Operations operations) {
  const int bytes = target_for(isa).traits().vector_bytes;
  const Addressing blocks{.point = 1024, .lane = 1, .imaginary = bytes / 4, .packing = Packing::Blocked};
  Pass pass{.radix = radix,
            .vector_bytes = bytes,
            .lanes = bytes / 4,
            .lane_position = 1,
            .source = blocks,
            .target = blocks,
            .operations = std::move(operations)};
  pass.loops.push({8, bytes / 2, bytes / 2, bytes / 4});
  return pass;
}

Pass twiddled(Isa isa, int radix) {
  return pass_in_blocks(isa, radix, {Twiddle{{.sequence = RootPowers{4096}, .entries = radix - 1}}, Butterfly{}});
}

// Interleaved columns to blocked rows.
Pass first_pass(Isa isa, int radix) {
  Pass pass = pass_in_blocks(isa, radix, {Butterfly{}});
  pass.form = Form::Interleaved;
  pass.lanes = pass.capacity();
  pass.lane_order = LaneOrder::Unzipped;
  pass.source = {.point = 1024, .lane = 2};
  pass.target.point = 1;
  pass.target.lane = 0;
  pass.target.indexing = Indexing::EachLane;
  return pass;
}

struct Emitted {
  int arithmetic = 0;
  int shuffles = 0;
  int spills = 0;
};

Emitted emitted(Isa isa, const Pass& pass) {
  const Target& target = target_for(isa);
  const Routine routine = generate(pass, target);
  Emitted counts;
  for (const Instruction& each : allocate(routine, schedule(routine.loop_body, target.traits()), target).body) {
    counts.arithmetic += each.op >= Op::Add && each.op <= Op::FromInteger ? 1 : 0;
    counts.shuffles += each.op == Op::Shuffle ? 1 : 0;
    counts.spills += each.op == Op::Store && each.address.base == Register::Stack ? 1 : 0;
  }
  return counts;
}

}  // namespace

TEST_SUITE_BEGIN("jit");

TEST_CASE("the main passes keep their counts of operations and spills") {
  struct Bound {
    int radix;
    int arithmetic;
    std::array<int, 3> spills;  // on AVX-512, AVX2 and NEON
  };
  for (const Isa isa : {Isa::Avx512, Isa::Avx2, Isa::Neon}) {
    const auto check = [&](const Pass& pass, const Bound& bound, int shuffles) {
      CAPTURE(isa_name(isa));
      CAPTURE(pass.radix);
      const Emitted counts = emitted(isa, pass);
      CHECK(counts.arithmetic <= bound.arithmetic);
      CHECK(counts.shuffles <= shuffles);
      CHECK(counts.spills <= bound.spills[isa == Isa::Avx512 ? 0 : isa == Isa::Avx2 ? 1 : 2]);
    };
    for (const Bound& bound :
         {Bound{3, 20, {}}, {4, 28, {}}, {5, 48, {}}, {7, 84, {0, 4, 0}}, {8, 80, {0, 2, 0}}, {16, 204, {2, 20, 3}}})
      check(twiddled(isa, bound.radix), bound, 0);
    check(pass_in_blocks(isa, 16, {StagesInTime{{.sequence = RootPowers{4096}, .entries = 8}}}),
          {16, isa == Isa::Neon ? 208 : 200, {8, 30, 10}}, 0);
    check(first_pass(isa, 16), {16, 72, {0, 4, 0}}, isa == Isa::Avx512 ? 73 : isa == Isa::Avx2 ? 57 : 41);
  }
}

TEST_CASE("complex instructions leave interleaved arithmetic no shuffles, and tangents save a product each") {
  for (const auto& [radix, plain, with_tangents] : {std::array{8, 40, 39}, {16, 102, 99}, {32, 248, 242}}) {
    Pass pass = twiddled(Isa::NeonFcma, radix);
    pass.form = Form::Interleaved;
    pass.factor_form = FactorForm::Paired;
    pass.lanes = pass.capacity();
    pass.source = pass.target = {.point = 1024, .lane = 2};
    CHECK(emitted(Isa::NeonFcma, pass).shuffles == 0);
    CHECK(emitted(Isa::NeonFcma, pass).arithmetic == plain);
    pass.operations[0] = TangentTwiddle{
        {.sequence = RootPowers{4096}, .entries = radix - 1, .tangents = TangentTwiddle::tangents_of(radix)}};
    CHECK(emitted(Isa::NeonFcma, pass).arithmetic == with_tangents);
  }
}

TEST_CASE("the cost model's counts of the parts add up to what is emitted for the whole") {
  for (const Isa isa : {Isa::Avx512, Isa::Avx2, Isa::NeonFcma, Isa::Neon}) {
    const Target& target = target_for(isa);
    for (const Pass& pass : {twiddled(isa, 7), twiddled(isa, 32), twiddled(isa, 45), first_pass(isa, 16),
                             pass_in_blocks(isa, 4, {Butterfly{}, Cropping{3}, Magnitude{}})}) {
      CAPTURE(isa_name(isa));
      CAPTURE(pass.radix);
      const Counts own = count_operations(pass, target);
      const Emitted whole = emitted(isa, pass);
      CHECK(own.adds + own.products + own.divisions == whole.arithmetic);
      CHECK(own.shuffles + count_accesses(pass, End::Input, target).shuffles +
                count_accesses(pass, End::Output, target).shuffles ==
            whole.shuffles);
    }
  }
}

TEST_SUITE_END();
