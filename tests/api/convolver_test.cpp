#include <numeric>
#include <set>
#include <sstream>

#include "tests/support/checks.hpp"
#include "tests/support/operator_case.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

constexpr std::array kModes{SPFFT_FULL, SPFFT_SAME, SPFFT_VALID};

// On every target, with generated code and with pre-assembled passes.
void check_convolver(const spfft::ConvolverShape& shape, unsigned flags, std::string_view described = "") {
  for (const std::string& isa : targets()) {
    for (const unsigned effort : {SPFFT_ESTIMATE, SPFFT_QUICK}) {
      const ConvolverCase own{shape, {.flags = flags | effort, .isa = isa}, {.flush_with_end = effort == SPFFT_QUICK}};
      const ConvolverPointer convolver = own.create();
      const std::string about = spfft_convolver_describe(convolver.get());
      CHECK_MESSAGE(own.fault_in(convolver.get()) == "", about);
      // A quick convolver has standard tiles, even if one holds the whole array.
      CHECK_MESSAGE(contains(about, effort == SPFFT_QUICK && described == "whole" ? " tile" : described), about);
    }
  }
}

void check_convolver_refusal(const spfft::ConvolverShape& shape, std::string_view cause, unsigned flags = 0) {
  CHECK(ConvolverCase{shape, {.flags = flags | SPFFT_QUICK}}.create() == nullptr);
  CHECK_MESSAGE(last_error_says(cause), std::string(spfft_last_error()));
}

std::vector<float> convolved(const std::vector<float>& x, const std::vector<float>& kernel, spfft_mode mode,
                             spfft_job job = SPFFT_CONVOLVE) {
  std::vector<float> result =
      spfft::Convolver<float>({{{x.size(), kernel.size()}}, mode, job}, kernel, {SPFFT_QUICK})(x);
  for (float& value : result) value = std::round(value * 1024) / 1024;
  return result;
}

}  // namespace

TEST_SUITE_BEGIN("operators");

TEST_CASE("small convolutions that can be done by hand") {
  CHECK(convolved({1, 2, 3}, {1, 10}, SPFFT_FULL) == std::vector<float>{1, 12, 23, 30});
  CHECK(convolved({1, 2, 3}, {1, 10}, SPFFT_SAME) == std::vector<float>{1, 12, 23});
  CHECK(convolved({1, 2, 3}, {1, 10}, SPFFT_VALID) == std::vector<float>{12, 23});
  CHECK(convolved({1, 10}, {1, 2, 3}, SPFFT_SAME) == std::vector<float>{12, 23});
  CHECK(convolved({1, 2, 3}, {1, 10}, SPFFT_FULL, SPFFT_CORRELATE) == std::vector<float>{10, 21, 32, 3});
  CHECK(convolved({}, {1, 10}, SPFFT_FULL).empty());
  CHECK(convolved({1, 10}, {}, SPFFT_SAME).empty());
}

TEST_CASE("whole arrays, with kernels that are even, larger than the array, or of one element along an axis") {
  const std::vector<std::vector<spfft_convolver_dimension>> shapes{
      {{100, 16}}, {{7, 40}}, {{20, 6}, {33, 4}}, {{3, 8}, {5, 12}}, {{1, 4}, {9, 2}, {5, 1}}, {{6, 3}, {7, 2}, {9, 4}},
      {{1, 1}},    {}};
  unsigned turn = 0;
  for (const auto& axes : shapes) {
    for (const spfft_mode mode :
         sampled(std::vector{kModes[turn % 3], kModes[(turn + 1) % 3], kModes[(turn + 2) % 3]})) {
      ++turn;
      check_convolver({axes,
                       mode,
                       turn % 5 < 2 ? SPFFT_CORRELATE : SPFFT_CONVOLVE,
                       {},
                       std::vector<std::size_t>(axes.size(), axes.size() == 1 ? 128 : 40)},
                      (turn % 2 == 0 ? SPFFT_REAL : 0) | (turn % 4 < 2 ? SPFFT_DOUBLE : 0), "whole");
    }
  }
}

TEST_CASE("quick convolvers of new shapes share a few plans") {
  constexpr std::size_t kShapes = 40;
  std::set<std::string> plans;
  for (std::size_t at = 0; at < kShapes; ++at) {
    const ConvolverCase own{{{{40 + at, 3 + at % 5}, {90 - at, 7 - at % 3}}, kModes[at % 3]},
                            {.flags = SPFFT_REAL | SPFFT_QUICK}};
    const ConvolverPointer convolver = own.create();
    std::istringstream about(spfft_convolver_describe(convolver.get()));
    if (at % 8 == 0) CHECK_MESSAGE(own.fault_in(convolver.get()) == "", about.str());
    for (std::string word; about >> word;) {
      if (contains(word, ",float,")) plans.insert(word);
    }
  }
  CHECK(plans.size() >= 3);
  CHECK(plans.size() < kShapes / 2);
}

