// Compiled against FFTW's own header, and run on the drop-in. Where a test needs to know what FFTW
// does, it asks a real FFTW that is loaded into the same process.
#include <dlfcn.h>
#include <fftw3.h>

#include <random>
#include <thread>

#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

void* real_fftw() {
  static void* const library = dlopen(SPFFT_REAL_FFTW, RTLD_NOW | RTLD_LOCAL);
  REQUIRE(library != nullptr);
  return library;
}

#define REAL(name) reinterpret_cast<decltype(&(name))>(dlsym(real_fftw(), #name))
#define CALL(name) (real ? REAL(name) : &(name))

struct Data {
  std::vector<double> in = std::vector<double>(6000);
  std::vector<double> out = std::vector<double>(6000, 7);
  double* x = in.data() + 2000;
  double* y = out.data() + 2000;
  fftw_complex* cx = reinterpret_cast<fftw_complex*>(x);
  fftw_complex* cy = reinterpret_cast<fftw_complex*>(y);
};

// Both arrays, gaps and all, must end up as FFTW leaves them.
void agrees(const std::function<fftw_plan(bool real, Data&)>& make, bool compares_input = true) {
  std::array<Signal, 2> results;
  for (const bool real : {false, true}) {
    Data data;
    fftw_plan plan = make(real, data);
    REQUIRE(plan != nullptr);
    const std::unique_ptr<char, void (*)(void*)> text(CALL(fftw_sprint_plan)(plan), std::free);
    CHECK(contains(text.get(), "spfft") != real);
    std::mt19937 random(1);
    for (double& value : data.in) value = std::uniform_real_distribution<>(-1, 1)(random);
    CALL(fftw_execute)(plan);
    CALL(fftw_destroy_plan)(plan);
    Signal& result = results[real ? 1 : 0];
    result.assign(data.out.begin(), data.out.end());
    if (compares_input) result.insert(result.end(), data.in.begin(), data.in.end());
  }
  CHECK(relative_error(results[0], results[1]) < 1.2e-15);
}

#define AGREES(name, ...) agrees([&](bool real, Data& d) { return CALL(name)(__VA_ARGS__, FFTW_ESTIMATE); })
// FFTW's complex-to-real transforms destroy their input.
#define OUTPUT_AGREES(name, ...) \
  agrees([&](bool real, Data& d) { return CALL(name)(__VA_ARGS__, FFTW_ESTIMATE); }, false)

}  // namespace

TEST_CASE("the basic interface") {
  CHECK(contains(fftw_cc, "spfft"));
  AGREES(fftw_plan_dft_1d, 67, d.cx, d.cy, FFTW_FORWARD);
  AGREES(fftw_plan_dft_2d, 6, 10, d.cx, d.cx, FFTW_BACKWARD);
  AGREES(fftw_plan_dft_3d, 3, 1, 8, d.cx, d.cy, FFTW_BACKWARD);
  AGREES(fftw_plan_dft, 0, nullptr, d.cx, d.cy, FFTW_FORWARD);
  AGREES(fftw_plan_dft_r2c_1d, 30, d.x, d.cx);
  AGREES(fftw_plan_dft_r2c_2d, 5, 7, d.x, d.cx);
  AGREES(fftw_plan_dft_r2c_3d, 2, 3, 4, d.x, d.cy);
  AGREES(fftw_plan_dft_r2c, 0, nullptr, d.x, d.cy);
  OUTPUT_AGREES(fftw_plan_dft_c2r_1d, 31, d.cx, d.y);
  OUTPUT_AGREES(fftw_plan_dft_c2r_2d, 4, 6, d.cx, d.y);
  OUTPUT_AGREES(fftw_plan_dft_c2r_3d, 3, 4, 5, d.cx, d.y);
  OUTPUT_AGREES(fftw_plan_dft_c2r, 0, nullptr, d.cx, d.y);
  for (int number = 0; number <= FFTW_RODFT11; ++number) {
    const auto kind = static_cast<fftw_r2r_kind>(number);
    OUTPUT_AGREES(fftw_plan_r2r_1d, 12, d.x, d.y, kind);
    AGREES(fftw_plan_r2r_2d, 5, 4, d.x, d.x, kind, FFTW_REDFT10);
    OUTPUT_AGREES(fftw_plan_r2r_3d, 2, 3, 7, d.x, d.y, FFTW_DHT, FFTW_RODFT01, kind);
  }
  AGREES(fftw_plan_r2r, 0, nullptr, d.x, d.y, nullptr);
}

