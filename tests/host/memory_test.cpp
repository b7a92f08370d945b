#include <sys/resource.h>

#include <climits>

#include "tests/host/interposers.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/children.hpp"
#include "tests/support/operator_case.hpp"
#include "tests/support/process.hpp"
#include "tests/support/stft_case.hpp"

using namespace testing;

namespace {

// Fails each request for memory in turn, or about `most` of them: alone, and with all that follow.
template <class Create, class IsRight>
void fail_in_turn(Create create, IsRight is_right, long most) {
  create();  // the library's own lasting state is not a leak
  forget_everything();
  const long before = interposed.requests;
  create();
  const long requests = interposed.requests - before;
  int refused = 0;
  for (long number = 0; number < requests; number += 1 + requests / most) {
    for (const long more : {0L, LONG_MAX / 2}) {
      forget_everything();
      const std::pair<long, long> live{interposed.live_blocks, interposed.live_mappings};
      interposed.first_failure = interposed.requests + number;
      interposed.last_failure = interposed.first_failure + more;
      auto plan = create();
      interposed.last_failure = -1;
      const bool behaved = plan ? is_right(plan.get()) : last_error_says("out of memory");
      refused += plan ? 0 : 1;
      plan.reset();
      forget_everything();
      const bool leaked = live != std::pair<long, long>{interposed.live_blocks, interposed.live_mappings};
      REQUIRE_MESSAGE((behaved && !leaked), "request ", number, ": ", std::string(spfft_last_error()));
    }
  }
  CHECK(refused > std::min(most, requests) / 2);
  CHECK(is_right(create().get()));
}

void fail_in_turn(const Shape& shape, long most) {
  const Oracle oracle(shape);
  const spfft_descriptor descriptor{
      .size = sizeof descriptor, .flags = shape.flags, .rank = 1, .axes = shape.axes.data(), .threads = shape.threads};
  fail_in_turn([&] { return own(spfft_create_from(&descriptor)); },
               [&](const spfft_plan* plan) { return oracle.is_right(plan); }, most);
}

// Of frames of four reals. An impulse must give `first` as its first result.
void fail_in_turn(spfft_stft_descriptor descriptor, float first) {
  descriptor.size = sizeof descriptor;
  descriptor.flags |= SPFFT_REAL | SPFFT_QUICK;
  descriptor.length = 4;
  const auto is_right = [&](const spfft_stft* stft) {
    const std::array<float, 6> in{4, 0, 0, 0, 0, 0};
    std::array<float, 6> out{};
    const bool is_inverse = (descriptor.flags & SPFFT_BACKWARD) != 0;
    return spfft_stft_run(stft, in.data(), is_inverse ? 1 : 4, out.data(), 1) == SPFFT_OK && out[0] == first;
  };
  fail_in_turn([&] { return StftPointer(spfft_stft_create(&descriptor), spfft_stft_destroy); }, is_right,
               is_emulated() ? 50 : 100000);
}

}  // namespace

TEST_CASE("memory runs out at any point of planning") {
  CHECK(spfft_create(0, 0) == nullptr);  // the first exception sets up the unwinder
  fail_in_turn(line(16, SPFFT_ESTIMATE), is_emulated() ? 200 : 100000);
  fail_in_turn(line(8, 0), is_emulated() ? 50 : 100000);
  fail_in_turn(line(1000, SPFFT_QUICK | SPFFT_REAL), is_emulated() ? 50 : 100000);
  fail_in_turn(line(1009, SPFFT_ESTIMATE), is_emulated() ? 10 : 400);
  if (!is_emulated()) fail_in_turn({.axes = {{1 << 16, 0, 0}}, .flags = SPFFT_ESTIMATE, .threads = 2}, 100);
}

