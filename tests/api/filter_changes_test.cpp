// A filter's channels, new taps and copies. tests/properties draws many more sequences of them.
#include <atomic>
#include <thread>

#include "tests/support/checks.hpp"
#include "tests/support/filter_case.hpp"

using namespace testing;

namespace {

void run_calls(CheckedFilter& filter, std::size_t samples, std::size_t call,
               Arrangement arrangement = Arrangement::Planar) {
  for (std::size_t done = 0; done < samples; done += call) filter.run(call, arrangement);
}

std::vector<float> mean_of(std::size_t count) { return std::vector<float>(count, 1 / static_cast<float>(count)); }

}  // namespace

TEST_SUITE_BEGIN("filter");

TEST_CASE("true stereo changes rooms, also during a fade, and a copy takes over at each stage") {
  const std::size_t taps = is_emulated() ? 12000 : 144000;
  for (const std::string& isa : targets()) {
    CAPTURE(isa);
    CheckedFilter filter({.inputs = 2, .outputs = 2, .max_taps = taps, .block = 128, .isa = isa}, taps / 3, 1);
    const std::size_t delay = filter.fade_delay();
    REQUIRE(delay >= 512);
    run_calls(filter, taps + 1000, 128);
    for (const std::size_t samples : {delay / 2, delay, 2 * delay, 5 * delay}) {
      filter.hand_over(taps, 2 * delay + 77);
      run_calls(filter, samples, 128, Arrangement::InterleavedInPlace);
      filter.go_on_with_copy();
      filter.check_state();
    }
    run_calls(filter, 3 * delay, 128);
    CHECK(spfft_filter_fade_left(filter.get()) == 0);
  }
}

TEST_CASE("new taps may come at any sample of the longest partition") {
  CheckedFilter filter({.max_taps = 3000, .block = 16}, 3000, 2);
  REQUIRE(filter.fade_delay() > 0);
  run_calls(filter, 3000, 16);
  for (std::size_t change = 0; change < sampled_count(filter.fade_delay()); ++change) {
    filter.hand_over(3000, change % 3 * 20);
    run_calls(filter, 2 * filter.fade_delay(), 16);
    CHECK_NOTHROW(filter.run(1));
  }
}

TEST_CASE("calls of every length follow each other, with and without a fade") {
  for (const std::size_t block : {0, 480, 4096}) {
    CheckedFilter filter({.inputs = 2, .outputs = 1, .max_taps = 10000, .block = block}, 10000, block);
    for (const std::size_t call : {4096, 32, 480, 60000, 7, 512, 4096, 4000, 64, 30000, 4096}) {
      CHECK_NOTHROW(run_calls(filter, std::min<std::size_t>(700 * call, is_emulated() ? 12000 : 50000), call));
      if (call % 64 == 0) filter.hand_over(10000, 9000);
    }
  }
}

TEST_CASE("the C++ wrapper takes pointers, real taps for complex samples, and copies") {
  using Pair = std::complex<float>;
  const std::vector<float> echo{1, 0, 2};
  spfft::Filter<Pair> radio(echo, 0, SPFFT_QUICK);
  std::array<Pair, 3> samples{Pair(1, -1)};
  radio.run(samples.data(), samples.data(), 2);
  spfft::Filter<Pair> twin = radio;
  radio.set_taps(std::vector<Pair>{0, 0, {0, 1}});
  radio.run(&samples[2], &samples[2], 1);
  twin.run(&samples[1], &samples[1], 1);
  CHECK(samples == std::array{Pair(1, -1), Pair(2, -2), Pair(1, 1)});

  spfft::Filter<float> spread({{0, 0, echo}, {0, 1, &echo[2], 1}}, {.outputs = 2, .flags = SPFFT_QUICK});
  std::array<float, 3> left{1};
  std::array<float, 3> right{};
  const std::array planes{left.data(), right.data()};
  spread.run(planes.data(), planes.data(), 3);
  CHECK((left == std::array<float, 3>{1, 0, 2} && right == std::array<float, 3>{2, 0, 0}));
  CHECK_THROWS_AS(spread.run(left, right), spfft::Error);
  CHECK((spfft_filter_run(spread.get(), left.data(), left.data(), 1) == SPFFT_BAD_ARGUMENT &&
         last_error_says("in place")));
}

