// What programs expect of FFTW beyond its transforms.
#include <fftw3.h>
#include <pthread.h>
#include <ucontext.h>
#include <unistd.h>

#include <climits>
#include <thread>

#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"
#include "tests/support/reference.hpp"

// FFTW 3.3.10's header lacks them.
extern "C" fftw_plan fftw_copy_plan(fftw_plan plan);
extern "C" fftwf_plan fftwf_copy_plan(fftwf_plan plan);

using namespace testing;

namespace {

using Text = std::unique_ptr<char, void (*)(void*)>;

// Empty if there is no plan.
std::string described(fftw_plan plan) {
  std::string text = plan == nullptr ? "" : Text(fftw_sprint_plan(plan), std::free).get();
  fftw_destroy_plan(plan);
  return text;
}

std::string line_plan(int n, unsigned flags) {
  return described(fftw_plan_dft_1d(n, nullptr, nullptr, FFTW_FORWARD, flags));
}
void measure_float(int n) { fftwf_destroy_plan(fftwf_plan_dft_1d(n, nullptr, nullptr, FFTW_FORWARD, FFTW_MEASURE)); }
std::string exported() { return Text(fftw_export_wisdom_to_string(), std::free).get(); }

void forget_both() {
  fftw_forget_wisdom();
  fftwf_forget_wisdom();
}

struct Line {
  Signal x;
  std::vector<std::complex<double>> data{x.begin(), x.end()};

  explicit Line(std::size_t n) : x(random_signal(n, 1)) {}
  fftw_plan plan(unsigned flags) {
    auto* const pairs = reinterpret_cast<fftw_complex*>(data.data());
    return fftw_plan_dft_1d(static_cast<int>(data.size()), pairs, pairs, FFTW_FORWARD, flags);
  }
  [[nodiscard]] bool is_transformed() const {
    return relative_error({data.begin(), data.end()}, dft(x, -1)) <= 1.2e-15;
  }
};

std::ptrdiff_t threads_now() { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); }

}  // namespace

TEST_CASE("a copy of a plan outlives the original") {
  Line line(60);
  fftw_plan original = line.plan(FFTW_ESTIMATE);
  fftw_plan copy = fftw_copy_plan(original);
  fftw_destroy_plan(original);
  fftw_execute(copy);
  fftw_destroy_plan(copy);
  CHECK(line.is_transformed());
  CHECK(fftwf_copy_plan(nullptr) == nullptr);
}

