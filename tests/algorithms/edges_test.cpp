// A variant that the planner picks rarely must not escape testing, so every edge is forced.
#include "src/algorithms/graph/path_text.hpp"
#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/tool/arrangements.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "tests/algorithms/covering.hpp"
#include "tests/support/checks.hpp"

using namespace testing;

namespace {

enum class Cover { EachEdge, EachName };

void force_every_edge(Shape shape, Cover cover = Cover::EachName, const Framed& framed = {}) {
  shape.flags |= SPFFT_ESTIMATE;
  const Oracle oracle(shape, framed);
  for (const std::string& isa : targets()) {
    const PlanPointer usual = oracle.plan(isa);
    REQUIRE_MESSAGE(usual, std::string(spfft_last_error()));
    const std::string description = spfft_describe(usual.get());
    const std::string problem = description.substr(0, description.find(' '));
    const spfft::EstimatedGraph graph = graph_of(problem, isa, spfft::Breadth::Whole);
    const bool works_in_place = spfft::can_run_in_place(spfft::parse_problem(problem));
    int turn = 0;
    for (const std::string& path : sampled(covering_paths(graph, cover == Cover::EachName))) {
      const PlanPointer plan = oracle.plan(isa, path);
      REQUIRE_MESSAGE(plan, std::string(spfft_last_error()));
      CHECK(contains(spfft_describe(plan.get()), "path=" + path + " (forced"));
      ++turn;
      check_result(oracle, plan,
                   ((turn % 3 == 0 && works_in_place) || (shape.flags & SPFFT_IN_PLACE) != 0) ? Where::InPlace
                                                                                              : Where::OutOfPlace,
                   {.flush_with_end = turn % 2 == 0});
      const Where where = (shape.flags & SPFFT_IN_PLACE) != 0 ? Where::InPlace : Where::OutOfPlace;
      is_emulated() ? check_one_input(oracle, plan, where, turn) : check_every_input(oracle, plan, where);
    }
  }
}

}  // namespace

TEST_SUITE_BEGIN("edges");

TEST_CASE("every edge of powers of two, at every stage") {
  force_every_edge(line(1024, 0), Cover::EachEdge);
  force_every_edge(line(256, SPFFT_DOUBLE | SPFFT_BACKWARD | SPFFT_ORTHO), Cover::EachEdge);
  force_every_edge(line(256, SPFFT_SPLIT | SPFFT_BACKWARD), Cover::EachEdge);
  for (const std::size_t n : {8, 32, 64}) force_every_edge(line(n, n == 32 ? SPFFT_DOUBLE | SPFFT_SPLIT : 0));
}

TEST_CASE("every edge in frequency") {
  force_every_edge(line(32768, SPFFT_UNORDERED));
  if (!is_emulated()) force_every_edge(line(32768, SPFFT_UNORDERED | SPFFT_BACKWARD | SPFFT_SPLIT | SPFFT_DOUBLE));
}

TEST_CASE("the edges of large sizes") {
  const Oracle oracle(line(1 << 16, SPFFT_ESTIMATE));
  for (const std::string& isa : targets()) {
    const spfft::EstimatedGraph graph = graph_of("65536", isa, spfft::Breadth::Usual);
    std::set<std::string> kinds;
    for (const std::string& path : sampled(covering_paths(graph, true))) {
      bool is_new = !is_emulated();
      for (const std::string& name : spfft::split_path(path))
        is_new = kinds.insert(name.substr(std::min(name.find(':'), name.size()))).second || is_new;
      if (is_new) check_result(oracle, oracle.plan(isa, path), Where::OutOfPlace);
    }
  }
}

TEST_CASE("staggered rows in blocks that run depth first, on one thread and on two") {
  for (const std::string& isa : targets()) {
    if (isa == "portable") continue;
    const std::string block = isa == "avx512" ? ":b16" : isa == "avx2" ? ":b8" : ":b4";
    const std::string path = fmt::format("R16{0}ix R4{0}x R4{0} R8{0} R8{0}", block);
    for (const unsigned threads : {1, 2}) {
      const Oracle oracle({.axes = {{16384, 0, 0}}, .flags = SPFFT_ESTIMATE, .threads = threads});
      check_placements(oracle, oracle.plan(isa, path));
    }
  }
}

TEST_CASE("every edge of mixed radices") {
  for (const std::size_t n : {60, 143, 243, 175})
    force_every_edge(line(n, n % 3 == 0 ? 0 : SPFFT_DOUBLE | SPFFT_BACKWARD));
  for (const std::size_t n : {720, 1001, 34 * 19}) {
    if (!is_emulated()) force_every_edge(line(n, n == 1001 ? SPFFT_SPLIT : 0));
  }
}

