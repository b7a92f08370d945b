#include <future>
#include <latch>

#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;

TEST_SUITE_BEGIN("threads");

TEST_CASE("the least recently used plan leaves first, and live plans are never affected") {
  forget_everything();
  const std::size_t usual = cache_now().limit_bytes;
  CHECK(usual <= std::size_t{256} << 20U);
  const PlanPointer held = own(spfft_create(100, SPFFT_ESTIMATE));
  const auto is_hit = [](std::size_t n) {
    const std::size_t hits = cache_now().hits;
    own(spfft_create(n, SPFFT_ESTIMATE));
    return cache_now().hits > hits;
  };
  for (const std::size_t n : {2, 4, 8}) CHECK_FALSE(is_hit(n));
  CHECK(is_hit(2));
  spfft_cache_set_limit(cache_now().idle_bytes - 1);
  CHECK(cache_now().idle_plans == 2);
  CHECK((is_hit(2) && is_hit(8) && is_hit(100) && !is_hit(4)));
  spfft_cache_set_limit(0);
  spfft_cache_clear();
  CHECK((cache_now().idle_bytes == 0 && cache_now().live_plans == 1));
  CHECK(Oracle(line(100, 0)).is_right(held.get()));
  spfft_cache_set_limit(usual);
}

TEST_CASE("eight threads create, run and destroy plans while the cache is cleared") {
  const std::array<std::size_t, 4> sizes{64, 67, 300, 4096};
  std::vector<Oracle> oracles;
  oracles.reserve(sizes.size());
  for (const std::size_t n : sizes) oracles.emplace_back(line(n, n == 64 ? 0 : SPFFT_ESTIMATE));
  const PlanPointer shared = oracles[3].plan("");
  std::vector<std::future<bool>> threads;
  for (std::size_t thread = 0; thread < 8; ++thread) {
    threads.push_back(std::async(std::launch::async, [&, thread] {
      bool right = true;
      for (std::size_t round = 0; round < 6; ++round) {
        const Oracle& oracle = oracles[(thread + round) % sizes.size()];
        right = right && oracle.is_right(oracle.plan("").get()) && oracles[3].is_right(shared.get(), Where::InPlace);
        if (thread == 0) spfft_cache_clear();
      }
      return right;
    }));
  }
  for (std::future<bool>& thread : threads) CHECK(thread.get());
}

TEST_CASE("many callers share one plan that has threads of its own" * doctest::skip(has_one_core())) {
  const Shape shape{
      .axes = {{64, 0, 0}}, .flags = SPFFT_ESTIMATE, .batch = {{1024, 0, 0}}, .threads = 2, .isa = "portable"};
  const Oracle oracle(shape);
  const PlanPointer plan = oracle.plan(shape);
  std::array<std::future<bool>, 3> callers;
  for (auto& caller : callers) caller = std::async(std::launch::async, [&] { return oracle.is_right(plan.get()); });
  for (auto& caller : callers) CHECK(caller.get());
  check_result(oracle, plan, Where::OnTwoThreads);
}

TEST_CASE("a plan that stays on one thread fails the check for two") {
  const Oracle oracle({.axes = {{64, 0, 0}}, .flags = SPFFT_ESTIMATE, .batch = {{64, 0, 0}}});
  const PlanPointer plan = oracle.plan("");
  CHECK(oracle.is_right(plan.get()));
  CHECK_FALSE(oracle.is_right(plan.get(), Where::OnTwoThreads));
}

namespace {

// Stops the planning of 1000 points halfway, in the log callback, until it is let go.
class StalledPlanning {
 public:
  StalledPlanning() {
    forget_everything();
    spfft_set_log(SPFFT_LOG_DEBUG, stall, this);
    planner_ = std::async(std::launch::async, [] { return own(spfft_create(1000, SPFFT_ESTIMATE)); });
    stalled_.wait();
    spfft_set_log(SPFFT_LOG_DEFAULT, nullptr, nullptr);
  }

  PlanPointer finish() {
    released_.count_down();
    return planner_.get();
  }

 private:
  static void stall(void* self, spfft_log_level /*level*/, const char* /*line*/) {
    auto& planning = *static_cast<StalledPlanning*>(self);
    if (!planning.stalled_.try_wait()) planning.stalled_.count_down();
    planning.released_.wait();
  }

  std::latch stalled_{1};
  std::latch released_{1};
  std::future<PlanPointer> planner_;
};

}  // namespace

TEST_CASE("a plan is made once however many ask for it, and a slow one blocks no other size") {
  const std::size_t misses = cache_now().misses;
  StalledPlanning planning;
  std::array<std::future<PlanPointer>, 4> others;
  for (auto& other : others)
    other = std::async(std::launch::async, [] { return own(spfft_create(1000, SPFFT_ESTIMATE)); });
  CHECK(Oracle(line(30, 0)).is_right(own(spfft_create(30, SPFFT_ESTIMATE)).get()));
  const PlanPointer first = planning.finish();
  for (auto& other : others) CHECK(Oracle(line(1000, 0)).is_right(other.get().get()));
  CHECK(cache_now().misses == misses + 2);
}

TEST_SUITE_END();

TEST_SUITE_BEGIN("fork");

TEST_CASE("a child makes the very plan that another thread was making") {
  const Oracle oracle(line(1000, SPFFT_ESTIMATE));
  StalledPlanning planning;
  CHECK(holds_in_child([&] { return oracle.is_right(oracle.plan("").get()); }));
  CHECK(oracle.is_right(planning.finish().get()));
}

TEST_CASE("fork at any moment leaves both processes working") {
  // QEMU cannot start a thread in the child of a process that has several.
  const Where in_child = is_emulated() || has_one_core() ? Where::OutOfPlace : Where::OnTwoThreads;
  const Shape shape{.axes = {{64, 0, 0}},
                    .flags = SPFFT_ESTIMATE,
                    .batch = {{512, 0, 0}},
                    .threads = is_emulated() ? 1U : 2U,
                    .isa = "portable"};
  const Oracle threaded(shape);
  const Oracle small(line(96, SPFFT_ESTIMATE));
  const PlanPointer old = threaded.plan(shape);
  std::atomic<bool> stop = false;
  auto churn = std::async(std::launch::async, [&] {
    bool right = true;
    while (!stop) {
      for (int round = 0; round < 10; ++round)
        right = right && spfft_cache_clear() == SPFFT_OK && small.is_right(small.plan("").get());
      right = right && threaded.is_right(old.get());
    }
    return right;
  });
  for (int round = 0; round < (is_emulated() ? 3 : 30); ++round) {
    CHECK(
        holds_in_child([&] { return threaded.is_right(old.get(), in_child) && small.is_right(small.plan("").get()); }));
  }
  stop = true;
  CHECK(churn.get());
}

TEST_SUITE_END();
