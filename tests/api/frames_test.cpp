#include <numbers>
#include <span>

#include "src/problem/problem_text.hpp"
#include "tests/algorithms/covering.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

std::size_t bins_of(std::size_t n, unsigned flags) { return (flags & SPFFT_REAL) != 0 ? n / 2 + 1 : n; }

bool works_in_place(const PlanPointer& plan) {
  const std::string description = spfft_describe(plan.get());
  return spfft::can_run_in_place(spfft::parse_problem(description.substr(0, description.find(' '))));
}

void force_each_edge(Shape shape, const Framed& framed) {
  shape.flags |= SPFFT_ESTIMATE;
  const Oracle oracle(shape, framed);
  for (const std::string& isa : targets()) {
    const PlanPointer usual = oracle.plan(isa);
    REQUIRE_MESSAGE(usual, std::string(spfft_last_error()));
    const std::string description = spfft_describe(usual.get());
    std::size_t turn = 0;
    const spfft::EstimatedGraph graph =
        graph_of(description.substr(0, description.find(' ')), isa, spfft::Breadth::Whole);
    for (const std::string& path : sampled(covering_paths(graph, true))) {
      if (turn++ % 3 != 0 && is_emulated()) continue;
      check_result(oracle, oracle.plan(isa, path),
                   turn % 2 == 0 && works_in_place(usual) ? Where::InPlace : Where::OutOfPlace,
                   {.flush_with_end = turn % 4 != 0});
    }
  }
}

std::string refusal_of(const Shape& shape, const Framed& framed) {
  const std::vector<double> window(64);
  return create(shape, framed.has_window || shape.job != SPFFT_TRANSFORM ? window.data() : nullptr, framed)
             ? ""
             : spfft_last_error();
}

std::vector<float> powers_of(const std::vector<float>& signal) {
  std::vector<float> powers(signal.size() / 2 + 1);
  spfft::FramePlan<float, SPFFT_POWER>(signal.size(), {}).forward(signal, powers);
  return powers;
}

}  // namespace

TEST_SUITE_BEGIN("frames");

TEST_CASE("seeded frames of every kind") {
  for (unsigned seed = 0; seed < sampled_count(is_emulated() ? 150 : 1200); ++seed) {
    std::mt19937 random(seed);
    const auto one_in = [&](unsigned count) { return random() % count == 0; };
    const std::size_t n =
        one_in(3) ? std::size_t{1} << random() % 12 : 1 + random() % (one_in(2) ? 70 : 500) * (1 + random() % 4);
    Shape shape = line(n, random() % 16 & ~(one_in(2) ? 0 : SPFFT_SPLIT));
    const bool forward = (shape.flags & SPFFT_BACKWARD) == 0;
    Framed framed{one_in(2), one_in(2) ? 1 + random() % n : 0, one_in(2) ? 1 + random() % bins_of(n, shape.flags) : 0,
                  static_cast<spfft_output>(forward ? random() % 3 : 0)};
    if (framed.output != SPFFT_SPECTRUM && (shape.flags & SPFFT_REAL) != 0) shape.flags &= ~SPFFT_SPLIT;
    shape.flags |= (one_in(4) ? SPFFT_ORTHO : 0) | (seed % 50 == 0 ? 0 : one_in(3) ? SPFFT_QUICK : SPFFT_ESTIMATE);
    const auto length = static_cast<std::int64_t>(framed.signal_length != 0 ? framed.signal_length : n);
    const auto bins = static_cast<std::int64_t>(framed.bin_count != 0 ? framed.bin_count : bins_of(n, shape.flags));
    if (const std::size_t count = 2 + random() % 18; n <= 512 && one_in(2)) {
      const auto hop = static_cast<std::int64_t>(1 + random() % n);
      if (one_in(3)) {  // channels in turn, each to a column
        shape.axes[0] = {n, static_cast<std::int64_t>(count), static_cast<std::int64_t>(count)};
        shape.batch = {{count, 1, 1}};
      } else {
        shape.batch = {{count, hop, forward ? bins : length}};
      }
      if (one_in(5)) shape.flags |= SPFFT_IN_PLACE;
    }
    const Oracle oracle(shape, framed);
    for (const std::string& isa : targets()) {
      const PlanPointer plan = oracle.plan(isa);
      REQUIRE_MESSAGE(plan, seed, ": ", std::string(spfft_last_error()));
      const bool only_in_place = (shape.flags & SPFFT_IN_PLACE) != 0;
      check_result(oracle, plan, only_in_place ? Where::InPlace : Where::OutOfPlace, {.flush_with_end = seed % 4 != 0});
      if (works_in_place(plan)) check_result(oracle, plan, Where::InPlace);
    }
  }
}

