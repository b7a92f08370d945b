#include "tests/support/checks.hpp"

using namespace testing;

TEST_SUITE_BEGIN("operators");

TEST_CASE("padded, cropped and centred transforms of several axes, quick and estimated") {
  const std::vector<std::pair<Shape, Framed>> cases{
      {{{{96, 0, 0}, {80, 0, 0}}, SPFFT_REAL}, {.in_counts = {9, 7}}},
      {{{{40, 0, 0}, {64, 0, 0}}, SPFFT_REAL | SPFFT_BACKWARD}, {.in_counts = {0, 20}, .out_counts = {11, 33}}},
      {{{{8, 0, 0}, {17, 0, 0}, {12, 0, 0}}, SPFFT_DOUBLE | SPFFT_SPLIT},
       {.in_counts = {3, 0, 5}, .out_counts = {0, 4, 0}}},
      {{.axes = {{16, 0, 0}, {10, 0, 0}}, .kinds = {SPFFT_DCT2, SPFFT_DST1}}, {.in_counts = {5, 9}}},
      {{{{40, 0, 0}, {51, 0, 0}}, SPFFT_CENTERED | SPFFT_ORTHO}, {}},
      {{{{30, 0, 0}, {67, 0, 0}}, SPFFT_CENTERED | SPFFT_BACKWARD}, {.in_counts = {7, 10}, .out_counts = {12, 0}}},
      {{{{9, 0, 0}, {14, 0, 0}}, SPFFT_CENTERED | SPFFT_REAL | SPFFT_DOUBLE}, {}}};
  for (auto [shape, framed] : cases) {
    const Oracle oracle(shape, framed);
    for (const unsigned effort : {SPFFT_QUICK, SPFFT_ESTIMATE}) {
      Shape planned = shape;
      planned.flags |= effort;
      for (const std::string& isa : targets()) {
        planned.isa = isa;
        const PlanPointer plan = oracle.plan(planned);
        check_result(oracle, plan, Where::OutOfPlace, {.flush_with_end = true});
        check_every_input(oracle, plan);
      }
    }
  }
}

TEST_CASE("a centred transform has frequency 0 in the middle, and no pass for the shifts") {
  for (const std::size_t n : {255, 320}) {
    const spfft::Plan<float> plan(n, SPFFT_CENTERED | SPFFT_ESTIMATE);
    std::vector<std::complex<float>> data(n, 1);
    plan.execute(data);
    CHECK(data[n / 2].real() == doctest::Approx(n));
    CHECK(plan.spectrum_order()[n / 2] == 0);
    CHECK(plan.spectrum_order()[n / 2 - 1] == n - 1);
    CHECK_FALSE(contains(plan.describe(), "shift"));
  }
}

TEST_CASE("a padded plan takes ranges of the elements that are there") {
  const auto plan = spfft::Plan<double>::padded({{{4, 0, 0}, {6, 0, 0}}, SPFFT_REAL | SPFFT_QUICK}, {1, 2}, {3, 2});
  std::vector<std::complex<double>> bins(6);
  plan.execute(std::array{1.0, 2.0}, bins);
  CHECK(std::abs(bins[4] - 3.0) + std::abs(bins[5] - std::complex(2.0, -std::sqrt(3.0))) < 1e-14);
  CHECK_THROWS_AS(spfft::Plan<double>::padded({{{4, 0, 0}}}, {1, 2}), spfft::Error);
}

TEST_CASE("counts and centring that make no sense are refused with the cause") {
  const std::array<float, 16> numbers{};
  const auto refusal_of = [&](const Shape& shape, const Framed& framed) {
    const bool takes_numbers = framed.has_window || shape.job != SPFFT_TRANSFORM;
    return create(shape, takes_numbers ? numbers.data() : nullptr, framed) ? "" : std::string(spfft_last_error());
  };
  CHECK(contains(refusal_of(line(8, 0), {.in_counts = {9}}), "the input cannot hold more"));
  CHECK(contains(refusal_of(line(8, SPFFT_REAL), {.out_counts = {SIZE_MAX}}), "5 elements"));
  CHECK(contains(refusal_of(line(8, 0), {.bin_count = 2, .in_counts = {4}}), "say the same"));
  CHECK(
      contains(refusal_of({.axes = {{8, 0, 0}}, .job = SPFFT_CONVOLVE}, {.in_counts = {4}}), "spfft_convolver_create"));
  CHECK(contains(refusal_of({{{1 << 27, 0, 0}, {1 << 27, 0, 0}, {1 << 27, 0, 0}}},
                            {.in_counts = {2, 2, 2}, .out_counts = {2, 2, 2}}),
                 "overflows"));
  CHECK(contains(refusal_of(line(8, SPFFT_CENTERED), {.has_window = true}), "centred"));
  CHECK(contains(refusal_of({.axes = {{8, 0, 0}}, .flags = SPFFT_CENTERED, .kinds = {SPFFT_DCT2}}, {}), "centred"));
}

TEST_SUITE_END();