TEST_CASE("cleanup_threads ends the workers, which start again" * doctest::skip(has_one_core())) {
  const Variable slow_enough_for_threads("SPFFT_ISA", "portable");
  fftw_cleanup_threads();
  // A thread stays listed for a moment after it is joined.
  std::this_thread::sleep_for(std::chrono::milliseconds(50));
  const std::ptrdiff_t before = threads_now();
  for (int round = 0; round < 2; ++round) {
    Line line(1 << 18);
    fftw_plan_with_nthreads(2);
    fftw_plan plan = line.plan(FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    CHECK((line.is_transformed() && threads_now() == before + 1));
    fftw_cleanup_threads();
    for (int waits = 0; waits < 500 && threads_now() != before; ++waits)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    CHECK(threads_now() == before);
  }
}

TEST_CASE("a plan uses the threads callback that is set when it is executed") {
  const Variable slow_enough_for_threads("SPFFT_ISA", "portable");
  const auto counting = [](void* (*work)(char*), char* data, std::size_t size, int count, void* total) {
    for (int job = 0; job < count; ++job, ++*static_cast<int*>(total)) work(data + job * size);
  };
  Line line(1 << 18);
  fftw_plan_with_nthreads(2);
  fftw_plan plan = line.plan(FFTW_ESTIMATE);
  std::array jobs{0, 0};
  for (int& own : jobs) {
    fftw_threads_set_callback(counting, &own);
    std::copy(line.x.begin(), line.x.end(), line.data.begin());
    fftw_execute(plan);
    CHECK(line.is_transformed());
  }
  fftw_threads_set_callback(nullptr, nullptr);
  fftw_execute(plan);
  CHECK((jobs[0] > 0 && jobs[1] == jobs[0]));
  fftw_destroy_plan(plan);
  fftw_cleanup_threads();
}

TEST_CASE("no transforms at all may have strides of 0") {
  const int n = 8;
  fftw_plan plan =
      fftw_plan_many_dft(1, &n, 0, nullptr, nullptr, 0, 0, nullptr, nullptr, 0, 0, FFTW_FORWARD, FFTW_MEASURE);
  fftw_execute(plan);
  CHECK(contains(described(plan), "nothing to do"));
}

TEST_CASE("a search that the time limit cut short is kept for such limits, until a longer one replaces it") {
  forget_both();
  fftw_set_timelimit(0.001);
  CHECK(contains(line_plan(360, FFTW_MEASURE), "the time budget ran out"));
  const std::string wisdom = exported();
  forget_both();
  CHECK(fftw_import_wisdom_from_string(wisdom.c_str()) == 1);
  CHECK(contains(line_plan(360, FFTW_MEASURE), "from wisdom"));
  fftw_set_timelimit(0.0005);
  CHECK(contains(line_plan(360, FFTW_WISDOM_ONLY), "from wisdom"));
  fftw_set_timelimit(600);
  CHECK(line_plan(360, FFTW_WISDOM_ONLY).empty());
  CHECK(contains(line_plan(360, FFTW_MEASURE), "(measured"));
  CHECK((contains(wisdom, " measured-in-1000us ") && !contains(exported(), "-in-")));
  CHECK((fftw_import_wisdom_from_string(wisdom.c_str()) == 1 && !contains(exported(), "-in-")));
  fftw_set_timelimit(FFTW_NO_TIMELIMIT);
}

TEST_CASE("arrays that are too large to time leave wisdom too") {
  const int n = 1024;
  const auto rows = [&](unsigned flags) {
    return described(
        fftw_plan_many_dft(1, &n, 1 << 17, nullptr, nullptr, 1, n, nullptr, nullptr, 1, n, FFTW_FORWARD, flags));
  };
  CHECK(contains(rows(FFTW_MEASURE), "too large to time"));
  CHECK(contains(rows(FFTW_WISDOM_ONLY), "from wisdom"));
}

TEST_CASE("an empty file and the other precision's wisdom do not import, but a file of both does") {
  const TemporaryFolder folder;
  const std::string file = folder / "wisdom";
  forget_both();
  write_file(file, "");
  CHECK(fftw_import_wisdom_from_filename(file.c_str()) == 0);
  CHECK((fftw_import_wisdom_from_string(exported().c_str()) == 1 &&
         fftwf_import_wisdom_from_string(exported().c_str()) == 0));
  line_plan(8, FFTW_MEASURE);
  measure_float(8);
  CHECK(fftwf_export_wisdom_to_filename(file.c_str()) == 1);
  CHECK((fftw_import_wisdom_from_filename(file.c_str()) == 0 && fftwf_import_wisdom_from_filename(file.c_str()) == 1));

  const std::string both = folder / "both";
  CHECK(spfft_wisdom_export_file(both.c_str()) == SPFFT_OK);
  forget_both();
  CHECK((fftw_import_wisdom_from_filename(both.c_str()) == 1 && !line_plan(8, FFTW_WISDOM_ONLY).empty()));
  CHECK(fftwf_import_wisdom_from_filename(both.c_str()) == 1);
}

TEST_CASE("an export by name drops what was forgotten, and nothing else") {
  const TemporaryFolder folder;
  const std::string file = folder / "wisdom";
  const std::string foreign = "other-cpu neon 32,complex,double,forward measured R4 F8\n";
  write_file(file, "spfft-wisdom 1\n# a note\n" + foreign);
  forget_both();
  line_plan(8, FFTW_MEASURE);
  measure_float(9);
  CHECK((fftw_export_wisdom_to_filename(file.c_str()) == 1 && fftwf_export_wisdom_to_filename(file.c_str()) == 1));
  CHECK(contains(read_file(file), " 8,complex,double"));
  forget_both();
  line_plan(10, FFTW_MEASURE);
  CHECK(fftw_export_wisdom_to_filename(file.c_str()) == 1);
  const std::string text = read_file(file);
  CHECK((!contains(text, " 8,complex,double") && contains(text, " 10,complex,double")));
  CHECK((contains(text, " 9,complex,float") && contains(text, foreign) && contains(text, "# a note\n")));

  for (const std::string& damaged :
       {text.substr(4), text.substr(0, 9), "spfft-wisdom 1?\n" + foreign, std::string(99, '\0')}) {
    forget_both();
    write_file(file, damaged);
    CHECK((fftw_export_wisdom_to_filename(file.c_str()) == 1 && fftw_import_wisdom_from_filename(file.c_str()) == 1));
    CHECK(contains(read_file(file), foreign) == contains(damaged, foreign));
  }
  for (const std::string& others : {"spfft-wisdom 2\n" + foreign, std::string("My thesis\n")}) {
    write_file(file, others);
    CHECK((fftw_export_wisdom_to_filename(file.c_str()) == 0 && read_file(file) == others));
  }
}

TEST_CASE("wisdom goes through a pipe by name, and to a descriptor after what it holds") {
  forget_both();
  line_plan(8, FFTW_MEASURE);
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  const auto name_of = [](int descriptor) { return "/dev/fd/" + std::to_string(descriptor); };
  CHECK(fftw_export_wisdom_to_filename(name_of(ends[1]).c_str()) == 1);
  forget_both();
  CHECK((fftw_import_wisdom_from_filename(name_of(ends[0]).c_str()) == 1 && !line_plan(8, FFTW_WISDOM_ONLY).empty()));
  for (const int end : ends) close(end);

  const TemporaryFolder folder;
  std::FILE* const log = std::fopen((folder / "log").c_str(), "w");
  std::fputs("started\n", log);
  std::fflush(log);
  CHECK(fftw_export_wisdom_to_filename(name_of(fileno(log)).c_str()) == 1);
  std::fclose(log);
  CHECK(read_file(folder / "log") == "started\n" + exported());
}

TEST_CASE("a stack of 16 KiB is enough, for a thread or a coroutine") {
  constexpr std::size_t kStack = 16 << 10;
  static std::vector<Line> lines;
  const auto work = [] {
    for (Line& line : lines) {
      fftw_plan plan = line.plan(line.data.size() % 2 == 0 ? FFTW_MEASURE : FFTW_ESTIMATE);
      fftw_execute(plan);
      fftw_destroy_plan(plan);
    }
    const Text wisdom(fftw_export_wisdom_to_string(), std::free);
    fftw_forget_wisdom();
    fftw_import_wisdom_from_string(wisdom.get());
  };
  for (const bool is_thread : {false, true}) {
    if (is_thread && kStack < static_cast<std::size_t>(PTHREAD_STACK_MIN)) continue;
    forget_both();
    lines.clear();
    for (const std::size_t n : {64, 1024, 1001, 73 * 61, 1009, 4096}) lines.emplace_back(n);
    if (is_thread) {
      pthread_attr_t attributes;
      pthread_attr_init(&attributes);
      pthread_attr_setstacksize(&attributes, kStack);
      pthread_t thread{};
      REQUIRE(pthread_create(
                  &thread, &attributes, [](void* body) { return reinterpret_cast<void (*)()>(body)(), body; },
                  reinterpret_cast<void*>(+work)) == 0);
      pthread_join(thread, nullptr);
    } else {
      const GuardedArray stack(kStack, {});
      ucontext_t caller;
      ucontext_t coroutine;
      getcontext(&coroutine);
      coroutine.uc_stack = {.ss_sp = stack.data(), .ss_size = kStack};
      coroutine.uc_link = &caller;
      makecontext(&coroutine, +work, 0);
      swapcontext(&caller, &coroutine);
    }
    for (const Line& line : lines) CHECK(line.is_transformed());
    CHECK(!line_plan(64, FFTW_WISDOM_ONLY).empty());
  }
}
