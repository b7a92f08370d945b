#include "tests/support/checks.hpp"

using namespace testing;

TEST_SUITE_BEGIN("sizes");

TEST_CASE("the fast reference agrees with the definition") {
  for (const std::size_t n : {1, 2, 64, 67, 100, 128}) {
    const Signal x = random_signal(n, 1);
    for (const int sign : {-1, 1}) CHECK(relative_error(dft(x, sign), dft_by_definition(x, sign)) < 1e-24);
  }
  CHECK(relative_error(dft({0, 1, 0, 0}, -1), {1, {0, -1}, -1, {0, 1}}) < 1e-24);
  CHECK(relative_error(convolution({1, 2, 3}, {0, 1, 0}, SPFFT_CONVOLVE), {3, 1, 2}) < 1e-24);
  CHECK(relative_error(convolution({1, 2, 3}, {0, 1, 0}, SPFFT_CORRELATE), {2, 3, 1}) < 1e-24);
}

TEST_CASE("the fast reference for each real-to-real kind agrees with the definition") {
  for (const std::size_t n : {32, 33, 50, 67}) {
    Signal x = random_signal(n, 1);
    for (Exact& value : x) value.im = 0;
    for (int number = SPFFT_DCT1; number <= SPFFT_HARTLEY; ++number) {
      const auto kind = static_cast<spfft_kind>(number);
      for (const bool orthonormal : {false, true})
        CHECK(relative_error(real_to_real(x, kind, orthonormal), real_to_real_by_definition(x, kind, orthonormal)) <
              1e-24);
    }
  }
}

TEST_CASE("its roots of unity are those of the C library, with many more bits") {
  for (std::size_t k = 0; k < 37; ++k)
    CHECK((turn(k, 37, 1) - std::polar(1.0, 2 * std::acos(-1.0) * static_cast<double>(k) / 37)).abs() < 2e-15);
  CHECK((turn(1, 12, -1) - Exact(square_root(Precise(0.75)), -0.5)).abs() < 1e-24);
}

TEST_CASE("a NaN, or the wrong transform, fails the comparison") {
  CHECK_FALSE(relative_error({1, NAN}, {1, 2}) <= 1);
  CHECK_FALSE(Oracle(line(64, 0)).is_right(own(spfft_create(64, SPFFT_BACKWARD | SPFFT_ESTIMATE)).get()));
}

TEST_SUITE_END();
