#include <random>

#include "tests/support/checks.hpp"

using namespace testing;

TEST_SUITE_BEGIN("sizes");

TEST_CASE("powers of two, with every combination of flags") {
  for (std::size_t n = 1; n <= (is_emulated() ? 1024 : 16384); n *= 2) {
    for (unsigned flags = 0; flags < 2 * SPFFT_REAL; ++flags) {
      const std::array<unsigned, 4> extras{0, SPFFT_NORMALIZE, SPFFT_ORTHO, SPFFT_UNORDERED};
      check_on_every_target(line(n, flags | extras[(flags + flags / 4 + n % 7) % 4] | SPFFT_ESTIMATE));
    }
  }
}

TEST_CASE("unordered plans") {
  for (const unsigned flags :
       {0U, SPFFT_BACKWARD | SPFFT_NORMALIZE, SPFFT_DOUBLE | SPFFT_SPLIT, SPFFT_BACKWARD | SPFFT_SPLIT}) {
    check_on_every_target(line(is_emulated() ? 32768 : 65536, flags | SPFFT_UNORDERED | SPFFT_ESTIMATE));
  }
  for (const std::size_t n : {1000, 4096, 32768}) {
    const spfft::Plan<float> forward(n, SPFFT_UNORDERED | SPFFT_ESTIMATE);
    CHECK(forward.spectrum_order() ==
          spfft::Plan<float>(n, SPFFT_UNORDERED | SPFFT_BACKWARD | SPFFT_QUICK).spectrum_order());
  }
}

TEST_CASE("large sizes, measured") {
  const std::vector<std::size_t> sizes = is_emulated()
                                             ? std::vector<std::size_t>{1 << 16}
                                             : std::vector<std::size_t>{1 << 17, 1 << 20, 65537, 46349, 720720};
  for (const std::size_t n : sampled(sizes)) {
    for (const unsigned flags : {0U, SPFFT_DOUBLE | SPFFT_BACKWARD}) {
      const Oracle oracle(line(n, flags | (is_emulated() ? SPFFT_ESTIMATE : 0)));
      for (const std::string& isa : targets()) {
        if (isa != "portable" || n < 1 << 18)
          check_result(oracle, oracle.plan(isa), flags == 0 ? Where::OutOfPlace : Where::InPlace);
      }
    }
  }
}

TEST_CASE("seeded random sizes") {
  std::mt19937 random(2026);
  for (unsigned round = 0; round < sampled_count(is_emulated() ? 5 : 24); ++round) {
    const auto n = static_cast<std::size_t>(std::exp2(std::uniform_real_distribution<>(9, is_emulated() ? 12
                                                                                          : is_sample() ? 17
                                                                                                        : 20)(random)));
    const Oracle oracle(line(n, static_cast<unsigned>(random() % (2 * SPFFT_REAL)) | SPFFT_ESTIMATE));
    for (const std::string& isa : targets())
      check_result(oracle, oracle.plan(isa), Where::OutOfPlace, {.flush_with_end = true});
  }
}

TEST_CASE("arrays off a cache line") {
  for (const std::size_t n : {16, 1000, 1024, 4096}) {
    for (const unsigned flags : {0U, SPFFT_SPLIT, SPFFT_REAL, SPFFT_DOUBLE}) {
      const Oracle oracle(line(n, flags | SPFFT_ESTIMATE));
      for (const std::string& isa : targets()) {
        const PlanPointer plan = oracle.plan(isa);
        for (std::size_t offset = flags == SPFFT_DOUBLE ? 8 : 4; offset < 64; offset *= 2) {
          check_result(oracle, plan, offset == 16 ? Where::InPlace : Where::OutOfPlace, {.offset = offset});
        }
      }
    }
  }
}

TEST_CASE("backward real ignores the imaginary parts of DC and Nyquist") {
  for (const std::size_t n : {1, 2, 6, 7, 63, 64, 67, 1000, 1001}) {
    for (const std::string& isa : targets()) {
      const spfft::Plan<float> plan(
          {.axes = {{n, 0, 0}}, .flags = SPFFT_REAL | SPFFT_BACKWARD | SPFFT_ESTIMATE, .isa = isa});
      std::vector<std::complex<float>> spectrum(n / 2 + 1, {1, 2});
      std::array<std::vector<float>, 2> results{std::vector<float>(n), std::vector<float>(n)};
      for (const int run : {0, 1}) {
        spectrum[0].imag(100.0F * static_cast<float>(run));
        if (n % 2 == 0) spectrum.back().imag(100.0F * static_cast<float>(run));
        plan.execute(spectrum, results[run]);
      }
      CHECK_MESSAGE(results[0] == results[1], plan.describe());
    }
  }
}

TEST_CASE("the next fast size") {
  for (std::size_t n = 0; n < 5000; ++n) {
    std::size_t size = spfft_next_fast_size(n);
    REQUIRE((size >= n && size <= n + n / 4 + 1 && spfft_next_fast_size(size) == size));
    for (const std::size_t prime : {2, 3, 5, 7}) {
      while (size % prime == 0) size /= prime;
    }
    REQUIRE(size == 1);
  }
  CHECK(spfft_next_fast_size(1009) == 1024);
  CHECK(spfft_next_fast_size(SPFFT_MAX_LENGTH - 1) == SPFFT_MAX_LENGTH);
  CHECK(spfft_next_fast_size(SIZE_MAX) == 0);
}

TEST_SUITE_END();

TEST_CASE("every size" * doctest::test_suite("every-size")) {
  for (std::size_t n = 1; n <= (is_emulated() ? 256 : 2048); n += sample_step()) {
    // Each size is tested complex and real; the other flags take turns, so that all pairs come up.
    const auto turn = static_cast<unsigned>(n + n / 8 + n / 64);
    for (const unsigned flags : {turn % 8, (turn + 3) % 8 | SPFFT_REAL}) {
      const Oracle oracle(line(n, flags | SPFFT_ESTIMATE));
      for (const std::string& isa : targets()) {
        const PlanPointer plan = oracle.plan(isa);
        const PlanPointer quick = oracle.plan({.axes = {{n, 0, 0}}, .flags = flags | SPFFT_QUICK, .isa = isa});
        check_result(oracle, quick, Where::OutOfPlace);
        for (const PlanPointer* each : {&plan, &quick}) {
          // Each input costs a reference, so beyond the short sizes they take turns too.
          if (n <= (is_emulated() ? 32 : 256)) check_every_input(oracle, *each);
          check_one_input(oracle, *each, Where::OutOfPlace, n + flags);
        }
        check_result(oracle, plan, Where::OutOfPlace, {.flush_with_end = true});
        check_result(oracle, plan, Where::InPlace);
      }
    }
  }
}