TEST_CASE("the advanced interface") {
  const std::array n{4, 6};
  const std::array room{5, 9};
  const std::array kinds{FFTW_RODFT00, FFTW_R2HC};
  AGREES(fftw_plan_many_dft, 2, n.data(), 3, d.cx, room.data(), 2, 100, d.cy, nullptr, 3, 1, FFTW_FORWARD);
  AGREES(fftw_plan_many_dft, 1, n.data(), 0, d.cx, nullptr, 1, 4, d.cy, nullptr, 1, 4, FFTW_FORWARD);
  AGREES(fftw_plan_many_dft_r2c, 2, n.data(), 3, d.x, nullptr, 1, 32, d.cx, nullptr, 1, 16);
  AGREES(fftw_plan_many_dft_r2c, 2, n.data(), 3, d.x, room.data(), 1, 50, d.cy, room.data(), -1, 45);
  OUTPUT_AGREES(fftw_plan_many_dft_c2r, 2, n.data(), 2, d.cx, nullptr, 2, 1, d.y, nullptr, 1, 30);
  AGREES(fftw_plan_many_r2r, 2, n.data(), 5, d.x, room.data(), 5, 1, d.y, nullptr, 1, 24, kinds.data());
}

TEST_CASE("a profiler sees each call once, ours and a real FFTW's" *
          doctest::skip(dlsym(RTLD_DEFAULT, "profiled_calls") == nullptr)) {
  const int& calls = *static_cast<int*>(dlsym(RTLD_DEFAULT, "profiled_calls"));
  const int before = calls;
  const int n = 12;
  AGREES(fftw_plan_many_dft, 1, &n, 3, d.cx, nullptr, 1, n, d.cy, nullptr, 1, n, FFTW_FORWARD);
  AGREES(fftw_plan_dft_1d, n, d.cx, d.cy, FFTW_FORWARD);
  CHECK(calls == before + 2);
}

TEST_CASE("the guru interfaces") {
  const std::array<fftw_iodim, 2> axes{{{5, 14, 2}, {6, 2, 12}}};
  const std::array<fftw_iodim, 2> transposed{{{7, 9, 1}, {9, 1, 7}}};
  const fftw_iodim rows{3, -100, 90};
  const fftw_iodim64 wide{20, 2, 2};
  const fftw_r2r_kind kind = FFTW_REDFT11;
  AGREES(fftw_plan_guru_dft, 2, axes.data(), 1, &rows, d.cx, d.cy, FFTW_BACKWARD);
  AGREES(fftw_plan_guru_dft, 0, nullptr, 2, transposed.data(), d.cx, d.cx, FFTW_FORWARD);
  AGREES(fftw_plan_guru_r2r, 0, nullptr, 2, transposed.data(), d.x, d.x, nullptr);
  AGREES(fftw_plan_guru_split_dft, 2, axes.data(), 1, &rows, d.x + 1, d.x, d.y + 1, d.y);
  AGREES(fftw_plan_guru_dft_r2c, 2, axes.data(), 1, &rows, d.x, d.cy);
  AGREES(fftw_plan_guru_split_dft_r2c, 2, axes.data(), 1, &rows, d.x, d.y, d.y + 1000);
  OUTPUT_AGREES(fftw_plan_guru_dft_c2r, 2, axes.data(), 1, &rows, d.cx, d.y);
  OUTPUT_AGREES(fftw_plan_guru_split_dft_c2r, 2, axes.data(), 1, &rows, d.x, d.x + 1000, d.y);
  AGREES(fftw_plan_guru64_dft, 1, &wide, 0, nullptr, d.cx, d.cx, FFTW_FORWARD);
  AGREES(fftw_plan_guru64_split_dft, 1, &wide, 0, nullptr, d.x, d.x + 1, d.x, d.x + 1);
  AGREES(fftw_plan_guru64_dft_r2c, 1, &wide, 0, nullptr, d.x, d.cy);
  AGREES(fftw_plan_guru64_r2r, 1, &wide, 0, nullptr, d.x, d.y, &kind);
}

TEST_CASE("what cannot be planned gives null") {
  Data d;
  CHECK(fftw_plan_dft_1d(0, d.cx, d.cy, FFTW_FORWARD, 0) == nullptr);
  CHECK(fftw_plan_dft(-1, nullptr, d.cx, d.cy, FFTW_FORWARD, 0) == nullptr);
  CHECK(fftw_plan_r2r_1d(1, d.x, d.y, FFTW_REDFT00, 0) == nullptr);
  CHECK(fftw_alloc_complex(SIZE_MAX / 4) == nullptr);
  fftw_destroy_plan(nullptr);
}

