// The short-time transform: the usual jobs on every target and both back ends. tests/properties has the unusual ones.
#include <bit>
#include <numbers>
#include <numeric>
#include <thread>

#include "src/interfaces/api/stft_descriptor.hpp"
#include "tests/algorithms/covering.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/stft_reference.hpp"
#include "tests/support/task_orders.hpp"

using namespace testing;

namespace {

std::vector<double> hann_of(std::size_t length) {
  std::vector<double> window(length);
  for (std::size_t at = 0; at < length; ++at)
    window[at] = static_cast<float>(
        std::pow(std::sin(std::numbers::pi * static_cast<double>(at) / static_cast<double>(length)), 2));
  return window;
}

StftCase under_hann(const spfft_stft_descriptor& fields, std::size_t in_count) {
  return {.fields = fields, .window = hann_of(fields.length), .in_count = in_count};
}

StftCase with_triangles(StftCase given, std::size_t count) {
  const auto corner = [&](std::size_t at) {
    return std::pow(static_cast<double>(at) / static_cast<double>(count + 1), 2) * static_cast<double>(given.bins());
  };
  for (std::size_t band = 0; band < count; ++band) {
    for (std::size_t bin = 0; bin < given.bins(); ++bin) {
      const double distance =
          std::abs(static_cast<double>(bin) - corner(band + 1)) / (corner(band + 2) - corner(band + 1));
      given.bands.push_back(static_cast<float>(std::max(1 - distance, 0.0)));
    }
  }
  return given;
}

void check_stft(const StftCase& given) {
  const std::string fault = fault_in(given);
  const StftPointer stft = fault.empty() ? StftPointer(nullptr, spfft_stft_destroy) : given.create();
  CHECK_MESSAGE(fault.empty(), fault, " on ", given.in_count, " of ", name_of(given.input), ": ",
                std::string(spfft_stft_describe(stft.get())));
}

template <class Check>
void on_each_engine(StftCase given, Check check) {
  const unsigned flags = given.fields.flags;
  for (const std::string& isa : targets()) {
    for (const unsigned more :
         {SPFFT_ESTIMATE, SPFFT_QUICK, SPFFT_ESTIMATE | SPFFT_DOUBLE, SPFFT_QUICK | SPFFT_DOUBLE}) {
      given.isa = isa;
      given.fields.flags = flags | more;
      check(given);
    }
  }
}

// A frame of one real sample, whose magnitude is that sample.
template <class Real>
std::vector<Real> logarithms_of(const std::vector<Real>& numbers, spfft_logarithm logarithm, const std::string& isa,
                                double floor = 0) {
  return spfft::ShortTime<Real, SPFFT_MAGNITUDE>(
      {.length = 1, .logarithm = logarithm, .floor = floor, .flags = SPFFT_QUICK, .isa = isa})(numbers);
}

}  // namespace

TEST_SUITE_BEGIN("stft");

TEST_CASE("the usual short-time jobs") {
  constexpr unsigned kBack = SPFFT_REAL | SPFFT_BACKWARD;
  std::vector<StftCase> jobs{
      with_triangles(under_hann({.flags = SPFFT_REAL,
                                 .sample = SPFFT_SAMPLE_INT16,
                                 .gain = 0x1p-15,
                                 .length = 400,
                                 .hop = 160,
                                 .centering = SPFFT_CENTER_REFLECT,
                                 .output = SPFFT_POWER,
                                 .logarithm = SPFFT_LOG10,
                                 .floor = 1e-10,
                                 .layout = SPFFT_BINS_BY_FRAMES},
                                6000),
                     80),
      under_hann({.sample = SPFFT_SAMPLE_INT16, .length = 256, .output = SPFFT_POWER, .layout = SPFFT_MEAN_OF_FRAMES},
                 9000),
      under_hann({.sample = SPFFT_SAMPLE_UINT8,
                  .offset = 127.5,
                  .length = 128,
                  .output = SPFFT_POWER,
                  .logarithm = SPFFT_DECIBELS},
                 700),
      under_hann({.flags = SPFFT_REAL,
                  .length = 256,
                  .hop = 128,
                  .detrend = SPFFT_REMOVE_MEAN,
                  .output = SPFFT_POWER,
                  .layout = SPFFT_MEAN_OF_FRAMES},
                 5000),
      under_hann({.flags = SPFFT_REAL,
                  .stride = 2,
                  .length = 200,
                  .hop = 50,
                  .centering = SPFFT_CENTER_ZEROS,
                  .n = 256,
                  .layout = SPFFT_BINS_BY_FRAMES},
                 1500),
      under_hann({.flags = kBack, .length = 512, .hop = 128, .centering = SPFFT_CENTER_ZEROS}, 20),
      under_hann({.flags = kBack,
                  .sample = SPFFT_SAMPLE_INT16,
                  .gain = 0x1p-17,
                  .length = 64,
                  .hop = 1,
                  .centering = SPFFT_CENTER_ZEROS,
                  .layout = SPFFT_BINS_BY_FRAMES},
                 150)};
  CHECK(contains(spfft_stft_describe(jobs[0].create().get()), "(1/1)*400("));  // with a frame in each lane
  jobs.push_back(jobs[0]);
  jobs.back().fields.piece = 160;
  CHECK(contains(spfft_stft_describe(jobs.back().create().get()), ": 400,"));
  unsigned turn = 0;
  for (const StftCase& job : jobs) {
    on_each_engine(job, [&](StftCase given) {
      for (unsigned left = is_emulated() ? 1 : sampled_count(8); left > 0; --left) {
        given.input = static_cast<Input>((given.seed = ++turn) % 8);
        check_stft(given);
      }
    });
  }
}

