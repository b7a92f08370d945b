#include "src/planner/planner.hpp"

#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "src/program/lower/lower.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;
using spfft::Method;

namespace {

double fake_now = 0;

spfft::Choice choose_with(spfft::Clock clock, double budget_seconds) {
  const spfft::Isa isa = spfft::runnable_isa("", spfft::host_cpu());
  spfft::CodeMaker maker(spfft::Precision::Single);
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
    CHECK(choice.hindrance == spfft::Hindrance::CoarseClock);
  }
}

TEST_CASE("a clock that is slow to read is not taken for a coarse one") {
  CHECK(spfft::is_fine_enough([] { return fake_now += 7e3; }));
  CHECK_FALSE(spfft::is_fine_enough([] { return std::floor((fake_now += 100) / 7e3) * 7e3; }));
  CHECK_FALSE(spfft::is_fine_enough([] { return fake_now += 1e5; }));
}

TEST_CASE("when the budget runs out, the cost model fills in") {
  const spfft::Choice choice = choose_with([] { return fake_now += 3000; }, 2e-3);
  CHECK(choice.method == Method::PartlyMeasured);
  CHECK((choice.weights.front().measured && !choice.weights.back().measured));
  CHECK(contains(spfft::Plan<float>({.axes = {{1024, 0, 0}}, .time_budget = 1e-9}).describe(),
                 "(estimated: the time budget ran out"));
}

TEST_CASE("a search that could not even set up its arrays in time is not begun") {
  const spfft::Isa isa = spfft::runnable_isa("", spfft::host_cpu());
  spfft::CodeMaker maker(spfft::Precision::Single);
  const spfft::Choice choice =
      spfft::choose(spfft::parse_problem("33554393"), spfft::machine_for(isa, spfft::host_cpu()),
                    {.isa = isa, .budget = std::chrono::milliseconds(100)}, maker, [] { return fake_now += 10; });
  CHECK((choice.method == Method::Estimated && choice.hindrance == spfft::Hindrance::OutOfTime));
}

TEST_CASE("the lean estimate of a large problem is the path that the whole graph gives") {
  for (const spfft::Isa isa : {spfft::Isa::Neon, spfft::Isa::Avx2, spfft::Isa::Avx512, spfft::Isa::Portable}) {
    for (const char* text : {"68760,real", "67591,double", "65537", "73x1024", "4096*16", "65536,convolve"}) {
      const spfft::Problem problem = spfft::parse_problem(text);
      const spfft::Machine machine = spfft::machine_for(isa, spfft::host_cpu());
      spfft::CodeMaker maker(problem.precision);
      const spfft::Choice whole =
          spfft::choose(problem, machine, {.isa = isa, .effort = spfft::Effort::Estimate}, maker, nullptr);
      const spfft::Choice lean = spfft::estimate_leanly(problem, machine, spfft::Effort::Estimate);
      CHECK(spfft::path_text(lean.graph, lean.path()) == spfft::path_text(whole.graph, whole.path()));
      CHECK(lean.candidates[0].predicted_ns == doctest::Approx(whole.candidates[0].predicted_ns));
    }
  }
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

TEST_CASE("a patient search has a larger graph, and times more of it") {
  const spfft::Isa isa = spfft::runnable_isa("", spfft::host_cpu());
  spfft::CodeMaker maker(spfft::Precision::Single);
  const auto search = [&](spfft::Effort effort) {
    return spfft::choose(spfft::parse_problem("1024"), spfft::machine_for(isa, spfft::host_cpu()),
                         {.isa = isa, .effort = effort, .budget = std::chrono::minutes(10)}, maker,
                         spfft::steady_nanoseconds);
  };
  const spfft::Choice usual = search(spfft::Effort::Measure);
  const spfft::Choice patient = search(spfft::Effort::Patient);
  CHECK(patient.graph.edges.size() > usual.graph.edges.size());
  CHECK(patient.weights.size() > usual.weights.size());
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
      const spfft::Route route = spfft::parse_path(spfft::parse_problem("1024"), isa, path);
      const std::vector<std::byte> code =
          spfft::jit::Stitcher(isa, spfft::Precision::Single, spfft::jit::Listing::Off)
              .stitch(spfft::lower(route.graph, route.path, {}).steps, spfft::jit::Extent::Whole)
              .code.bytes;
      std::uint32_t first = 0;
      std::memcpy(&first, code.data(), sizeof first);
      CHECK(first == (isa == spfft::Isa::Neon ? 0xD503245F : 0xFA1E0FF3));  // bti c, endbr64
      functions.insert(code);
    }
    CHECK(functions.size() == paths.size());
  }
}

TEST_SUITE_END();