TEST_CASE("every edge of frames") {
  force_each_edge(line(512, SPFFT_REAL), {true, 400, 0, SPFFT_POWER});
  force_each_edge(line(256, SPFFT_DOUBLE), {true, 77, 45});
  force_each_edge(line(192, SPFFT_REAL), {false, 0, 29});
  force_each_edge(line(120, 0), {false, 7, 101, SPFFT_MAGNITUDE});
  force_each_edge(line(240, SPFFT_REAL | SPFFT_BACKWARD), {true, 202, 50});
  force_each_edge(line(105, SPFFT_SPLIT | SPFFT_BACKWARD | SPFFT_DOUBLE), {true, 59, 103});
  force_each_edge({.axes = {{48, 0, 0}}, .flags = SPFFT_REAL, .batch = {{19, 5, 20}}}, {true, 38, 20, SPFFT_MAGNITUDE});
  force_each_edge({.axes = {{24, 9, 9}}, .batch = {{9, 1, 1}}}, {true, 17, 11});
}

TEST_CASE("long frames, and frames on threads") {
  Shape batch{.axes = {{512, 0, 0}},
              .flags = SPFFT_REAL | SPFFT_ESTIMATE,
              .batch = {{is_emulated() && targets()[0].starts_with("neon") ? 300U : 1000U, 160, 257}},
              .threads = 2};
  const Oracle many(batch, {true, 400, 0, SPFFT_POWER});
  const Oracle long_one(line(is_emulated() ? 1 << 14 : 1 << 17, SPFFT_ESTIMATE), {true, 10001, 9999, SPFFT_MAGNITUDE});
  for (const std::string& isa : targets()) {
    check_result(many, many.plan(isa), has_one_core() ? Where::OutOfPlace : Where::OnTwoThreads);
    check_placements(long_one, long_one.plan(isa));
  }
}

TEST_CASE("a magnitude neither overflows nor vanishes where it fits") {
  for (const unsigned flags : {0U, SPFFT_REAL, SPFFT_DOUBLE, SPFFT_DOUBLE | SPFFT_REAL}) {
    const Oracle oracle(line(96, flags | SPFFT_ESTIMATE), {.output = SPFFT_MAGNITUDE});
    for (const std::string& isa : targets()) check_every_input(oracle, oracle.plan(isa));
  }
  const std::vector<std::complex<float>> points{{2.4e38F, -1.8e38F}, {}, {-3 * 0x1p-149F, 4 * 0x1p-149F}, {NAN, 1}};
  std::vector<float> sizes(points.size());
  spfft::FramePlan<std::complex<float>, SPFFT_MAGNITUDE>(1, {}, {points.size()}).forward(points, sizes);
  CHECK((std::abs(sizes[0] / 3e38 - 1) < 3e-7 && sizes[1] == 0 && sizes[2] == 5 * 0x1p-149F && std::isnan(sizes[3])));
}

TEST_CASE("no bin of a power is doubled") {
  CHECK(powers_of({1, 1, 1, 1}) == std::vector<float>{16, 0, 0});
  CHECK(powers_of({1, -1, 1, -1}) == std::vector<float>{0, 0, 16});
}

TEST_CASE("169 frames fit in a second, and end at sample 44031") {
  using Frames = spfft::FramePlan<float>;
  const std::size_t count = Frames::frames_in(44100, 1024, 256);
  const Frames plan(2048, {.signal_length = 1024}, {count, 256}, SPFFT_ESTIMATE);
  CHECK((count == 169 && plan.samples() == 44032));
  const GuardedArray signal(44032 * sizeof(float), {.flush_with_end = true});
  const std::span samples(reinterpret_cast<float*>(signal.data()), 44032);
  std::fill(samples.begin(), samples.end(), 1.0F);
  std::vector<std::complex<float>> rows(count * 1025);
  plan.forward(samples, rows);
  CHECK(rows[168 * 1025] == 1024.0F);
  CHECK_THROWS_AS(plan.forward(samples.first(44031), rows), spfft::Error);
  CHECK_THROWS_AS(plan.forward(samples, std::span(rows).first(1025)), spfft::Error);
}