TEST_CASE("every edge of real transforms") {
  for (const unsigned flags :
       {0U, SPFFT_BACKWARD, SPFFT_DOUBLE | SPFFT_SPLIT, SPFFT_BACKWARD | SPFFT_DOUBLE | SPFFT_SPLIT}) {
    for (const std::size_t n : {48, 105, 512, 37}) {
      if (!is_emulated() || (flags < 2 && n != 512)) force_every_edge(line(n, flags | SPFFT_REAL));
    }
  }
}

TEST_CASE("every edge of real transforms that untangle inside a pass, with a scale, in a batch and across lines") {
  force_every_edge(line(128, SPFFT_REAL | SPFFT_ORTHO));
  force_every_edge(line(90, SPFFT_REAL | SPFFT_BACKWARD | SPFFT_NORMALIZE | SPFFT_DOUBLE));  // its columns are odd
  force_every_edge({.axes = {{24, 5, 5}}, .flags = SPFFT_REAL | SPFFT_DOUBLE, .batch = {{5, 1, 1}}});
  if (is_emulated()) return;
  force_every_edge({.axes = {{64, -3, 2}}, .flags = SPFFT_REAL | SPFFT_BACKWARD});
  force_every_edge({.axes = {{40, 0, 0}}, .flags = SPFFT_REAL | SPFFT_BACKWARD | SPFFT_IN_PLACE, .batch = {{3, 0, 0}}});
}

TEST_CASE("every edge of a batch that is written, or read, transposed") {
  force_every_edge({.axes = {{10, 1, 24}}, .batch = {{24, 10, 1}}});
  force_every_edge({.axes = {{9, 20, 1}}, .flags = SPFFT_REAL | SPFFT_DOUBLE | SPFFT_NORMALIZE, .batch = {{20, 1, 5}}});
  if (is_emulated()) return;
  // Rader's algorithm needs Work too.
  force_every_edge({.axes = {{17, 1, 8}}, .flags = SPFFT_BACKWARD, .batch = {{2, 136, 136}, {8, 17, 1}}});
  force_every_edge({.batch = {{19, 21, 1}, {21, 1, 19}}});
}

TEST_CASE("every edge of shapes, convolutions and cosine transforms") {
  force_every_edge({.axes = {{12, 0, 0}, {20, 0, 0}}});
  force_every_edge({.axes = {{16, 0, 0}}, .flags = SPFFT_DOUBLE | SPFFT_SPLIT, .batch = {{37, 0, 0}}});
  force_every_edge({.axes = {{6, 0, 0}, {10, 0, 0}}, .flags = SPFFT_REAL | SPFFT_BACKWARD | SPFFT_IN_PLACE});
  force_every_edge({.flags = SPFFT_IN_PLACE, .batch = {{13, 39, 3}, {13, 3, 39}, {3, 1, 1}}});
  force_every_edge({.axes = {{192, 0, 0}}, .job = SPFFT_CONVOLVE});
  force_every_edge({.axes = {{64, 0, 0}}, .flags = SPFFT_REAL | SPFFT_DOUBLE, .job = SPFFT_CORRELATE});
  force_every_edge({.axes = {{8, 0, 0}, {24, 0, 0}}, .kinds = {SPFFT_DCT2, SPFFT_DST4}});
}

TEST_CASE("every edge of planes, and of a backward real transform that starts in its output") {
  constexpr unsigned kRealBack = SPFFT_REAL | SPFFT_BACKWARD;
  force_every_edge({.axes = {{3, 0, 0}, {5, 0, 0}, {6, 0, 0}}, .flags = SPFFT_REAL | SPFFT_NORMALIZE});
  force_every_edge({.axes = {{2, 0, 0}, {3, 0, 0}, {10, 0, 0}}, .flags = kRealBack | SPFFT_DOUBLE | SPFFT_ORTHO});
  force_every_edge({.axes = {{5, 0, 0}, {7, 0, 0}}, .flags = kRealBack | SPFFT_SPLIT, .batch = {{2, 0, 0}}});
  // Its one column is twice as large as the output, which therefore cannot be Mid.
  force_every_edge({.axes = {{48, 0, 0}, {1, 0, 0}}, .flags = kRealBack});
  if (is_emulated()) return;
  force_every_edge({.axes = {{4, 0, 0}, {9, 0, 0}}, .flags = SPFFT_SPLIT, .batch = {{2, 0, 0}, {3, 0, 0}}});
  force_every_edge({.axes = {{3, -4, 9}, {2, 2, 1}}, .flags = kRealBack});
  force_every_edge({.axes = {{4, 0, 0}, {4, 0, 0}}, .batch = {{3, 0, 0}}, .kinds = {SPFFT_DCT2, SPFFT_DST3}});
}