TEST_CASE("signals that are empty or shorter than a frame, and hops that are longer") {
  std::vector<StftCase> cases;
  for (const spfft_centering centering : {SPFFT_UNCENTERED, SPFFT_CENTER_ZEROS, SPFFT_CENTER_REFLECT}) {
    for (const std::size_t length : {1, 2, 7, 8}) {
      for (const std::size_t hop : {1, 3, 11}) {
        for (std::size_t count = 0; count < 13; ++count) {
          cases.push_back(
              {.fields = {.flags = SPFFT_REAL | SPFFT_QUICK, .length = length, .hop = hop, .centering = centering},
               .in_count = count,
               .more = count % 2 == 0 ? 0 : 2});
          if (hop > length || count > 4) continue;
          cases.push_back(cases.back());
          cases.back().fields.flags |= SPFFT_BACKWARD;
        }
      }
    }
  }
  for (const StftCase& given : sampled(cases)) check_stft(given);
}

TEST_CASE("pairs of 16-bit integers are unpacked by every kind of edge") {
  for (const std::size_t n : {1, 12, 67, 192}) {
    StftCase given{.fields = {.sample = SPFFT_SAMPLE_INT16, .length = n - n / 5, .hop = 5, .n = n},
                   .in_count = n + 5,
                   .position = {.offset = 2}};
    spfft::Problem problem;
    given.describe([&](const spfft_stft_descriptor& fields) {
      problem = spfft::read_stft_descriptor(&fields).frame.request.problem;
    });
    REQUIRE(contains(spfft::problem_text(problem), "unpack"));
    CHECK(spfft::problem_text(spfft::parse_problem(spfft::problem_text(problem))) == spfft::problem_text(problem));
    given.isa = targets().front();
    for (const BackEnd back_end : {BackEnd::Generated, BackEnd::Preassembled}) {
      for (const std::string& path : sampled(
               covering_paths(graph_of(problem, spfft::isa_named(given.isa), spfft::Breadth::Usual, back_end), true))) {
        given.path = path;
        check_stft(given);
      }
    }
  }
  for (const char* wrong : {"8,double,before-unpack", "8,real,before-unpack", "8,unpack", "4x4,before-unpack",
                            "8,before-power,before-unpack"})
    CHECK_THROWS_AS(spfft::parse_problem(wrong), spfft::Failure);
}

TEST_CASE("the least 16-bit sample keeps its sign") {
  for (const std::string& isa : targets()) {
    const spfft::ShortTimeOptions<float> options{.length = 64, .flags = SPFFT_ESTIMATE, .isa = isa};
    CHECK(spfft::ShortTime<std::int16_t>(options)(std::vector<std::int16_t>(64, -32768))[0] ==
          std::complex<float>(-0x1p21F, 0));
    using Pair = std::array<std::int16_t, 2>;
    CHECK(spfft::ShortTime<Pair>(options)(std::vector(64, Pair{-32768, 32767}))[0] ==
          std::complex<float>(-0x1p21F, 0x1p21F - 64));
  }
}

