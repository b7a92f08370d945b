// What a plan holds: its code, its tables and its workspace.
#include <random>

#include "src/problem/problem.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

Shape transposing(std::size_t n, unsigned flags, std::size_t tuple = 1) {
  const auto step = static_cast<std::int64_t>(tuple);
  const auto row = static_cast<std::int64_t>(n) * step + (n % 3 == 0 ? 5 : 0);
  return {.flags = flags | SPFFT_IN_PLACE | SPFFT_ESTIMATE, .batch = {{n, row, step}, {n, step, row}, {tuple, 1, 1}}};
}

}  // namespace

TEST_SUITE_BEGIN("memory");

TEST_CASE("a large prime factor is one pass, in a plan of a few arrays") {
  std::mt19937 random(11);
  std::vector<std::size_t> sizes{65536, 12614400, 257 * 263, 2 * 257 * 263, 9 * 67 * 109};
  while (sizes.size() < (is_emulated() ? 8 : 40))
    sizes.push_back(std::array{67, 83, 127, 251}[random() % 4] *
                    (1000 + random() % 100 * (sizes.size() % 2 == 0 ? 1 : 24)));
  for (const std::size_t n : sampled(sizes)) {
    const std::vector<spfft::Count> primes = spfft::jit::prime_factors(static_cast<spfft::Count>(n));
    if (static_cast<std::size_t>(primes.back() * primes.back()) > n && n != 257 * 263) continue;
    if (is_emulated() && n > 1 << 20) continue;
    for (const std::string& isa : targets()) {
      const unsigned flags = n == 12614400 ? SPFFT_DOUBLE | SPFFT_REAL : random() % (2 * SPFFT_REAL);
      const Shape shape{.axes = {{n, 0, 0}}, .flags = flags | SPFFT_ESTIMATE, .isa = isa};
      const std::size_t before = cache_now().live_bytes;
      const PlanPointer plan = create(shape);
      const std::size_t array = n * ((flags & SPFFT_DOUBLE) != 0 ? 8 : 4) * ((flags & SPFFT_REAL) != 0 ? 1 : 2);
      CHECK_MESSAGE(cache_now().live_bytes - before + spfft_workspace_size(plan.get()) <= 3 * array,
                    std::string(spfft_describe(plan.get())));
    }
  }
}

TEST_CASE("two large primes in a real line of doubles stay within three arrays, with two lanes too") {
  constexpr std::size_t kSize = 8 * 83 * 137;
  if (is_emulated() && is_sample()) return;  // the reference is slow there
  for (const unsigned direction : {SPFFT_FORWARD, SPFFT_BACKWARD}) {
    const Oracle oracle(line(kSize, SPFFT_REAL | SPFFT_DOUBLE | SPFFT_ESTIMATE | direction));
    for (const std::string& isa : targets()) {
      const std::size_t before = cache_now().live_bytes;
      const PlanPointer plan = oracle.plan(isa);
      CHECK(cache_now().live_bytes - before + spfft_workspace_size(plan.get()) <= 3 * kSize * sizeof(double));
      check_result(oracle, plan, Where::OutOfPlace);
    }
  }
}

TEST_CASE("a plan for another kernel shares all but its gains") {
  for (const std::string& isa : targets()) {
    for (const std::size_t n : sampled<std::size_t>({67, 16, 1000, 4288})) {
      const Shape shape{.axes = {{n, 0, 0}}, .flags = SPFFT_ESTIMATE, .isa = isa};
      const Signal first = random_signal(n, 1);
      const Signal second = random_signal(n, 2);
      using Numbers = std::vector<std::complex<float>>;
      const spfft::Plan<float> one(shape, Numbers(first.begin(), first.end()));
      const spfft_cache_statistics before = cache_now();
      const spfft::Plan<float> other(shape, Numbers(second.begin(), second.end()));
      CHECK((cache_now().live_bytes == before.live_bytes && cache_now().misses == before.misses));
      const Signal noise = random_signal(n, 3);
      for (const auto& [plan, kernel] : {std::pair{&one, &first}, {&other, &second}}) {
        Numbers data(noise.begin(), noise.end());
        plan->execute(data);
        CHECK(relative_error({data.begin(), data.end()}, convolution(noise, *kernel, SPFFT_CONVOLVE)) < 5.2e-7);
      }
    }
  }
}

