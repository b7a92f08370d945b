#include "tests/support/checks.hpp"
#include "tests/support/stft_case.hpp"

using namespace testing;

namespace {

StftPointer stft_of(spfft_stft_descriptor descriptor) {
  descriptor.size = sizeof descriptor;
  descriptor.flags |= SPFFT_REAL | SPFFT_QUICK;
  return {spfft_stft_create(&descriptor), spfft_stft_destroy};
}

void check_refusal(const spfft_stft_descriptor& descriptor, std::initializer_list<const char*> words) {
  CHECK(stft_of(descriptor) == nullptr);
  for (const char* word : words) CHECK_MESSAGE(last_error_says(word), std::string(spfft_last_error()));
}

bool is_refusal(spfft_status status, std::string_view cause) {
  return status == SPFFT_BAD_ARGUMENT && last_error_says(cause);
}

}  // namespace

TEST_SUITE_BEGIN("stft");

TEST_CASE("fields of a short-time transform that are wrong, or contradict each other, are named") {
  const std::array<float, 8> reals{};
  check_refusal({}, {"`length`"});
  check_refusal({.length = SIZE_MAX}, {"`length`", "2^27"});
  check_refusal({.length = 8, .n = 4}, {"`n`", "`length`"});
  check_refusal({.length = 8, .hop = SIZE_MAX}, {"`hop`", "2^40"});
  check_refusal({.length = 8, .bin_count = 6}, {"`bin_count`"});
  check_refusal({.stride = INT64_MIN, .length = 8}, {"`stride`"});
  check_refusal({.flags = SPFFT_NORMALIZE, .length = 8}, {"flags", "`gain`"});
  check_refusal({.flags = SPFFT_PATIENT, .length = 8}, {"SPFFT_QUICK", "SPFFT_PATIENT"});
  check_refusal({.sample = static_cast<spfft_sample>(7), .length = 8}, {"`sample`"});
  check_refusal({.length = 8, .centering = static_cast<spfft_centering>(3)}, {"`centering`"});
  check_refusal({.offset = 1e39, .length = 8}, {"`offset`"});
  check_refusal({.gain = NAN, .length = 8}, {"`gain`"});
  check_refusal({.length = 8, .output = SPFFT_POWER, .bands = reals.data()}, {"`bands`", "`band_count`"});
  check_refusal({.length = 8, .output = SPFFT_POWER, .band_count = 1}, {"`bands`", "`band_count`"});
  check_refusal({.length = 8, .output = SPFFT_POWER, .band_count = SIZE_MAX, .bands = reals.data()},
                {"`band_count`", "limit"});
  check_refusal({.length = 8, .band_count = 1, .bands = reals.data()}, {"`bands`", "`output`"});
  check_refusal({.length = 8, .logarithm = SPFFT_DECIBELS}, {"`logarithm`", "`output`"});
  check_refusal({.length = 8, .layout = SPFFT_MEAN_OF_FRAMES}, {"`layout`", "`output`"});
  check_refusal({.length = 8, .output = SPFFT_POWER, .floor = 1}, {"`floor`", "`logarithm`"});
  for (const double floor : {-1.0, 1e-50})
    check_refusal({.length = 8, .output = SPFFT_POWER, .logarithm = SPFFT_LN, .floor = floor}, {"`floor`"});
  check_refusal({.flags = SPFFT_BACKWARD, .length = 8, .output = SPFFT_POWER}, {"`output`", "SPFFT_BACKWARD"});
  check_refusal({.flags = SPFFT_BACKWARD, .length = 8, .weights = reals.data()}, {"`weights`", "SPFFT_BACKWARD"});
  check_refusal({.flags = SPFFT_BACKWARD, .length = 8, .detrend = SPFFT_REMOVE_MEAN}, {"`detrend`", "SPFFT_BACKWARD"});
  check_refusal({.length = 8, .threads = 5000}, {"threads"});

  const spfft_stft_descriptor unsized{.length = 8};
  CHECK((spfft_stft_create(&unsized) == nullptr && last_error_says("sizeof(spfft_stft_descriptor)")));
  CHECK((spfft_stft_create(nullptr) == nullptr && last_error_says("NULL")));
}