TEST_CASE_TEMPLATE("a logarithm is within 4 units in the last place", Real, float, double) {
  std::vector<Real> numbers;
  std::mt19937 random(3);
  using Limits = std::numeric_limits<Real>;
  while (numbers.size() < 2000) {
    const auto fraction = static_cast<Real>(std::uniform_real_distribution<double>(0.5, 1)(random));
    const int exponents = numbers.size() % 2 == 0 ? 2 : Limits::max_exponent - 30;
    numbers.push_back(std::ldexp(fraction, static_cast<int>(random() % (2 * exponents + 1)) - exponents));
  }
  numbers[0] = 1;
  numbers[1] = 1 + Limits::epsilon();
  numbers[2] = 1 - Limits::epsilon();
  for (const std::string& isa : targets()) {
    const std::vector<Real> linear = logarithms_of(numbers, SPFFT_LINEAR, isa);
    for (const spfft_logarithm logarithm : {SPFFT_LN, SPFFT_LOG10, SPFFT_DECIBELS}) {
      const std::vector<Real> results = logarithms_of(numbers, logarithm, isa);
      const StftCase given{
          .fields = {.flags = spfft::flags_of<Real>(), .output = SPFFT_MAGNITUDE, .logarithm = logarithm}};
      CHECK(fault_in_logarithms(given, {linear.begin(), linear.end()}, {results.begin(), results.end()}) == "");
    }
    CHECK(logarithms_of<Real>({0, Limits::denorm_min(), 1e-6F}, SPFFT_DECIBELS, isa, 1e-5) ==
          std::vector<Real>(3, -100));
    CHECK(std::abs(logarithms_of<Real>({0}, SPFFT_LN, isa)[0] / std::log(Limits::min()) - 1) < 4 * Limits::epsilon());
    CHECK(std::isnan(logarithms_of<Real>({Limits::quiet_NaN()}, SPFFT_LN, isa, 1)[0]));
    const spfft::ShortTime<Real, SPFFT_POWER> overflowing(
        {.length = 1, .logarithm = SPFFT_LN, .flags = SPFFT_QUICK, .isa = isa});
    CHECK(overflowing(std::vector{Limits::max()})[0] == Limits::infinity());
  }
}

TEST_CASE("the generated logarithm keeps an infinity and a NaN") {
  for (const std::string& isa : targets()) {
    const std::array<float, 6> in{1, 0, INFINITY, NAN, -NAN, 7};
    std::array<float, 6> out{};
    const spfft::Request request{spfft::parse_problem("6*copy,r2r,log"),
                                 {.isa = spfft::isa_named(isa), .effort = spfft::Effort::Estimate}};
    spfft::PlanInstance(request, {}, nullptr, {}).execute({in.data(), out.data()});
    CHECK((out[0] == 0 && std::abs(out[1] + 87.33654F) < 2e-5F && out[2] == INFINITY && std::isnan(out[3]) &&
           std::isnan(out[4])));
    CHECK(std::abs(out[5] - std::log(7.0)) < 3e-7);
  }
}

// Equal terms all round the same way. A plain sum of these would be wrong in the second digit.
TEST_CASE("the mean of an hour of frames loses no accuracy") {
  const std::size_t frames = is_emulated() || is_sample() ? 200'000 : 3600 * 48000 / 128;
  const std::vector<float> steady(4, 0.7F);
  for (const unsigned threads : {1, 3}) {
    const spfft::ShortTimeOptions<float> options{.length = 4,
                                                 .layout = SPFFT_MEAN_OF_FRAMES,
                                                 .flags = SPFFT_ESTIMATE,
                                                 .threads = threads,
                                                 .parallel_for = last_to_first};
    const spfft::ShortTime<float, SPFFT_POWER> welch(options);
    std::array<float, 3> mean{};
    REQUIRE(spfft_stft_run_strided(welch.get(), steady.data(), 4 * frames, mean.data(), 1, {0, 0, 1}) == SPFFT_OK);
    CHECK(std::abs(mean[0] / welch(steady)[0] - 1) < 3e-7);
  }
}

TEST_CASE("long sums: a mean under a large offset, a band of many bins, and many frames that overlap") {
  const std::size_t length = is_emulated() ? 5000 : 40000;
  StftCase wide{.fields = {.flags = SPFFT_REAL | SPFFT_QUICK, .length = length, .output = SPFFT_POWER},
                .in_count = length,
                .input = Input::FirstImpulse};
  wide.bands.resize(wide.bins(), 0.7F);
  check_stft(wide);
  for (const std::size_t samples : {std::size_t{100}, length}) {
    for (const unsigned flags : {SPFFT_REAL, 0U, SPFFT_DOUBLE | SPFFT_REAL})
      check_stft(
          {.fields = {.flags = flags | SPFFT_QUICK, .offset = -3e4, .length = samples, .detrend = SPFFT_REMOVE_MEAN},
           .in_count = samples});
  }
  const spfft::ShortTimeOptions<float> options{.hop = 1, .length = 512, .flags = SPFFT_QUICK};
  const std::vector<float> steady(1500, 0.7F);
  for (const float sample : spfft::InverseShortTime<float>(options)(spfft::ShortTime<float>(options)(steady)))
    REQUIRE(std::abs(sample - 0.7F) < 2e-7F);
}

