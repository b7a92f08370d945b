// Inputs whose errors do not average out, at the sizes where that has shown.
#include <numeric>

#include "tests/support/checks.hpp"

using namespace testing;

namespace {

// With the largest radices up to 16.
std::string through_rader(std::size_t length) {
  std::string passes;
  for (std::size_t radix = 16; length > 1; radix = length % radix == 0 ? radix : radix - 1) {
    if (length % radix != 0) continue;
    passes += " R" + std::to_string(radix);
    length /= radix;
  }
  return "rader" + passes + " origin" + passes + " scatter";
}

}  // namespace

TEST_SUITE_BEGIN("accuracy");

TEST_CASE("primes by Rader's algorithm, both ways, on every input") {
  for (const std::size_t n : sampled<std::size_t>({193, 1009, 8191, 12289, 25601})) {
    for (const unsigned flags : {n == 12289 ? 0U : SPFFT_DOUBLE, SPFFT_DOUBLE | SPFFT_BACKWARD}) {
      if (is_emulated() && n > 1009 && flags != 0) continue;
      const Oracle oracle(line(n, flags | SPFFT_ESTIMATE));
      for (const std::string& isa : targets()) check_every_input(oracle, oracle.plan(isa, through_rader(n - 1)));
    }
  }
}

TEST_CASE("every effort on every input") {
  for (const unsigned effort : {SPFFT_QUICK, SPFFT_ESTIMATE, 0U, SPFFT_PATIENT}) {
    for (const Shape& shape : {Shape{.axes = {{193, 0, 0}}, .flags = effort | SPFFT_DOUBLE},
                               Shape{.axes = {{2 * 4 * 73, 0, 0}}, .flags = effort | SPFFT_REAL}}) {
      if (is_emulated() && (effort == SPFFT_PATIENT || is_sample()) && (shape.flags & SPFFT_REAL) != 0) continue;
      const Oracle oracle(shape);
      for (const std::string& isa : targets()) check_every_input(oracle, oracle.plan(isa));
    }
  }
}

TEST_CASE("long lines on every input" * doctest::skip(is_emulated())) {
  for (const auto& [n, flags] :
       sampled<std::pair<std::size_t, unsigned>>({{74752, SPFFT_REAL | SPFFT_BACKWARD},
                                                  {65536, SPFFT_REAL | SPFFT_SPLIT | SPFFT_DOUBLE},
                                                  {1 << 18, SPFFT_REAL},
                                                  {257 * 263, SPFFT_DOUBLE},
                                                  {59049, 0}})) {
    const Oracle oracle(line(n, flags | SPFFT_ESTIMATE));
    for (const std::string& isa : targets()) check_every_input(oracle, oracle.plan(isa));
  }
}

TEST_CASE("the first bin of a real column stays real in a quick plan") {
  for (std::size_t n = 2; n <= 64; ++n) {
    const Oracle oracle({.axes = {{n, 0, 0}, {1, 0, 0}}, .flags = SPFFT_REAL | SPFFT_SPLIT | SPFFT_QUICK});
    for (const std::string& isa : targets()) check_every_input(oracle, oracle.plan(isa));
  }
}

TEST_CASE("a real constant has no other bins, where no factor is above 5") {
  for (std::size_t n = 1; n <= (is_emulated() ? 1000 : 20000) / sample_step(); ++n) {
    if (std::gcd(n, std::size_t{16384} * 19683 * 15625) != n) continue;
    for (const std::string& isa : targets()) {
      const auto check = [&]<class Real>(Real value, unsigned flags) {
        const spfft::RealPlan<Real> plan({.axes = {{n, 0, 0}}, .flags = flags, .isa = isa}, spfft::Directions::Forward);
        std::vector<std::complex<Real>> bins(n / 2 + 1);
        plan.forward(std::vector(n, value), bins);
        CHECK_MESSAGE(std::count(bins.begin(), bins.end(), Real{0}) == n / 2, plan.forward_plan().describe());
      };
      check(1.0F, SPFFT_ESTIMATE);
      if (n <= 64) check(0.1F, SPFFT_QUICK);
      check(0.1, n % 3 == 0 ? SPFFT_ESTIMATE : SPFFT_QUICK);
    }
  }
}

TEST_SUITE_END();
