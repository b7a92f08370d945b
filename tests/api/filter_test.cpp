#include <bit>
#include <cfenv>

#include "src/jobs/filter/search.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

template <class Sample>
std::vector<Sample> noise(std::size_t count, unsigned seed) {
  std::vector<Sample> samples;
  for (const Exact& value : random_signal(count, seed)) {
    const std::complex<spfft::RealOf<Sample>> pair = value;
    if constexpr (std::is_floating_point_v<Sample>) {
      samples.push_back(pair.real());
    } else {
      samples.push_back(pair);
    }
  }
  return samples;
}

// By the reference's circular convolution, with room for all of it.
template <class Sample>
Signal filtered(const std::vector<Sample>& taps, const std::vector<Sample>& in) {
  Signal x(in.begin(), in.end());
  Signal kernel(taps.begin(), taps.end());
  x.resize(std::bit_ceil(in.size() + taps.size()));
  kernel.resize(x.size());
  x = convolution(x, kernel, SPFFT_CONVOLVE);
  x.resize(in.size());
  return x;
}

// In place, in runs of `count()` samples.
template <class Sample>
void run_in_pieces(spfft::Filter<Sample>& filter, std::span<Sample> rest, const std::function<std::size_t()>& count) {
  while (!rest.empty()) {
    const std::span piece = rest.first(std::min(count(), rest.size()));
    filter.run(piece, piece);
    rest = rest.subspan(piece.size());
  }
}

template <class Sample>
void check_filter(std::size_t count, std::size_t block, std::size_t samples, unsigned flags = SPFFT_ESTIMATE) {
  const std::vector<Sample> taps = noise<Sample>(count, 1);
  const std::vector<Sample> in = noise<Sample>(samples, 2);
  const Signal expected = filtered(taps, in);
  std::mt19937 random(static_cast<unsigned>(count));
  for (const std::string& isa : targets()) {
    const Variable target("SPFFT_ISA", isa);
    spfft::Filter<Sample> filter(taps, block, flags);
    for (const bool is_ragged : {false, true}) {
      std::vector<Sample> data = in;
      const spfft::jit::DenormalsFlushed as_a_host_would;  // or the filter would put the flags back
      std::feclearexcept(FE_ALL_EXCEPT);
      run_in_pieces<Sample>(filter, data, [&] {
        return is_ragged || block == 0 ? random() % (random() % 4 == 0 ? 3 : 3 * block + 40) : block;
      });
      CHECK(std::fetestexcept(FE_INVALID | FE_OVERFLOW | FE_DIVBYZERO) == 0);
      CHECK_MESSAGE(
          relative_error({data.begin(), data.end()}, expected) < (sizeof(spfft::RealOf<Sample>) == 4 ? 6e-7 : 2e-15),
          filter.describe(), " in blocks of ", block);
      filter.reset();
    }
  }
}

std::size_t number_before(const std::string& text, const std::string& word) {
  const std::size_t end = text.find(word);
  return std::stoul(text.substr(text.find_last_not_of("0123456789", end - 1) + 1));
}

}  // namespace

TEST_SUITE_BEGIN("filter");

TEST_CASE("seeded responses and blocks, in usual and ragged runs") {
  for (unsigned seed = 0; seed < sampled_count(is_emulated() ? 16 : 80); ++seed) {
    std::mt19937 random(seed);
    const std::size_t count = 1 + random() % (std::size_t{2} << seed % (is_emulated() ? 12 : 14));
    const std::size_t block = std::array<std::size_t, 10>{0, 1, 7, 32, 64, 100, 441, 512, 509, 4800}[random() % 10];
    const std::array checks{check_filter<float>, check_filter<double>, check_filter<std::complex<float>>,
                            check_filter<std::complex<double>>};
    checks[random() % 4](count, block, 2 * count + 3 * block + 700,
                         seed % 16 == 9  ? 0
                         : seed % 2 == 0 ? SPFFT_ESTIMATE
                                         : SPFFT_QUICK);
  }
}

TEST_CASE("long responses, whose transforms are spread over calls") {
  check_filter<float>(is_emulated() ? 20000 : 48000, 32, is_emulated() ? 45000 : 200000);
  if (!is_emulated()) check_filter<std::complex<double>>(100000, 64, 160000, SPFFT_QUICK);
}

TEST_CASE("a whole file of several long tiles, which are read where they lie unless the output replaces them") {
  const std::vector<double> taps = noise<double>(12000, 1);
  const std::vector<double> in = noise<double>(240000, 2);
  const Signal expected = filtered(taps, in);
  spfft::Filter<double> filter(taps, 0, SPFFT_ESTIMATE);
  std::vector<double> apart(in.size());
  filter.run(in, apart);
  CHECK(relative_error({apart.begin(), apart.end()}, expected) < 2e-15);
  std::vector<double> in_place = in;
  filter.reset();
  filter.run(in_place, in_place);
  CHECK(relative_error({in_place.begin(), in_place.end()}, expected) < 2e-15);
}