TEST_CASE("every edge of centred transforms, and of axes that are padded or cropped") {
  force_every_edge(line(is_emulated() ? 64 : 512, SPFFT_CENTERED));
  force_every_edge(line(90, SPFFT_CENTERED | SPFFT_BACKWARD | SPFFT_DOUBLE));
  force_every_edge({.axes = {{12, 0, 0}, {10, 0, 0}}, .flags = SPFFT_REAL}, Cover::EachName, {.in_counts = {5, 4}});
  if (is_emulated()) return;
  force_every_edge({.axes = {{15, 0, 0}, {21, 0, 0}}, .flags = SPFFT_CENTERED});
  force_every_edge({.axes = {{4, 0, 0}, {6, 0, 0}, {8, 0, 0}}, .batch = {{2, 0, 0}}}, Cover::EachName,
                   {.in_counts = {0, 2, 5}, .out_counts = {3, 0, 4}});
}

TEST_CASE("every edge of a single column, whose sweep reads the output") {
  force_every_edge({.axes = {{36, 0, 0}, {1, 0, 0}}, .flags = SPFFT_REAL | SPFFT_DOUBLE});
  force_every_edge({.axes = {{1, 0, 0}, {40, 0, 0}, {1, 0, 0}}, .flags = SPFFT_REAL | SPFFT_SPLIT});
}

TEST_CASE("factors on a transform's input and output reach every algorithm") {
  // Type IV turns its points before and after a complex transform: here of 1, 7, 12 and 67 points.
  for (const std::size_t n : {2, 7, 24, 134}) force_every_edge({.axes = {{n, 0, 0}}, .kinds = {SPFFT_DCT4}});
}

TEST_CASE("every edge of real-to-real rows, which a tile may transpose") {
  const std::array<std::size_t, 11> sizes{3, 8, 16, 9, 17, 2, 4, 21, 12, 40, 33};
  for (std::size_t at = 0; at < sizes.size(); at += is_emulated() ? 3 : 1) {
    force_every_edge({.axes = {{sizes[at], 0, 0}},
                      .flags = at % 4 == 3 ? SPFFT_DOUBLE : 0,
                      .batch = {{19, 0, 0}},
                      .kinds = {static_cast<spfft_kind>(SPFFT_DCT1 + at)}});
  }
  // Only the output is contiguous.
  force_every_edge({.axes = {{10, 2, 1}}, .batch = {{19, 20, 20}}, .kinds = {SPFFT_DCT3}});
  // These lines move, so they are first copied into contiguous rows.
  force_every_edge({.axes = {{10, 1, 19}}, .flags = SPFFT_IN_PLACE, .batch = {{19, 11, 1}}, .kinds = {SPFFT_DCT2}});
  force_every_edge({.axes = {{10, 19, 1}}, .flags = SPFFT_IN_PLACE, .batch = {{19, 1, 11}}, .kinds = {SPFFT_DCT3}});
}

TEST_CASE("the ten arrangements of the paper, in its split layout") {
  const Oracle oracle(line(1024, SPFFT_SPLIT));
  for (const std::string& isa : targets()) {
    for (const auto& [name, path] : spfft::tool::kArrangements)
      check_placements(oracle, oracle.plan(isa, std::string(path)));
  }
}

TEST_CASE("the ten arrangements as `spfft paper` runs them, with no reordering") {
  const Oracle oracle(line(1024, SPFFT_SPLIT | SPFFT_UNORDERED));
  for (const std::string& isa : targets()) {
    for (const auto& [name, path] : spfft::tool::kArrangements) {
      const spfft::Request request{spfft::parse_problem("1024,split,bit-reversed"),
                                   {.isa = spfft::isa_named(isa), .path = std::string(path)}};
      check_placements(oracle, own(new spfft_plan{{request, {}, {}, {}}}));
    }
  }
}

TEST_SUITE_END();

TEST_SUITE_BEGIN("prime-edges");

TEST_CASE("every edge of Rader and Bluestein") {
  force_every_edge(line(37, SPFFT_BACKWARD | SPFFT_NORMALIZE));
  force_every_edge(line(67, SPFFT_DOUBLE | SPFFT_SPLIT));
  if (!is_emulated()) force_every_edge(line(2 * 257, 0));
}

TEST_CASE("every edge of a large prime's pass") {
  force_every_edge(line((is_emulated() ? 4 : 16) * 67, SPFFT_NORMALIZE));
  force_every_edge(
      line((is_emulated() ? 2 : 6) * 83, SPFFT_DOUBLE | SPFFT_BACKWARD | SPFFT_SPLIT));  // 82 has the factor 41
  force_every_edge(line(5 * 37, SPFFT_REAL | SPFFT_BACKWARD | SPFFT_ORTHO));
  force_every_edge({.axes = {{2 * 19, 0, 0}}, .batch = {{5, 0, 0}}});
  if (is_emulated()) return;
  force_every_edge(line(37 * 67, SPFFT_DOUBLE));
  force_every_edge(line(9 * 67, SPFFT_REAL | SPFFT_DOUBLE));
  force_every_edge(line(10 * 73, SPFFT_REAL | SPFFT_BACKWARD));
}

TEST_SUITE_END();