TEST_CASE("plan on null arrays, then execute on new ones, in float and on threads") {
  constexpr int kN = 1 << 19;
  REQUIRE(fftwf_init_threads() != 0);
  fftwf_plan_with_nthreads(2);
  CHECK(fftwf_planner_nthreads() == 2);
  const auto on_new_threads = [](void* (*work)(char*), char* data, std::size_t size, int count, void* total) {
    std::vector<std::thread> threads;
    for (int job = 0; job < count; ++job, ++*static_cast<int*>(total)) threads.emplace_back(work, data + job * size);
    for (std::thread& thread : threads) thread.join();
  };
  const Variable slow_enough_for_threads("SPFFT_ISA", "portable");
  const Signal x = random_signal(kN, 1);
  const GuardedArray in(kN * sizeof(fftwf_complex), {});
  std::copy(x.begin(), x.end(), reinterpret_cast<std::complex<float>*>(in.data()));
  int jobs = 0;
  for (const bool uses_callback : {false, true}) {
    if (!uses_callback && has_one_core()) continue;
    if (uses_callback) fftwf_threads_set_callback(on_new_threads, &jobs);
    fftwf_plan plan = fftwf_plan_dft_1d(kN, nullptr, nullptr, FFTW_FORWARD, FFTW_ESTIMATE);
    auto* const out = reinterpret_cast<std::complex<float>*>(fftwf_alloc_complex(kN));
    const SecondThread second(in.data(), kN * sizeof(fftwf_complex), Access::Read);
    fftwf_execute_dft(plan, reinterpret_cast<fftwf_complex*>(in.data()), reinterpret_cast<fftwf_complex*>(out));
    CHECK(SecondThread::has_run());
    CHECK(relative_error({out, out + kN}, dft(x, -1)) <= 3e-7);
    CHECK((jobs > 0) == uses_callback);
    CHECK(fftwf_estimate_cost(plan) == 5.0 * kN * 19);
    fftwf_free(out);
    fftwf_destroy_plan(plan);
  }
  fftwf_threads_set_callback(nullptr, nullptr);
  fftwf_cleanup_threads();
}

TEST_CASE("an estimated plan is wisdom for later estimates only, as in FFTW") {
  Data d;
  for (const bool real : {false, true}) {
    const auto plans = [&](unsigned flags) {
      fftw_plan plan = CALL(fftw_plan_dft_1d)(24, d.cx, d.cy, FFTW_FORWARD, flags);
      if (plan != nullptr) CALL(fftw_destroy_plan)(plan);
      return plan != nullptr;
    };
    CALL(fftw_forget_wisdom)();
    CHECK_FALSE(plans(FFTW_ESTIMATE | FFTW_WISDOM_ONLY));
    CHECK((plans(FFTW_ESTIMATE) && plans(FFTW_ESTIMATE | FFTW_WISDOM_ONLY) && !plans(FFTW_MEASURE | FFTW_WISDOM_ONLY)));
  }
}

TEST_CASE("our wisdom goes round; FFTW's is declined and left alone") {
  Data d;
  const TemporaryFolder folder;
  const auto has_wisdom = [&] {
    fftw_plan plan = fftw_plan_dft_1d(16, d.cx, d.cy, FFTW_FORWARD, FFTW_WISDOM_ONLY);
    fftw_destroy_plan(plan);
    return plan != nullptr;
  };
  CHECK_FALSE(has_wisdom());
  fftw_destroy_plan(fftw_plan_dft_1d(16, d.cx, d.cy, FFTW_FORWARD, FFTW_MEASURE));
  fftwf_forget_wisdom();
  CHECK(has_wisdom());
  std::FILE* const stream = std::tmpfile();
  fftwf_export_wisdom_to_file(stream);
  fftw_export_wisdom_to_file(stream);
  fftw_forget_wisdom();
  std::rewind(stream);
  CHECK((fftwf_import_wisdom_from_file(stream) == 1 && !has_wisdom()));
  CHECK((fftw_import_wisdom_from_file(stream) == 1 && has_wisdom()));
  std::fclose(stream);

  const std::unique_ptr<char, void (*)(void*)> theirs(REAL(fftw_export_wisdom_to_string)(), std::free);
  REQUIRE(theirs.get()[0] == '(');
  write_file(folder / "theirs", theirs.get());
  CHECK(fftw_import_wisdom_from_string(theirs.get()) == 0);
  CHECK(fftw_import_wisdom_from_filename((folder / "theirs").c_str()) == 0);
  CHECK(fftw_export_wisdom_to_filename((folder / "theirs").c_str()) == 0);
  CHECK(read_file(folder / "theirs") == theirs.get());
  CHECK(REAL(fftw_export_wisdom_to_filename)((folder / "again").c_str()) == 1);
  CHECK(read_file(folder / "again") == theirs.get());
  CHECK(REAL(fftw_import_wisdom_from_filename)((folder / "again").c_str()) == 1);
}