TEST_CASE("memory runs out at any point of making a short-time transform") {
  CHECK(spfft_create(0, 0) == nullptr);  // the first exception sets up the unwinder
  const std::array<float, 4> ones{1, 1, 1, 1};
  fail_in_turn({.window = ones.data(), .output = SPFFT_POWER, .band_count = 1, .bands = ones.data()}, 48);
  fail_in_turn({.output = SPFFT_POWER, .weights = ones.data(), .layout = SPFFT_MEAN_OF_FRAMES}, 16);
  fail_in_turn(spfft_stft_descriptor{.flags = SPFFT_BACKWARD}, 1);
}

TEST_CASE("memory runs out at any point of making a convolver or a multiplier") {
  CHECK(spfft_create(0, 0) == nullptr);  // the first exception sets up the unwinder
  const long most = is_emulated() || is_sample() ? 50 : 1000;
  for (const std::size_t tile : {4, 16}) {
    const ConvolverCase own{{{{6, 2}, {7, 3}}, SPFFT_SAME, SPFFT_CONVOLVE, {}, {tile, tile}},
                            {SPFFT_REAL | SPFFT_QUICK}};
    fail_in_turn([&] { return own.create(); }, [&](spfft_convolver* made) { return own.fault_in(made).empty(); }, most);
  }
  const MultiplierCase own{{{{4}, {6}}}, {SPFFT_QUICK}};
  fail_in_turn([&] { return own.create(); }, [&](spfft_multiplier* made) { return own.fault_in(made).empty(); }, most);
}

TEST_CASE("convolvers and multipliers allocate nothing to run, or to take a kernel") {
  long requests = 0;
  const auto counted = [&](const std::function<spfft_status()>& call) {
    const long before = interposed.requests;
    const spfft_status status = call();
    requests += interposed.requests - before;
    return status;
  };
  for (const std::size_t tile : {32, 128}) {
    const ConvolverCase own{{{{100, 5}, {110, 3}}, SPFFT_SAME, SPFFT_CONVOLVE, {}, {tile, tile}}};
    CHECK(own.fault_in(own.create().get(), 1, counted) == "");
  }
  const MultiplierCase own{{{{100}, {110}}}, {SPFFT_REAL | SPFFT_ESTIMATE}};
  CHECK(own.fault_in(own.create().get(), counted) == "");
  CHECK(requests == 0);
}

TEST_CASE("under a cap on memory and time, huge sizes are refused and the next plan works" *
          doctest::skip(is_emulated())) {
  const Oracle oracle(line(64, 0));
  CHECK(holds_in_child([&] {
    const rlimit memory{600 << 20, 600 << 20};
    const rlimit seconds{20, 20};
    return setrlimit(RLIMIT_AS, &memory) == 0 && setrlimit(RLIMIT_CPU, &seconds) == 0 &&
           spfft_create(SIZE_MAX, 0) == nullptr && last_error_says("limit") &&
           spfft_create(SPFFT_MAX_LENGTH, SPFFT_DOUBLE) == nullptr && last_error_says("out of memory") &&
           last_error_says("SPFFT_ESTIMATE") &&
           spfft_create(SPFFT_MAX_LENGTH - 1, SPFFT_DOUBLE | SPFFT_ESTIMATE) == nullptr &&
           last_error_says("out of memory") && !last_error_says("SPFFT_ESTIMATE") &&
           oracle.is_right(oracle.plan("").get());
  }));
}

TEST_CASE("memory and mappings level off over a thousand sizes") {
  forget_everything();
  const std::size_t usual = cache_now().limit_bytes;
  spfft_cache_set_limit(1 << 20);
  const std::pair<long, long> before{interposed.live_blocks, interposed.live_mappings};
  for (std::size_t n = 1; n <= (is_emulated() ? 200 : 1000); ++n) {
    REQUIRE(own(spfft_create(n, SPFFT_ESTIMATE)));
    REQUIRE((cache_now().idle_bytes <= 1 << 20 && interposed.live_mappings - before.second <= 128));
  }
  spfft_cache_clear();
  CHECK(interposed.live_mappings == before.second);
  CHECK(interposed.live_blocks - before.first < 10);
  CHECK_FALSE(interposed.saw_writable_code);
  spfft_cache_set_limit(usual);
}