TEST_CASE("a backward real transform out of place copies one bin of each row, and not the array") {
  constexpr unsigned kFlags = SPFFT_REAL | SPFFT_BACKWARD | SPFFT_DOUBLE;
  for (const Shape& shape :
       sampled<Shape>({{.axes = {{256, 0, 0}, {256, 0, 0}, {256, 0, 0}}, .flags = kFlags | SPFFT_ESTIMATE},
                       {.axes = {{250, 0, 0}, {270, 0, 0}, {243, 0, 0}}, .flags = kFlags | SPFFT_QUICK},
                       {.axes = {{4096, 0, 0}, {4096, 0, 0}}, .flags = kFlags | SPFFT_ESTIMATE}})) {
    if (is_emulated() && is_sample()) break;  // verifying so large a plan is slow there
    CHECK(spfft::Plan<double>(shape).workspace_size() <= std::size_t{5} << 20U);
  }
  // Rows with room for their spectrum may be transformed in place by the same plan.
  for (const std::size_t n : {64, 65}) {
    const Oracle oracle({.axes = {{40, 33, 66}, {n, 1, 1}}, .flags = kFlags | SPFFT_ESTIMATE});
    for (const std::string& isa : targets()) {
      const PlanPointer plan = oracle.plan(isa);
      CHECK(contains(spfft_describe(plan.get()), "tuck"));
      check_placements(oracle, plan);
    }
  }
}

TEST_CASE("a square is transposed in place with no workspace") {
  for (const std::size_t n : {2, 3, 4, 7, 16, 33, 100, 255, 600}) {
    if (is_emulated() && n > 100) continue;
    for (const Shape& shape : {transposing(n, 0), transposing(n, SPFFT_DOUBLE), transposing(n % 40 + 2, 0, 11)}) {
      const Oracle oracle(shape);
      for (const std::string& isa : targets()) {
        const PlanPointer plan = oracle.plan(isa);
        CHECK(oracle.error(plan.get(), Where::InPlace, {.flush_with_end = n % 2 == 0}) == 0);
        CHECK(spfft_workspace_size(plan.get()) == 0);
      }
    }
  }
  CHECK(spfft::Plan<float>(transposing(2048, 0)).workspace_size() == 0);
}

TEST_CASE("a transform whose square output is transposed takes no copy either") {
  for (const Shape& shape : {Shape{.axes = {{90, 90, 1}, {90, 1, 90}}},
                             Shape{.axes = {{70, 1, 70}}, .batch = {{70, 70, 1}}, .kinds = {SPFFT_DCT2}}}) {
    Shape in_place = shape;
    in_place.flags = SPFFT_IN_PLACE | SPFFT_ESTIMATE;
    const Oracle oracle(in_place);
    for (const std::string& isa : targets()) {
      const PlanPointer plan = oracle.plan(isa);
      check_result(oracle, plan, Where::InPlace);
      CHECK(contains(spfft_describe(plan.get()), " swap "));
    }
  }
}

TEST_CASE("an empty batch is a plan that does nothing") {
  for (const std::string& isa : targets()) {
    for (const unsigned flags : {0U, SPFFT_REAL | SPFFT_QUICK, SPFFT_IN_PLACE | SPFFT_WISDOM_ONLY}) {
      const spfft::Plan<float> plan({.axes = {{64, 0, 0}, {67, 0, 0}},
                                     .flags = flags,
                                     .batch = {{3, 0, 0}, {0, 5, 1}},
                                     .threads = 2,
                                     .isa = isa});
      std::vector<float> untouched(8, 7);
      CHECK(spfft_execute(plan.get(), untouched.data(), untouched.data() + 4) == SPFFT_OK);
      CHECK(spfft_execute(plan.get(), nullptr, nullptr) == SPFFT_OK);
      CHECK(untouched == std::vector<float>(8, 7));
      CHECK_NOTHROW(plan.execute(std::vector<float>(), std::vector<float>()));
      CHECK(plan.workspace_size() == 0);
    }
    const spfft::Plan<float> split({.axes = {{8, 0, 0}}, .flags = SPFFT_SPLIT, .batch = {{0, 0, 0}}, .isa = isa},
                                   std::vector<std::complex<float>>(8));
    CHECK(spfft_execute_split(split.get(), nullptr, nullptr, nullptr, nullptr) == SPFFT_OK);
  }
  CHECK_THROWS_WITH(spfft::Plan<float>({.axes = {{0, 0, 0}}, .batch = {{0, 0, 0}}}), doctest::Contains("size 0"));
}

TEST_SUITE_END();