TEST_CASE("a window and hop that cannot be inverted are refused, with the reason") {
  std::array<float, 4> window{0.5F, 0, 0.5F, 1};
  check_refusal({.flags = SPFFT_BACKWARD, .length = 4, .hop = 5}, {"cannot be inverted", "skip samples"});
  check_refusal({.flags = SPFFT_BACKWARD, .length = 4, .hop = 3, .window = window.data()},
                {"cannot be inverted", "sample 1 of each hop"});
  CHECK(stft_of({.flags = SPFFT_BACKWARD, .length = 4, .hop = 2, .window = window.data()}) != nullptr);
  window = {1, 1, INFINITY, 1};
  check_refusal({.flags = SPFFT_BACKWARD, .length = 4, .window = window.data()}, {"point 2", "not finite"});
  window = {};
  check_refusal({.flags = SPFFT_BACKWARD, .length = 4, .hop = 1, .window = window.data()}, {"no weight"});
}

TEST_CASE("a bad call of a short-time transform is refused") {
  const StftPointer stft = stft_of({.length = 4, .output = SPFFT_POWER});
  const StftPointer welch = stft_of({.length = 4, .output = SPFFT_POWER, .layout = SPFFT_MEAN_OF_FRAMES});
  std::array<float, 8> in{};
  std::array<float, 8> out{};
  CHECK(is_refusal(spfft_stft_run(nullptr, in.data(), 8, out.data(), 2), "is NULL"));
  CHECK(is_refusal(spfft_stft_push(nullptr, in.data(), 8, out.data(), 2, nullptr), "is NULL"));
  CHECK(is_refusal(spfft_stft_finish(nullptr, out.data(), 2), "is NULL"));
  CHECK(spfft_stft_bins(nullptr) + spfft_stft_run_count(nullptr, 8) + spfft_stft_push_count(nullptr, 8) +
            spfft_stft_finish_count(nullptr) ==
        0);
  CHECK(is_refusal(spfft_stft_run(stft.get(), nullptr, 8, out.data(), 2), "input is NULL"));
  CHECK(is_refusal(spfft_stft_run(stft.get(), in.data(), 8, nullptr, 2), "output is NULL"));
  CHECK(is_refusal(spfft_stft_run(stft.get(), in.data(), 8, in.data(), 2), "in place"));
  CHECK(is_refusal(spfft_stft_run(stft.get(), in.data(), SIZE_MAX, out.data(), 2), "2^46"));
  CHECK(is_refusal(spfft_stft_run(stft.get(), in.data(), 8, out.data(), SIZE_MAX), "2^46"));
  CHECK(is_refusal(spfft_stft_push(stft.get(), in.data(), SIZE_MAX, out.data(), 2, nullptr), "2^46"));
  CHECK((spfft_stft_run_count(stft.get(), SIZE_MAX) == 0 && last_error_says("2^46")));
  CHECK(is_refusal(spfft_stft_run_strided(stft.get(), in.data(), 8, out.data(), 2, {INT64_MIN, 3, 1}), "2^46"));
  CHECK(is_refusal(spfft_stft_run_strided(stft.get(), in.data(), 8, out.data(), 2, {1, 2, 1}), "collide"));
  CHECK(is_refusal(spfft_stft_run(welch.get(), in.data(), 3, out.data(), 1), "shorter than a frame"));
  CHECK(is_refusal(spfft_stft_run(welch.get(), in.data(), 8, out.data(), 2), "must be 1"));
  CHECK(is_refusal(spfft_stft_finish(welch.get(), out.data(), 1), "shorter than a frame"));
  CHECK(spfft_stft_run(stft.get(), nullptr, 0, nullptr, 0) == SPFFT_OK);
}

TEST_SUITE_END();