TEST_CASE("2^22 taps: three echoes" * doctest::skip(is_emulated())) {
  constexpr std::size_t kTaps = 1 << 22;
  std::vector<float> taps(kTaps);
  taps[0] = taps[kTaps / 3] = taps[kTaps - 1] = 1;
  const std::vector<float> in = noise<float>(kTaps + 5000, 1);
  std::vector<float> out = in;
  spfft::Filter<float> filter(taps, 256, SPFFT_ESTIMATE);
  run_in_pieces<float>(filter, out, [] { return 256; });
  Signal expected;
  for (std::size_t at = kTaps; at < in.size(); ++at)
    expected.emplace_back(double{in[at]} + in[at - kTaps / 3] + in[at - kTaps + 1]);
  CHECK(relative_error({out.begin() + kTaps, out.end()}, expected) < 6e-7);
}

TEST_CASE("one tap, at the edges of partitions, answers an impulse with a 1") {
  for (const std::size_t k : {0, 191, 192, 255}) {
    std::vector<float> taps(256);
    taps[k] = 1;
    std::vector<float> data(1024);
    data[0] = 1;
    spfft::Filter<float> filter(taps, 64);
    run_in_pieces<float>(filter, data, [] { return 64; });
    for (std::size_t at = 0; at < data.size(); ++at) CHECK(std::abs(data[at] - (at == k ? 1.0F : 0.0F)) < 3e-7);
  }
}

TEST_CASE("a NaN leaves when the description says, and a long stream is as accurate as a short one") {
  for (const auto& [count, block] : {std::pair<std::size_t, std::size_t>{5, 64}, {300, 512}, {300, 0}, {9000, 48}}) {
    const std::vector<float> taps = noise<float>(count, 1);
    spfft::Filter<float> filter(taps, block, SPFFT_ESTIMATE);
    const std::size_t lingering = number_before(filter.describe(), " samples");
    std::vector<float> in = noise<float>(is_emulated() ? 40000 : 500000, 2);
    std::vector<float> out = in;
    constexpr std::size_t kBad = 6144;
    out[kBad] = NAN;
    run_in_pieces<float>(filter, out, [turn = 0U]() mutable { return ++turn % 100; });
    const auto is_number = [](float sample) { return !std::isnan(sample); };
    CHECK((std::isnan(out[kBad + count - 1]) &&
           std::all_of(out.begin() + static_cast<long>(kBad + lingering), out.end(), is_number)));
    in.erase(in.begin(), in.end() - static_cast<long>(count) - 1000);
    const Signal expected = filtered(taps, in);
    CHECK(relative_error({out.end() - 1000, out.end()}, {expected.end() - 1000, expected.end()}) < 6e-7);
  }
}

TEST_CASE("a NaN in a whole file stays no longer than in short calls") {
  const std::vector<float> taps = noise<float>(600, 1);
  std::vector<float> in = noise<float>(40000, 2);
  const Signal expected = filtered(taps, in);
  for (const std::size_t bad : {0, 9000, 9400, 30000}) in[bad] = bad == 9400 ? INFINITY : NAN;
  spfft::Filter<float> filter(taps, 0, SPFFT_ESTIMATE);
  REQUIRE(filter.describe().find("in long calls") != std::string::npos);
  const std::size_t lingering = number_before(filter.describe(), " samples");
  std::vector<float> out(in.size());
  filter.run(in, out);
  CHECK(std::isnan(out[30000 + taps.size() - 1]));
  for (const auto& [first, end] :
       {std::pair<std::size_t, long>{lingering, 8000}, {9400 + lingering, 29000}, {30000 + lingering, 40000}}) {
    const auto from = static_cast<long>(first);
    CHECK(relative_error({out.begin() + from, out.begin() + end}, {expected.begin() + from, expected.begin() + end}) <
          6e-7);
  }
}

TEST_CASE("denormal numbers count as zero, quiet signals keep their digits, and the caller's mode stays") {
  const std::vector<float> taps = noise<float>(3000, 1);
  const std::vector<float> loud = noise<float>(8192, 2);
  const Signal expected = filtered(taps, loud);
  for (const std::string& isa : targets()) {
    const Variable target("SPFFT_ISA", isa);
    spfft::Filter<float> filter(taps, 64, SPFFT_ESTIMATE);
    const auto scaled_run = [&](int exponent) {
      std::vector<float> data = loud;
      for (float& sample : data) sample = std::ldexp(sample, exponent);
      filter.reset();
      std::fesetround(FE_UPWARD);
      const spfft::jit::FloatControl before = spfft::jit::float_control();
      run_in_pieces<float>(filter, data, [] { return 64; });
      const bool is_as_before = spfft::jit::float_control() == before;
      std::fesetround(FE_TONEAREST);
      CHECK(is_as_before);
      Signal result;
      for (const float sample : data) result.emplace_back(std::ldexp(double{sample}, -exponent));
      return result;
    };
    for (const int exponent : {-105, 100}) CHECK(relative_error(scaled_run(exponent), expected) < 3e-6);
    CHECK(relative_error(scaled_run(-130), expected) == 1);
  }
}

