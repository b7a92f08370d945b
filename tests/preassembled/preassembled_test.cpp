#include "jit/exact/roots.hpp"
#include "jit/os/toolchain.hpp"
#include "jit/preassembled/kit.hpp"
#include "src/planner/quick.hpp"
#include "src/problem/error.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "tests/support/checks.hpp"

using namespace testing;

namespace {

void check_forced(const Shape& shape, const Framed& framed = {}) {
  const Oracle oracle(shape, framed);
  const bool in_place = (shape.flags & SPFFT_IN_PLACE) != 0;
  int turn = static_cast<int>(shape.axes.back().n);
  for (const std::string& isa : targets()) {
    const PlanPointer plan = oracle.plan(isa, "preassembled");
    REQUIRE_MESSAGE(plan, std::string(spfft_last_error()));
    const Where where = in_place ? Where::InPlace : Where::OutOfPlace;
    check_result(oracle, plan, where, {.flush_with_end = true});
    check_result(oracle, plan, where, {.offset = 8});
    if (shape.axes.size() + shape.batch.size() == 1) check_result(oracle, plan, Where::InPlace);
    is_emulated() ? check_one_input(oracle, plan, where, ++turn) : check_every_input(oracle, plan, where);
  }
}

void check_path(const Shape& shape, const std::string& path) {
  const Oracle oracle(shape);
  const PlanPointer plan = oracle.plan(targets().front(), "preassembled " + path);
  REQUIRE_MESSAGE(plan, std::string(spfft_last_error()));
  check_result(oracle, plan, Where::OutOfPlace, {.flush_with_end = true});
}

std::size_t cache_misses() {
  spfft_cache_statistics counts{.size = sizeof counts};
  spfft_cache_read(&counts);
  return counts.misses;
}

}  // namespace

TEST_SUITE_BEGIN("preassembled");

TEST_CASE("each radix, in each place of a chain and in each kit") {
  const spfft::Isa isa = spfft::runnable_isa(targets().front(), spfft::host_cpu());
  for (const unsigned flags : {0U, SPFFT_DOUBLE | SPFFT_BACKWARD}) {
    for (const spfft::jit::Kit* kit :
         spfft::jit::kits_for(isa, flags == 0 ? spfft::Precision::Single : spfft::Precision::Double)) {
      const std::size_t lanes = kit->lanes;
      for (const std::size_t radix : {2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 19, 24}) {
        const std::string layout = fmt::format(":b{}{}", lanes, radix % lanes == 0 ? "" : fmt::format("r{}", radix));
        check_path(line(radix * 11, flags), fmt::format("R{0}{1}i R11{1}", radix, layout));
        check_path(line(lanes * radix * radix, flags), fmt::format("R{0}:b{0} R{1}:b{0} R{1}:b{0}", lanes, radix));
        check_path({.axes = {{lanes * radix, 0, 0}}, .flags = flags & SPFFT_DOUBLE, .job = SPFFT_CONVOLVE},
                   fmt::format("R{1}:b{0} R{0}:b{0}", lanes, radix));
        // Two whole tiles of columns, and one that lacks a lane.
        const auto columns = static_cast<std::int64_t>(3 * lanes - 1);
        const Shape across{
            .axes = {{radix * radix * 2, columns, columns}}, .flags = flags, .batch = {{3 * lanes - 1, 1, 1}}};
        check_path(across, fmt::format("axis0:x{0} R{1} R2 R{1}", lanes, radix));
        check_path({.axes = {{radix * 6, 0, 0}},
                    .flags = flags & SPFFT_DOUBLE,
                    .batch = {{lanes + 1, 0, 0}},
                    .job = SPFFT_CORRELATE},
                   fmt::format("axis0:x{0} transpose R{1} R6 transpose", lanes, radix));
      }
    }
  }
}

TEST_CASE("short lines of every kind") {
  for (const std::size_t n : sampled(std::vector<std::size_t>{
           1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 23, 24, 25, 31, 32, 33, 47, 61, 64, 65})) {
    for (const unsigned kind : {0U, SPFFT_BACKWARD, SPFFT_REAL, SPFFT_REAL | SPFFT_BACKWARD}) {
      check_forced(line(n, kind | (n % 3 == 0 ? SPFFT_NORMALIZE : 0)));
      check_forced(line(n, kind | SPFFT_DOUBLE | (n % 2 == 0 ? 0 : SPFFT_SPLIT)));
    }
    for (int kind = n == 1 ? SPFFT_DCT2 : SPFFT_DCT1; kind <= SPFFT_HARTLEY; ++kind) {
      check_forced({.axes = {{n, 0, 0}},
                    .flags = ((n + kind) % 2 == 0 ? SPFFT_ORTHO : 0) | ((n + kind) % 3 == 0 ? SPFFT_DOUBLE : 0),
                    .kinds = {static_cast<spfft_kind>(kind)}});
    }
  }
}

TEST_CASE("long lines, and each way to take a prime") {
  unsigned turn = 0;
  for (const std::size_t n : {97, 128, 4 * 73, 17 * 19, 1009, 4096, 71 * 73, 2187, 8191, 44100, 65536}) {
    if (is_emulated() && n > 4096) continue;
    check_forced(line(n, ++turn % 4 | (n % 3 == 0 ? SPFFT_ORTHO : 0)));
    check_forced(line(n, (turn + 2) % 4 | SPFFT_REAL | (n % 3 == 0 ? 0 : SPFFT_ORTHO)));
  }
}

