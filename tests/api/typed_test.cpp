#include <span>

#include "tests/support/checks.hpp"

using namespace testing;

namespace {

template <class Plan, class In, class Out>
concept GoesForward = requires(const Plan plan, In in, Out out) {
  plan.forward(in, out);
};

template <class Plan, class In, class Out>
concept GoesBack = requires(const Plan plan, In in, Out out) {
  plan.backward(in, out);
};

using Reals = std::vector<float>;
using Bins = std::vector<std::complex<float>>;

template <class Range>
Signal exact(const Range& range) {
  return {range.begin(), range.end()};
}

}  // namespace

TEST_SUITE_BEGIN("interface");

TEST_CASE("a typed plan compiles with its own elements, and with no others") {
  using Real = spfft::RealPlan<float>;
  using Complex = spfft::ComplexPlan<float>;
  CHECK(GoesForward<Real, Reals, Bins>);
  CHECK(GoesForward<Real, std::span<const float>, std::array<std::complex<float>, 3>>);
  CHECK(GoesBack<Real, Bins, std::span<float>>);
  CHECK(GoesForward<Complex, Bins, Bins>);
  CHECK_FALSE(GoesForward<Real, Bins, Bins>);
  CHECK_FALSE(GoesForward<Real, Reals, Reals>);
  CHECK_FALSE(GoesForward<Real, std::vector<double>, Bins>);
  CHECK_FALSE(GoesForward<Real, Reals, std::vector<std::complex<double>>>);
  CHECK_FALSE(GoesForward<Real, Reals, std::span<const std::complex<float>>>);
  CHECK_FALSE(GoesBack<Real, Reals, Bins>);
  CHECK_FALSE(GoesBack<Real, Bins, Bins>);
  CHECK_FALSE(GoesForward<Complex, Reals, Bins>);
  CHECK_FALSE(GoesBack<Complex, Bins, Reals>);
}

TEST_CASE("typed plans go there and back") {
  const Signal noise = random_signal(30, 1);
  Reals signal(30);
  std::transform(noise.begin(), noise.end(), signal.begin(), [](Exact value) { return value.real(); });
  Signal expected = dft(exact(signal), -1);
  expected.resize(16);
  Bins spectrum(16);
  Reals back(30);
  const spfft::RealPlan<float> real(30, SPFFT_ESTIMATE | SPFFT_NORMALIZE);
  real.forward(signal, spectrum);
  real.backward(spectrum, back);
  CHECK(relative_error(exact(spectrum), expected) < 3e-7);
  CHECK(relative_error(exact(back), exact(signal)) < 3e-7);

  std::vector<std::complex<double>> data(noise.begin(), noise.end());
  const spfft::ComplexPlan<double> complex(30, SPFFT_ESTIMATE);
  complex.backward(data, data);
  CHECK(relative_error(exact(data), dft(noise, 1)) < 6e-16);
}

TEST_CASE("a typed plan's strides are those of the way forward") {
  const spfft::RealPlan<float> plan({.axes = {{4, 2, 1}}, .flags = SPFFT_ESTIMATE});
  Reals signal{1, 9, 2, 9, 3, 9, 4, 9};
  Bins spectrum(3);
  plan.forward(signal, spectrum);
  CHECK(spectrum == Bins{10, {-2, 2}, -2});
  plan.backward(spectrum, signal);
  CHECK(signal == Reals{4, 9, 8, 9, 12, 9, 16, 9});
}

TEST_CASE("a typed plan names a wrong length, flag or direction, and writes nothing") {
  const spfft::RealPlan<float> plan(64, SPFFT_ESTIMATE, spfft::Directions::Forward);
  Reals signal(64, 1);
  for (const std::size_t count : {32, 64}) {
    Bins spectrum(count, 7);
    const std::string message = "the output holds " + std::to_string(count) + " elements, but the plan needs 33";
    CHECK_THROWS_WITH_AS(plan.forward(signal, spectrum), message.c_str(), spfft::Error);
    CHECK(spectrum == Bins(count, 7));
  }
  CHECK_THROWS_WITH(plan.forward(Reals(65), Bins(33)), doctest::Contains("the input holds 65"));
  CHECK_THROWS_WITH(plan.backward(Bins(33), signal), doctest::Contains("other direction"));
  CHECK_THROWS_WITH(spfft::RealPlan<float>(8, SPFFT_BACKWARD), doctest::Contains("call backward()"));
  CHECK_THROWS_WITH(spfft::RealPlan<float>(8, SPFFT_IN_PLACE), doctest::Contains("need spfft::Plan"));
  CHECK_THROWS_WITH(spfft::RealPlan<float>(8, SPFFT_NORMALIZE | SPFFT_ORTHO), doctest::Contains("contradict"));
  CHECK_THROWS_WITH(spfft::ComplexPlan<float>(8, SPFFT_REAL), doctest::Contains("needs a RealPlan"));
}

TEST_SUITE_END();
