#include "src/planner/planner.hpp"

#include <random>

#include "src/graph/compose.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;
using spfft::Method;

namespace {

double fake_now = 0;

spfft::Choice choose_with(spfft::Clock clock, double budget_seconds) {
  const spfft::Isa isa = spfft::runnable_isa("", spfft::host_cpu());
  spfft::CodeMaker maker(isa, spfft::Precision::Single, spfft::jit::Listing::Off);
  spfft::Choice choice =
      spfft::choose(spfft::parse_problem("2048"), spfft::machine_for(isa, spfft::host_cpu()),
                    {.isa = isa, .budget = std::chrono::duration<double>(budget_seconds)}, maker, clock);
  const Oracle oracle(line(2048, 0));
  check_result(oracle, oracle.plan("", spfft::path_text(choice.graph, choice.path())), Where::OutOfPlace);
  return choice;
}

}  // namespace

TEST_SUITE_BEGIN("planner");

TEST_CASE("a frozen, backward or coarse clock gives an estimated plan") {
  for (const spfft::Clock clock : {+[] { return 5.0; }, +[] { return fake_now -= 1; },
                                   +[] { return std::floor((fake_now += 1e4) / 4e6) * 4e6; }}) {
    const spfft::Choice choice = choose_with(clock, 1);
    CHECK(choice.method == Method::Estimated);
    CHECK(contains(choice.remark, "clock"));
  }
}

TEST_CASE("when the budget runs out, the cost model fills in") {
  const spfft::Choice choice = choose_with([] { return fake_now += 3000; }, 2e-3);
  CHECK(choice.method == Method::PartlyMeasured);
  CHECK((choice.weights.front().measured && !choice.weights.back().measured));
  CHECK(contains(spfft::Plan<float>({.axes = {{1024, 0, 0}}, .time_budget = 1e-9}).describe(),
                 "(estimated: the time budget ran out"));
}

TEST_CASE("measured plans are right at every depth and effort, on every target") {
  for (const std::string& isa : targets()) {
    for (const spfft_context context : {SPFFT_CONTEXT_0, SPFFT_CONTEXT_1, SPFFT_CONTEXT_2}) {
      forget_everything();
      const Shape shape{.axes = {{256, 0, 0}},
                        .flags = context == SPFFT_CONTEXT_1 ? SPFFT_PATIENT : 0,
                        .context = context,
                        .time_budget = 600,
                        .isa = isa};
      const Oracle oracle(shape);
      const PlanPointer plan = oracle.plan(shape);
      check_placements(oracle, plan);
      CHECK(contains(spfft_describe(plan.get()), "context " + std::to_string(context - SPFFT_CONTEXT_0)));
    }
  }
}

TEST_CASE("an estimated plan is the same whatever was measured before") {
  forget_everything();
  const std::string before = spfft::Plan<float>(512, SPFFT_ESTIMATE).describe();
  forget_everything();
  const spfft::Plan<float> measured(512);
  CHECK(spfft::Plan<float>(512, SPFFT_ESTIMATE).describe() == before);
}

TEST_CASE("every function begins with a landing instruction, and edges are not aliases") {
  for (const spfft::Isa isa : {spfft::Isa::Neon, spfft::Isa::Avx2, spfft::Isa::Avx512}) {
    std::set<std::vector<std::byte>> functions;
    const std::array paths{"R32 R32",   "F32 R32",   "R32 F32",   "R8 R8 R16",
                           "R8 R8 F16", "R8 F8 R16", "F8 R8 R16", "R8 R2 R4 R16"};
    for (const char* path : paths) {
      const spfft::Route route =
          spfft::parse_path(spfft::parse_problem("1024"), spfft::machine_for(isa, spfft::host_cpu()), path);
      const std::vector<std::byte> code =
          spfft::jit::Stitcher(isa, spfft::Precision::Single, spfft::jit::Listing::Off)
              .stitch(spfft::compose(route.graph, route.path).steps, spfft::jit::Extent::Whole)
              .code.bytes;
      std::uint32_t first = 0;
      std::memcpy(&first, code.data(), sizeof first);
      CHECK(first == (isa == spfft::Isa::Neon ? 0xD503245F : 0xFA1E0FF3));  // bti c, endbr64
      functions.insert(code);
    }
    CHECK(functions.size() == paths.size());
  }
}

TEST_CASE("the largest size has a path on every target") {
  for (const spfft::Isa isa : spfft::jit::kIsas) {
    for (const char* problem : {"2^27", "2^27,real,double", "134217689", "129140163,real"}) {
      CHECK(spfft::estimated_paths(
                spfft::build_graph(spfft::parse_problem(problem), spfft::machine_for(isa, spfft::host_cpu()), {}), 1)
                .size() == 1);
    }
  }
}

TEST_CASE("pruning leaves a path for seeded products of primes") {
  constexpr std::array kPrimes{2, 2, 2, 2, 3, 3, 5, 7, 11, 13, 17, 19, 31, 37, 43, 61, 67};
  constexpr std::array kWords{"", ",real", ",real,backward,double", ",convolve", ",split,double", ",real,convolve"};
  std::mt19937 random(1);
  for (int round = 0; round < (is_emulated() ? 30 : 600); ++round) {
    long n = 1;
    for (auto factors = 1 + random() % 7; factors > 0 && n < 2000000; --factors)
      n *= kPrimes[random() % kPrimes.size()];
    const std::string problem = std::to_string(n) + kWords[random() % kWords.size()];
    const spfft::Machine machine = spfft::machine_for(spfft::jit::kIsas[round % 4], spfft::host_cpu());
    for (const auto kind : {spfft::Offer::Kind::Quick, spfft::Offer::Kind::Promising}) {
      CHECK_MESSAGE(
          spfft::estimated_paths(spfft::build_graph(spfft::parse_problem(problem), machine, {kind}), 1).size() == 1,
          problem);
    }
  }
}

TEST_SUITE_END();