TEST_CASE("batches, several axes, frames and convolutions") {
  check_forced({.axes = {{16, 1, 1}}, .batch = {{3, 100, 90}, {5, 3, -17}}});
  check_forced({.axes = {{12, 0, 0}}, .flags = SPFFT_REAL | SPFFT_NORMALIZE, .batch = {{7, 0, 0}}});
  check_forced({.axes = {{8, 0, 0}, {1, 0, 0}, {12, 0, 0}}, .flags = SPFFT_BACKWARD});
  check_forced({.axes = {{6, 0, 0}, {10, 0, 0}, {14, 0, 0}}, .flags = SPFFT_REAL, .batch = {{2, 0, 0}}});
  check_forced({.axes = {{131, 0, 0}, {75, 0, 0}}, .flags = SPFFT_DOUBLE | SPFFT_ORTHO | SPFFT_SPLIT});
  check_forced({.axes = {{300, 0, 0}, {35, 0, 0}}, .flags = SPFFT_REAL | SPFFT_BACKWARD});
  check_forced({.axes = {{7, 0, 0}, {64, 0, 0}}, .flags = SPFFT_REAL | SPFFT_DOUBLE | SPFFT_IN_PLACE});
  check_forced({.axes = {{40, 0, 0}, {21, 0, 0}}, .kinds = {SPFFT_DCT2, SPFFT_DST4}});
  check_forced({.axes = {{512, 3, -2}}, .job = SPFFT_CONVOLVE});
  check_forced({.axes = {{512, 1, 1}}, .flags = SPFFT_REAL, .batch = {{9, 160, 257}}}, {true, 400, 0, SPFFT_POWER});
}

TEST_CASE("a quick plan takes them until compiling is cheap, and its description repeats it" *
          doctest::skip(!spfft::os::kHasVectorTypes || targets().size() == 1)) {
  const auto is_preassembled = [](Shape shape) {
    shape.flags |= SPFFT_QUICK;
    return contains(spfft::Plan<float>(shape).describe(), "path=preassembled ");
  };
  for (const std::size_t n : {8, 1000, 1009, 44100, 65536}) CHECK(is_preassembled(line(n, SPFFT_SPLIT)));
  CHECK(is_preassembled({.axes = {{64, 0, 0}, {64, 0, 0}}, .kinds = {SPFFT_DCT2, SPFFT_DCT2}}));
  CHECK(is_preassembled({.axes = {{512, 0, 0}}, .batch = {{100000, 0, 0}}}));
  CHECK_FALSE(is_preassembled(line(2 * spfft::kMostQuickPoints, 0)));
  CHECK_FALSE(contains(spfft::Plan<float>(1024, SPFFT_ESTIMATE).describe(), "preassembled"));
  for (Shape shape : {line(360, 0), Shape{.axes = {{6, 0, 0}}, .batch = {{5, 0, 0}}}}) {
    shape.flags = SPFFT_QUICK;
    shape.path = spfft::Plan<float>(shape).describe();
    CHECK(std::string(spfft::Plan<float>(shape).describe()) == shape.path.substr(0, shape.path.find('(')) + "(forced)");
  }
}

TEST_CASE("one quick plan serves any count of rows, with the same bits for each row") {
  for (const std::string& isa : targets()) {
    for (const std::size_t n : {3, 40, 67, 1024}) {
      Shape shape{.axes = {{n, 0, 0}}, .flags = SPFFT_QUICK | SPFFT_REAL, .batch = {{4, 0, 0}}, .isa = isa};
      const PlanPointer first = create(shape);
      const std::size_t misses = cache_misses();
      for (const std::size_t rows : {5, 16, 17, 63, 64, 130}) {
        shape.batch[0].n = rows;
        const Oracle oracle(shape);
        const PlanPointer plan = oracle.plan(shape);
        CHECK(std::string(spfft_describe(plan.get())).starts_with(fmt::format("{}*{},real", rows, n)));
        check_result(oracle, plan, Where::OutOfPlace, {.flush_with_end = true});
        std::vector<float> in(rows * n);
        for (std::size_t at = 0; at < in.size(); ++at) in[at] = std::sin(static_cast<float>(at % n));
        std::vector<std::complex<float>> out(rows * (n / 2 + 1));
        spfft_execute(plan.get(), in.data(), out.data());
        CHECK(std::equal(out.begin() + static_cast<int>(n / 2 + 1), out.end(), out.begin()));
      }
      CHECK(cache_misses() == misses);
    }
  }
}

TEST_CASE("the portable engine's fused blocks are retired, and their names stand for radix passes") {
  const Oracle oracle(line(1024, 0));
  const PlanPointer plan = oracle.plan("portable", "F32 F8 R4");
  CHECK(contains(spfft_describe(plan.get()), "path=R32 R8 R4 (forced"));
  check_placements(oracle, plan);
  CHECK_FALSE(oracle.plan("portable", "F32 F8 F4"));
  CHECK(last_error_says(R"("F32 F8 F4" is no path)"));
}

TEST_CASE("roots of unity are right to about the last bit") {
  for (const spfft::Count order : {1, 3, 8, 60, 127, 1024, 44100, 1000003, 1 << 28}) {
    const spfft::jit::Roots root(order);
    for (spfft::Count k = 0; k < order; k += 1 + order / 97) {
      CHECK((Exact(root(k)) - turn(k, order, -1)).abs() <= 0x1p-53);
    }
  }
  CHECK(spfft::jit::Roots(1024)(256) == spfft::jit::Number(0, -1));
}

TEST_SUITE_END();