TEST_CASE("a NaN spoils only the frames that hold it, and no later signal") {
  spfft::ShortTimeOptions<float> options{
      .hop = 8, .length = 16, .bands = {std::vector<float>(9, 1)}, .logarithm = SPFFT_LN, .flags = SPFFT_QUICK};
  SUBCASE("in long signals") { options.piece = 0; }
  SUBCASE("in short pieces") { options.piece = 1; }
  const spfft::ShortTime<float, SPFFT_POWER> stft(options);
  std::vector<float> signal(200, 1);
  signal[100] = NAN;
  const std::vector<float> levels = stft(signal);
  for (std::size_t frame = 0; frame < levels.size(); ++frame)
    CHECK(std::isnan(levels[frame]) == (frame == 11 || frame == 12));
  CHECK(stft(std::vector<float>(16, 1))[0] == levels[0]);
}

TEST_CASE("the C++ wrapper takes one channel there and back") {
  const std::vector<double> hann = hann_of(32);
  const spfft::ShortTimeOptions<float> options{.window = {hann.begin(), hann.end()},
                                               .hop = 8,
                                               .centering = SPFFT_CENTER_ZEROS,
                                               .channels = 2,
                                               .channel = 1,
                                               .gain = 0x1p-15};
  std::vector<std::int16_t> stereo(160);
  std::iota(stereo.begin(), stereo.end(), -32768);
  spfft::ShortTime<std::int16_t> stft(options);
  const std::vector<std::complex<float>> spectra = stft(stereo);
  REQUIRE(spectra.size() == 11 * 17);
  const std::vector<std::int16_t> back = spfft::InverseShortTime<std::int16_t>(options)(spectra);
  REQUIRE(back.size() == stereo.size());
  for (std::size_t at = 0; at < back.size(); ++at) CHECK(back[at] == (at % 2 == 1 ? stereo[at] : 0));

  std::vector<std::complex<float>> live(stft.push_size(stereo.size()));
  CHECK(stft.push(stereo, live) == 9);
  std::vector<std::complex<float>> last(stft.finish_size());
  stft.finish(last);
  live.insert(live.end(), last.begin(), last.end());
  CHECK(live == spectra);
  CHECK(contains(stft.describe(), "stft of real int16 samples, length 32, hop 8, centred in zeros"));
  CHECK_THROWS_WITH(stft.run(stereo, std::vector<std::complex<float>>(18)),
                    doctest::Contains("whole number of frames"));
  CHECK_THROWS_WITH(spfft::ShortTime<float>({.length = 8, .weights = {1, 2}}), doctest::Contains("each of the 5 bins"));
}

TEST_SUITE_END();

TEST_CASE("threads share the frames of a short-time transform, and the object" * doctest::test_suite("threads")) {
  for (const spfft_stft_descriptor fields :
       {spfft_stft_descriptor{.flags = SPFFT_REAL, .output = SPFFT_POWER},
        {.flags = SPFFT_REAL | SPFFT_BACKWARD},
        {.flags = SPFFT_REAL, .output = SPFFT_POWER, .layout = SPFFT_MEAN_OF_FRAMES}}) {
    StftCase given{.fields = fields, .in_count = (fields.flags & SPFFT_BACKWARD) != 0 ? 270U : 17000U};
    given.fields.flags |= SPFFT_ESTIMATE;
    given.fields.length = 128;
    given.fields.hop = 64;
    given.fields.n = 1024;
    given.fields.bin_count = 20;
    given.fields.threads = 2;
    std::size_t tasks = 0;
    given.fields.parallel_user = &tasks;
    given.fields.parallel_for = [](void* counted, std::size_t count, void (*task)(void*, std::size_t), void* work) {
      *static_cast<std::size_t*>(counted) = count;
      on_new_threads(nullptr, count, task, work);
    };
    check_stft(given);
    CHECK(tasks == 2);
  }

  const spfft::ShortTime<float, SPFFT_POWER> shared(
      {.hop = 1, .length = 64, .layout = SPFFT_MEAN_OF_FRAMES, .flags = SPFFT_ESTIMATE});
  std::array<int, 3> wrong{};
  std::vector<std::thread> callers;
  callers.reserve(wrong.size());
  for (int number = 0; number < 3; ++number) {
    callers.emplace_back([&, number] {
      const std::vector<float> steady(500, static_cast<float>(number));
      for (int round = 0; round < 50; ++round)
        wrong[number] += shared(steady)[0] != static_cast<float>(4096 * number * number) ? 1 : 0;
    });
  }
  for (std::thread& caller : callers) caller.join();
  CHECK(wrong == std::array<int, 3>{});
}