TEST_CASE("tiles along every axis or along some, in each mode") {
  for (const spfft_mode mode : kModes) {
    const unsigned flags = mode == SPFFT_SAME   ? SPFFT_REAL
                           : mode == SPFFT_FULL ? SPFFT_DOUBLE
                                                : SPFFT_REAL | SPFFT_DOUBLE;
    check_convolver({{{500, 20}}, mode, SPFFT_CORRELATE, {}, {64}}, flags, "tiles of 64");
    check_convolver({{{50, 6}, {90, 7}}, mode, SPFFT_CONVOLVE, {}, {16, 32}}, flags, "tiles of 16x32");
    if (is_sample() && mode != SPFFT_SAME) continue;
    check_convolver({{{50, 6}, {21, 7}}, mode, SPFFT_CONVOLVE, {}, {15, 32}}, flags ^ SPFFT_REAL, "tiles of 15x32");
    check_convolver({{{9, 3}, {20, 4}, {30, 5}}, mode, SPFFT_CONVOLVE, {}, {12, 8, 16}}, flags, "tiles of 12x8x16");
  }
}

TEST_CASE("interleaved channels, with one kernel or one each, and arrays that run backwards") {
  for (const std::size_t kernels : {1, 3}) {
    for (const std::size_t tile : {16, 64}) {
      check_convolver({{{30, 5, 120, -120, 15}, {40, 5, -3, 3, 3}},
                       SPFFT_SAME,
                       SPFFT_CONVOLVE,
                       {{3, kernels, 1, 1, 1}},
                       {tile, tile}},
                      SPFFT_REAL);
    }
    check_convolver({{{200, 9, 19, 19, 19}}, SPFFT_FULL, SPFFT_CONVOLVE, {{19, kernels == 1 ? 1U : 19U, 1, 1, 1}}}, 0);
  }
}

TEST_CASE("the planner tiles a long signal, a large image and a volume, in little memory") {
  for (const spfft::ConvolverShape& shape :
       {spfft::ConvolverShape{{{std::size_t{1} << 32, 1000}}}, spfft::ConvolverShape{{{40000, 63}, {40000, 63}}},
        spfft::ConvolverShape{{{140, 15}, {550, 15}, {550, 15}}}}) {
    const ConvolverPointer convolver = ConvolverCase{shape, {.flags = SPFFT_REAL | SPFFT_ESTIMATE}}.create();
    CHECK(contains(spfft_convolver_describe(convolver.get()), "tiles of"));
    CHECK(spfft_convolver_bytes(convolver.get()) < 16 << 20);
  }
  check_convolver({{{is_emulated() ? 30000U : 300000U, 50}}}, SPFFT_REAL, "tiles of");
}

TEST_CASE("threads share the tiles") {
  std::size_t tasks = 0;
  const auto in_reverse = [](void* total, std::size_t count, void (*task)(void*, std::size_t), void* work) {
    for (*static_cast<std::size_t*>(total) += count; count-- > 0;) task(work, count);
  };
  const ConvolverCase own{{{{700, 3}, {800, 4}}, SPFFT_SAME, SPFFT_CONVOLVE, {}, {64, 128}},
                          {SPFFT_REAL | SPFFT_ESTIMATE, 2, in_reverse, &tasks}};
  CHECK(own.fault_in(own.create().get()) == "");
  CHECK(tasks == 2);
}

TEST_CASE("a measured convolver is found again in the wisdom, and a new kernel plans nothing") {
  forget_everything();
  ConvolverCase own{{{{3000, 30}}}, {.flags = SPFFT_REAL | SPFFT_WISDOM_ONLY}};
  CHECK(own.create() == nullptr);
  CHECK(last_error_says("no wisdom"));
  own.options.flags = SPFFT_REAL;
  const ConvolverPointer measured = own.create();
  const spfft_cache_statistics before = cache_now();
  for (const unsigned seed : {1, 2}) CHECK(own.fault_in(measured.get(), seed) == "");
  CHECK(cache_now().hits + cache_now().misses == before.hits + before.misses);
  for (const unsigned flags : {SPFFT_WISDOM_ONLY, SPFFT_QUICK | SPFFT_PREFER_WISDOM}) {
    own.options.flags = SPFFT_REAL | flags;
    const ConvolverPointer recalled = own.create();
    CHECK(own.fault_in(recalled.get()) == "");
    CHECK(path_in(spfft_convolver_describe(recalled.get())) == path_in(spfft_convolver_describe(measured.get())));
  }
}