TEST_CASE("a filter with only wisdom fails if there is none at all, and estimates the sizes that some lacks") {
  forget_everything();
  const std::vector<float> taps = noise<float>(700, 1);
  constexpr unsigned kFlags = SPFFT_REAL | SPFFT_WISDOM_ONLY;
  CHECK((!spfft_filter_create(taps.data(), taps.size(), 0, kFlags) && last_error_says("no wisdom")));
  spfft_destroy(spfft_create(12, 0));
  check_filter<float>(taps.size(), 0, 2000, kFlags);
  forget_everything();
}

TEST_CASE("a filter keeps to its memory, and its NaNs to their time") {
  std::mt19937 random(1);
  for (int draw = 0; draw < (is_emulated() ? 10 : 80); ++draw) {
    const std::size_t count = 1 + random() % (std::size_t{2} << random() % (is_emulated() ? 14 : 18));
    const std::size_t block = draw % 2 == 0 ? std::size_t{1} << random() % 18 : random() % 3000;
    const std::string text = spfft::Filter<double>(std::vector<double>(count), block, SPFFT_QUICK).describe();
    CHECK_MESSAGE(number_before(text, " bytes") <= (8 * count + 24 * block) * sizeof(double) + (1 << 20), text);
    CHECK_MESSAGE(number_before(text, " samples") <= 2 * count + 4 * block + 256, text);
  }
  for (const spfft::Count block : {0, 1, 1 << 30}) {
    using namespace spfft::filter;
    const Ladder ladder = choose_ladder(
        {{SPFFT_MAX_TAPS, block, spfft::Precision::Double, spfft::Domain::Complex}, 64, {32 << 10, 1 << 20, 8 << 20}});
    for (std::size_t head = 0; head < ladder.size(); ++head)
      CHECK(ladder[gear_of(ladder, head).back()].end_tap == SPFFT_MAX_TAPS);
  }
}

TEST_CASE("a filter touches nothing but its samples") {
  for (const std::size_t count : {3, 1000}) {
    const GuardedArray taps(count * sizeof(float), {.flush_with_end = true});
    const GuardedArray in(37 * sizeof(float), {.flush_with_end = true});
    const GuardedArray out(37 * sizeof(float), {.flush_with_end = true});
    std::fill_n(reinterpret_cast<float*>(taps.data()), count, 1.0F);
    std::fill_n(reinterpret_cast<float*>(in.data()), 37, 1.0F);
    in.protect(Access::Read);
    spfft::Filter<float> filter(std::span(reinterpret_cast<float*>(taps.data()), count), 37, SPFFT_ESTIMATE);
    taps.protect(Access::None);
    for (int call = 0; call < 50; ++call) CHECK(spfft_filter_run(filter.get(), in.data(), out.data(), 37) == SPFFT_OK);
    CHECK(reinterpret_cast<float*>(out.data())[36] == doctest::Approx(count).epsilon(1e-6));
  }
}

TEST_CASE("bad arguments of a filter") {
  const std::vector<float> taps(4);
  CHECK((!spfft_filter_create(taps.data(), 0, 64, SPFFT_REAL) && last_error_says("at least 1 tap")));
  CHECK((!spfft_filter_create(taps.data(), SIZE_MAX, 64, SPFFT_REAL) && last_error_says("limit")));
  CHECK((!spfft_filter_create(nullptr, 4, 64, SPFFT_REAL) && last_error_says("`taps`")));
  CHECK((!spfft_filter_create(taps.data(), 4, 64, SPFFT_REAL | SPFFT_BACKWARD) && last_error_says("flags")));
  CHECK((spfft_filter_run(nullptr, nullptr, nullptr, 0) == SPFFT_BAD_ARGUMENT &&
         spfft_filter_reset(nullptr) == SPFFT_BAD_ARGUMENT));
  spfft::Filter<float> filter(taps, SIZE_MAX);
  CHECK((spfft_filter_run(filter.get(), nullptr, nullptr, 0) == SPFFT_OK &&
         spfft_filter_run(filter.get(), taps.data(), nullptr, 1) == SPFFT_BAD_ARGUMENT));
  CHECK_THROWS_AS(filter.run(taps, std::vector<float>(3)), spfft::Error);
  spfft_filter_destroy(nullptr);
}

TEST_SUITE_END();