TEST_CASE("bad taps are refused, and the old ones play on") {
  CheckedFilter filter({.inputs = 2, .max_taps = 1000, .block = 64}, 900, 3);
  filter.run(1500);
  std::vector<float> taps(1001, 1);
  const auto is_refused = [&](const std::vector<spfft_response>& responses, const char* cause) {
    return spfft_filter_prepare(filter.get(), responses.data(), responses.size()) == nullptr && last_error_says(cause);
  };
  CHECK(is_refused({{taps.data(), 1001}}, "at most 1000"));
  CHECK(is_refused({{taps.data(), 5, 2}}, "from input 2"));
  CHECK(is_refused({{taps.data(), 5, 0, 1}}, "to output 1"));
  CHECK(is_refused({{taps.data(), 5, 1}, {taps.data(), 6, 1}}, "two responses"));
  CHECK(is_refused({{nullptr, 5}}, "NULL"));
  CHECK(is_refused({{taps.data(), 5, 0, 0, SIZE_MAX}}, "stride"));
  CHECK(is_refused({{taps.data(), 5, 0, 0, 1, SPFFT_DOUBLE}}, "flags"));
  CHECK((spfft_filter_prepare(filter.get(), nullptr, 1) == nullptr && last_error_says("NULL")));
  taps[999] = NAN;
  CHECK(is_refused({{taps.data(), 1000, 1}}, "tap 999 of the response from input 1 to output 0 is NaN"));
  taps[3] = -INFINITY;
  CHECK(is_refused({{taps.data(), 4}}, "infinite"));
  CHECK_THROWS_WITH(spfft::Filter<float>({{0, 0, taps}}, {}), doctest::Contains("infinite"));
  CHECK_THROWS_WITH(spfft::Filter<float>({}, {.inputs = SPFFT_MAX_CHANNELS + 1, .max_taps = 1}),
                    doctest::Contains("limit"));

  spfft::Filter<float> other(mean_of(1000), 64, SPFFT_QUICK);
  const spfft::PreparedTaps foreign = other.prepare(mean_of(5));
  CHECK((spfft_filter_hand_over(filter.get(), foreign.get(), 0) == SPFFT_BAD_ARGUMENT &&
         last_error_says("another filter")));
  CHECK(spfft_filter_hand_over(filter.get(), nullptr, 0) == SPFFT_BAD_ARGUMENT);
  CHECK(spfft_filter_hand_over(other.get(), foreign.get(), SIZE_MAX) == SPFFT_BAD_ARGUMENT);
  CHECK_NOTHROW(run_calls(filter, 3000, 64));
}

// Every response is a mean, so any blend of them keeps a steady signal steady.
TEST_CASE("threads share a filter: two prepare and hand over taps while a third runs it") {
  constexpr std::size_t kTaps = 4000;
  spfft::Filter<float> filter({{0, 0, mean_of(100)}}, {.max_taps = kTaps, .block = 64, .flags = SPFFT_ESTIMATE});
  const std::vector<float> ones(kTaps, 1);
  std::vector<float> out(kTaps);
  filter.run(ones, out);
  std::atomic<int> changers = 2;
  std::atomic<std::size_t> calls = 0;
  const auto change = [&](std::size_t first) {
    for (std::size_t count = first; count <= kTaps; count += 97) {
      filter.hand_over(filter.prepare(mean_of(count)), count % 5 * 300);
      for (const std::size_t until = calls + count % 3 * 10; calls < until;) std::this_thread::yield();
      if (count % 2 == 0) filter.collect();
    }
    --changers;
  };
  std::thread first(change, 1);
  std::thread second(change, 50);
  float worst = 0;
  std::size_t fading_calls = 0;
  for (; changers > 0 || filter.fade_left() > 0; calls.fetch_add(1, std::memory_order_relaxed)) {
    fading_calls += filter.fade_left() > 0 ? 1 : 0;
    filter.run(ones.data(), out.data(), 64);
    if (calls % 200 == 0) spfft::Filter<float>(filter).run(ones.data(), out.data(), 64);
    for (const float sample : std::span(out).first(64))
      worst = std::isnan(sample) ? 1 : std::max(worst, std::abs(sample - 1));
  }
  first.join();
  second.join();
  CHECK((worst < 3e-6F && fading_calls > 0));
}

TEST_SUITE_END();
