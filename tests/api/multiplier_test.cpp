#include "tests/algorithms/covering.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/operator_case.hpp"

using namespace testing;

namespace {

// One edge of each name, on both back ends.
void force_every_product(MultiplierCase own) {
  own.options.flags |= SPFFT_ESTIMATE;
  for (const std::string& isa : targets()) {
    own.options.isa = isa;
    own.path.clear();
    const MultiplierPointer usual = own.create();
    const std::string about = spfft_multiplier_describe(usual.get());
    REQUIRE_MESSAGE(own.fault_in(usual.get()) == "", about);
    for (const BackEnd back_end : {BackEnd::Generated, BackEnd::Preassembled}) {
      if (back_end == BackEnd::Generated && isa == "portable") continue;
      const spfft::EstimatedGraph graph =
          graph_of(about.substr(0, about.find(' ')), isa, spfft::Breadth::Whole, back_end);
      for (const std::string& path : sampled(covering_paths(graph, true))) {
        own.path = path;
        own.position.flush_with_end = !own.position.flush_with_end;
        const MultiplierPointer forced = own.create();
        CHECK_MESSAGE(own.fault_in(forced.get()) == "", std::string(spfft_multiplier_describe(forced.get())));
      }
    }
  }
}

}  // namespace

TEST_SUITE_BEGIN("operators");

TEST_CASE("every edge of a product along one axis") {
  force_every_product({.shape = {{{128}}}, .is_in_place = true});
  force_every_product({{{{60}}}, {SPFFT_DOUBLE}, SPFFT_REAL_FACTORS});
  force_every_product({{{{24}}}, {SPFFT_REAL}});
  if (is_emulated()) return;
  force_every_product({{{{67, -2, 3, -5}}}});
  force_every_product({{{{12, 1, 20, 1}}, {{20, 12, 1, 13}}}, {}, SPFFT_REAL_FACTORS});
}

TEST_CASE("every edge of a product along several axes, with factors that are broadcast or differ along a batch") {
  force_every_product({.shape = {{{12}, {10}}}, .is_in_place = true});
  force_every_product({{{{6, 10, 10, 1}, {10, 1, 1, 0}}, {{2, 60, 60, 7}}}, {SPFFT_REAL | SPFFT_DOUBLE}});
  if (is_emulated()) return;
  force_every_product({{{{4, 27, 27, 0}, {3, 9, 9, 9}, {9, 1, 1, 1}}}, {}, SPFFT_REAL_FACTORS});
  force_every_product({{{{3}, {4}, {5}}, {{2}}}, {SPFFT_REAL}, SPFFT_REAL_FACTORS});
}

TEST_CASE("large products, measured and on threads") {
  for (const unsigned flags : {0U, SPFFT_REAL | SPFFT_ESTIMATE}) {
    const MultiplierCase own{.shape = {{{is_emulated() ? 8U : 32U}, {64}, {64}}},
                             .options = {.flags = flags, .threads = 2, .time_budget = 0.3},
                             .is_in_place = true};
    CHECK(own.fault_in(own.create().get()) == "");
  }
}

TEST_CASE("a derivative by the typed multiplier, whose factors change from call to call") {
  constexpr std::size_t kPoints = 30;
  constexpr double kStep = 6.283185307179586 / kPoints;
  const spfft::Multiplier<double> multiplier({{{kPoints}}}, {SPFFT_QUICK});
  std::vector<double> wave(kPoints);
  std::vector<std::complex<double>> factors(kPoints / 2 + 1, 1);
  for (const double sign : {1.0, -1.0}) {
    for (std::size_t at = 0; at < kPoints; ++at) wave[at] = std::sin(3 * kStep * static_cast<double>(at));
    for (std::size_t k = 0; k < factors.size(); ++k) factors[k] = {0, sign * static_cast<double>(k)};
    multiplier.run(wave, factors, wave);
    CHECK(wave[1] == doctest::Approx(sign * 3 * std::cos(3 * kStep)));
  }
  factors.pop_back();
  CHECK_THROWS_WITH_AS(multiplier.run(wave, factors, wave), "the range for the factors holds 15 elements, but needs 16",
                       spfft::Error);
}

TEST_CASE("a product that overflows, or makes no sense, is refused with the cause") {
  const auto refusal_of = [](const spfft::MultiplierShape& shape, unsigned flags = 0) {
    return MultiplierCase{shape, {flags | SPFFT_QUICK}}.create() ? "" : std::string(spfft_last_error());
  };
  CHECK(contains(refusal_of({}), "at least one axis"));
  CHECK(contains(refusal_of({{{0}}}), "size 0"));
  CHECK(contains(refusal_of({{{1 << 27}, {1 << 27}, {1 << 27}}}), "overflows"));
  CHECK(contains(refusal_of({{{1 << 20, 1, 1, std::int64_t{1} << 45}}}), "overflows"));
  CHECK(contains(refusal_of({{{8, 1, 0, 1}}}), "collide"));
  CHECK(contains(refusal_of({{{8}}}, SPFFT_SPLIT), "no use for the flags"));

  const MultiplierPointer moving = MultiplierCase{{{{2, 2, 1, 2}, {2, 1, 2, 1}}}, {SPFFT_QUICK}}.create();
  std::array<std::complex<float>, 4> data{};
  std::array<std::complex<float>, 4> other{};
  CHECK(spfft_multiplier_run(moving.get(), data.data(), other.data(), data.data()) == SPFFT_BAD_ARGUMENT);
  CHECK(last_error_says("SPFFT_IN_PLACE"));
  CHECK(spfft_multiplier_run(moving.get(), data.data(), other.data(), other.data()) == SPFFT_BAD_ARGUMENT);
  CHECK(spfft_multiplier_run(moving.get(), data.data(), nullptr, other.data()) == SPFFT_BAD_ARGUMENT);
  CHECK(spfft_multiplier_run(nullptr, data.data(), data.data(), other.data()) == SPFFT_BAD_ARGUMENT);
  const MultiplierPointer empty = MultiplierCase{{{{8}}, {{0}}}, {SPFFT_QUICK}}.create();
  CHECK(spfft_multiplier_run(empty.get(), nullptr, nullptr, nullptr) == SPFFT_OK);
}

TEST_CASE("in place, a product may move its elements if it was made for that") {
  const spfft::Multiplier<std::complex<float>, float> transposing({{{2, 3, 1, 0}, {3, 1, 2, 0}}},
                                                                  {SPFFT_IN_PLACE | SPFFT_ESTIMATE});
  std::vector<std::complex<float>> data{0, 1, 2, 3, 4, 5};
  transposing.run(data, std::array{2.0F}, data);
  const std::array expected{0, 6, 2, 8, 4, 10};
  for (std::size_t at = 0; at < data.size(); ++at) CHECK(std::abs(data[at] - static_cast<float>(expected[at])) < 1e-5);
}

TEST_SUITE_END();