TEST_CASE("a NaN spreads no further than its tiles, and leaves nothing behind") {
  constexpr std::size_t kSide = 100;
  std::vector<float> image(kSide * kSide, 1);
  const std::vector<float> kernel(9, 1);
  const spfft::Convolver<float> blur({{{kSide, 3}, {kSide, 3}}, SPFFT_SAME, SPFFT_CONVOLVE, {}, {16, 16}}, kernel,
                                     {SPFFT_ESTIMATE});
  image[50 * kSide + 50] = NAN;
  const std::vector<float> spoilt = blur(image);
  CHECK(std::isnan(spoilt[49 * kSide + 51]));
  const auto is_near = [](std::size_t at) { return at > 50 - 16 && at < 50 + 16; };
  for (std::size_t at = 0; at < spoilt.size(); ++at)
    REQUIRE((std::isfinite(spoilt[at]) || (is_near(at / kSide) && is_near(at % kSide))));
  image[50 * kSide + 50] = 1;
  const std::vector<float> clean = blur(image);
  CHECK(std::accumulate(clean.begin(), clean.end(), 0.0) == doctest::Approx(298.0 * 298));
}

TEST_CASE("a convolution that overflows, or makes no sense, is refused with the cause") {
  constexpr std::size_t kHuge = std::size_t{1} << 30;
  check_convolver_refusal({{{SIZE_MAX, 2}}}, "overflows");
  check_convolver_refusal({{{2, SIZE_MAX}}}, "overflows");
  check_convolver_refusal({{{kHuge, 2}, {kHuge, 2}, {kHuge, 2}}}, "overflows");
  check_convolver_refusal({{{4, 2, INT64_MIN, 1, 1}}}, "overflows");
  check_convolver_refusal({{{kHuge, kHuge}}}, "2^27");
  check_convolver_refusal({{{8, 3}, {3, 8}}, SPFFT_VALID}, "at least as long");
  check_convolver_refusal({{{8, 3, 1, 0, 1}}}, "collide");
  check_convolver_refusal({{{8, 3}}, SPFFT_FULL, SPFFT_CONVOLVE, {{4, 2}}}, "one kernel or as many");
  check_convolver_refusal({{{80, 30}}, SPFFT_FULL, SPFFT_CONVOLVE, {}, {16}}, "shorter than the kernel");
  check_convolver_refusal({{{8, 3}}, static_cast<spfft_mode>(3)}, "spfft_mode");
  check_convolver_refusal({{{8, 3}}}, "no use for the flags", SPFFT_BACKWARD);
  CHECK(spfft_convolver_create(nullptr) == nullptr);
  CHECK(spfft_convolved_length(SIZE_MAX, 2, SPFFT_FULL) == 0);

  const std::array<float, 32> kernel{};
  CHECK(create({.axes = {{4, 0, 0}, {4, 0, 0}}, .job = SPFFT_CONVOLVE}, kernel.data()) == nullptr);
  CHECK(last_error_says("spfft_convolver_create"));
}

TEST_CASE("a call that a convolver refuses changes nothing") {
  const ConvolverPointer convolver = ConvolverCase{{{{2, 2}}}, {.flags = SPFFT_REAL | SPFFT_QUICK}}.create();
  std::array<float, 3> in{1, 2};
  std::array<float, 3> out{};
  const auto is_refused = [](spfft_status status, std::string_view cause) {
    return status == SPFFT_BAD_ARGUMENT && last_error_says(cause);
  };
  CHECK(is_refused(spfft_convolver_run(convolver.get(), in.data(), out.data()), "no kernel"));
  CHECK(spfft_convolver_set_kernel(convolver.get(), in.data()) == SPFFT_OK);
  CHECK(is_refused(spfft_convolver_set_kernel(convolver.get(), nullptr), "NULL"));
  CHECK(is_refused(spfft_convolver_run(convolver.get(), in.data(), in.data()), "in place"));
  CHECK(is_refused(spfft_convolver_run(convolver.get(), in.data(), nullptr), "NULL"));
  CHECK(is_refused(spfft_convolver_run(nullptr, in.data(), out.data()), "NULL"));
  CHECK(spfft_convolver_run(convolver.get(), in.data(), out.data()) == SPFFT_OK);
  CHECK(out[1] == doctest::Approx(4));
  CHECK_THROWS_WITH_AS(convolved({1}, {1}, static_cast<spfft_mode>(3)), "3 is no spfft_mode", spfft::Error);
  CHECK_THROWS_AS(spfft::Convolver<float>({{{8, 4}}}, in, {SPFFT_QUICK}), spfft::Error);
}

TEST_SUITE_END();
