// One plan serves every caller: wherever its arrays lie, and whether it has met them before.
#include <spdlog/fmt/fmt.h>

#include "src/algorithms/named.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/program/lower/lower.hpp"
#include "tests/support/checks.hpp"

using namespace testing;

namespace {

// At each offset, both arrays are new ones, so that a plan takes them for cold.
void check_same_bits_everywhere(const PlanPointer& plan, std::size_t scalar_bytes) {
  REQUIRE_MESSAGE(plan, std::string(spfft_last_error()));
  spfft_extent input{};
  spfft_extent output{};
  spfft_array_extents(plan.get(), &input, &output);
  const Signal noise = random_signal(input.scalars, 5);
  std::vector<std::unique_ptr<GuardedArray>> arrays;
  const auto result_at = [&](std::size_t in_offset, std::size_t out_offset) {
    auto* const in = arrays.emplace_back(new GuardedArray(input.scalars * scalar_bytes, {.offset = in_offset}))->data();
    auto* const out =
        arrays.emplace_back(new GuardedArray(output.scalars * scalar_bytes, {.offset = out_offset}))->data();
    for (std::size_t at = 0; at < input.scalars; ++at) {
      if (scalar_bytes == sizeof(float)) reinterpret_cast<float*>(in)[at] = static_cast<float>(noise[at].real());
      if (scalar_bytes == sizeof(double)) reinterpret_cast<double*>(in)[at] = static_cast<double>(noise[at].real());
    }
    REQUIRE(spfft_execute(plan.get(), in, out) == SPFFT_OK);
    return std::vector(out, out + output.scalars * scalar_bytes);
  };
  const auto expected = result_at(0, 0);
  for (std::size_t offset = 0; offset < 64; offset += scalar_bytes)
    CHECK_MESSAGE((result_at(offset, offset * 67 % 4096) == expected), std::string(spfft_describe(plan.get())), " at ",
                  offset);
}

}  // namespace

TEST_SUITE_BEGIN("shapes");

TEST_CASE("a result's bits depend neither on where the arrays lie nor on whether they are cold") {
  for (const unsigned flags : {0U, SPFFT_DOUBLE | SPFFT_REAL, SPFFT_REAL | SPFFT_BACKWARD}) {
    for (const unsigned effort : {SPFFT_ESTIMATE, SPFFT_QUICK}) {
      for (const std::size_t n : {1024, 8192})
        check_same_bits_everywhere(create(line(n, flags | effort)), (flags & SPFFT_DOUBLE) != 0 ? 8 : 4);
    }
  }
}

TEST_CASE("a first pass that starts at the input's first whole cache line still takes every column") {
  for (const std::string& isa : targets()) {
    if (isa == "portable") continue;
    for (const std::size_t scalar_bytes : {4, 8}) {
      const std::string problem = scalar_bytes == 4 ? "16384" : "16384,double";
      const int lanes =
          spfft::jit::Engine{spfft::isa_named(isa)}.traits().vector_bytes / static_cast<int>(scalar_bytes);
      const std::string blocked = fmt::format("R32:b{0} R8:b{0} R8:b{0} R8:b{0}", lanes);
      const Oracle oracle(line(16384, scalar_bytes == 4 ? 0 : SPFFT_DOUBLE));
      for (const std::string& path : {blocked, std::string("R32 R32 R16"), std::string("R32:x R32:x R16")}) {
        if (path != blocked && lanes == 2) continue;  // one column at a time is always aligned
        const spfft::Route route = spfft::parse_path(spfft::parse_problem(problem), spfft::isa_named(isa), path);
        REQUIRE(spfft::lower(route.graph, route.path, {}).steps[0].realigned_to != 0);
        const PlanPointer plan = oracle.plan(isa, path);
        check_placements(oracle, plan);
        check_same_bits_everywhere(plan, scalar_bytes);
      }
    }
  }
}

TEST_SUITE_END();