TEST_CASE("a window is data, and wisdom knows frames apart") {
  forget_everything();
  std::vector<float> window(100, 2);
  const spfft::FramePlan<float> doubling(128, {window});
  const std::size_t misses = cache_now().misses;
  window.assign(100, 3);
  const spfft::FramePlan<float> tripling(128, {window});
  CHECK(cache_now().misses == misses);
  std::vector<std::complex<float>> bins(65);
  const std::vector<float> ones(100, 1);
  doubling.forward(ones, bins);
  CHECK(bins[0] == 200.0F);
  tripling.forward(ones, bins);
  CHECK(bins[0] == 300.0F);

  std::string wisdom(spfft_wisdom_export(nullptr, 0), ' ');
  spfft_wisdom_export(wisdom.data(), wisdom.size() + 1);
  forget_everything();
  CHECK((spfft_wisdom_import(wisdom.data(), wisdom.size()) == SPFFT_OK && std::string(spfft_last_error()).empty()));
  const Shape shape = line(128, SPFFT_REAL | SPFFT_WISDOM_ONLY);
  CHECK(create(shape, window.data(), {true, 100}));
  CHECK_FALSE((create(shape, window.data(), {true, 98}) || create(shape, nullptr, {false, 100}) || create(shape)));
}

TEST_CASE("contradictory fields are refused by name") {
  CHECK(contains(refusal_of(line(8, 0), {.signal_length = 9}), "`signal_length`"));
  CHECK(contains(refusal_of(line(8, 0), {.signal_length = SIZE_MAX}), "`signal_length`"));
  CHECK(contains(refusal_of(line(8, SPFFT_REAL), {.bin_count = 6}), "`bin_count`"));
  CHECK(contains(refusal_of(line(8, SPFFT_BACKWARD), {.output = SPFFT_POWER}), "`output`"));
  CHECK(contains(refusal_of(line(8, SPFFT_REAL | SPFFT_SPLIT), {.output = SPFFT_POWER}), "`output`"));
  CHECK(contains(refusal_of(line(8, 0), {.output = static_cast<spfft_output>(3)}), "`output`"));
  CHECK(contains(refusal_of({{{4, 0, 0}, {8, 0, 0}}}, {.has_window = true}), "`window`"));
  CHECK(contains(refusal_of({.axes = {{8, 0, 0}}, .kinds = {SPFFT_DCT2}}, {.bin_count = 2}), "`bin_count`"));
  CHECK(contains(refusal_of({.axes = {{8, 0, 0}}, .job = SPFFT_CONVOLVE}, {.signal_length = 2}), "`signal_length`"));
}

TEST_CASE("a caller with the released descriptor's size has no frame") {
  const spfft_dimension axis{8, 0, 0};
  const spfft_descriptor older{.size = offsetof(spfft_descriptor, window),
                               .rank = 1,
                               .axes = &axis,
                               .window = &axis,
                               .signal_length = 99,
                               .output = SPFFT_POWER};
  CHECK(contains(spfft_describe(own(spfft_create_from(&older)).get()), "8,complex,float,forward isa="));
}

TEST_CASE("overlap-add undoes a short-time transform") {
  constexpr std::size_t kN = 256;
  constexpr std::size_t kLength = 200;
  constexpr std::size_t kHop = 50;
  constexpr std::size_t kFrames = 20;
  std::vector<double> window(kLength);
  for (std::size_t at = 0; at < kLength; ++at)
    window[at] = std::pow(std::sin(std::numbers::pi * (static_cast<double>(at) + 0.5) / kLength), 2);
  const spfft::FramePlan<double> there(kN, {window}, {kFrames, kHop}, SPFFT_ESTIMATE);
  const spfft::Plan<double> back({.axes = {{kN, 0, 0}},
                                  .flags = SPFFT_REAL | SPFFT_BACKWARD | SPFFT_NORMALIZE | SPFFT_ESTIMATE,
                                  .batch = {{kFrames, 0, 0}}},
                                 spfft::Frame<double>{window});
  std::vector<double> signal;
  for (const Exact& value : random_signal(there.samples(), 3)) signal.push_back(value.real());
  std::vector<std::complex<double>> bins(kFrames * there.bins());
  std::vector<double> frames(kFrames * kLength);
  there.forward(signal, bins);
  back.execute(bins, frames);
  std::vector<double> sum(signal.size());
  std::vector<double> weight(signal.size());
  for (std::size_t at = 0; at < frames.size(); ++at) {
    sum[at / kLength * kHop + at % kLength] += frames[at];
    weight[at / kLength * kHop + at % kLength] += window[at % kLength] * window[at % kLength];
  }
  for (std::size_t at = 0; at < sum.size(); ++at) sum[at] /= weight[at];
  // At the very ends, only the window's last small weights hold the signal.
  const auto inside = [](const std::vector<double>& all) { return Signal(all.begin() + kHop, all.end() - kHop); };
  CHECK(relative_error(inside(sum), inside(signal)) < 1e-15);
}

TEST_SUITE_END();
