#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

std::string refusal(const Shape& shape) {
  try {
    return "accepted: " + spfft::Plan<float>(shape).describe();
  } catch (const spfft::Error& error) {
    return error.what();
  }
}

}  // namespace

TEST_SUITE_BEGIN("interface");

TEST_CASE("bad sizes and flags are refused with the cause") {
  CHECK(contains(refusal(line(0, 0)), "size 0"));
  for (const std::size_t n : {std::size_t{SPFFT_MAX_LENGTH + 1}, SIZE_MAX / 2 + 1, SIZE_MAX})
    CHECK(contains(refusal(line(n, 0)), "limit of 2^27"));
  CHECK(contains(refusal(line(8, 1U << 20U)), "unknown flags"));
  for (const unsigned flags :
       {SPFFT_NORMALIZE | SPFFT_ORTHO, SPFFT_ESTIMATE | SPFFT_PATIENT, SPFFT_ESTIMATE | SPFFT_WISDOM_ONLY}) {
    CHECK(contains(refusal(line(8, flags)), "contradict"));
  }
  CHECK(Oracle(line(8, 0)).is_right(own(spfft_create(8, 0)).get()));
}

TEST_CASE("bad shapes and options are refused with the cause") {
  const spfft_dimension huge{SPFFT_MAX_LENGTH, 0, 0};
  const spfft_dimension eight{8, 0, 0};
  CHECK(contains(refusal({{huge, huge, huge}}), "overflows"));
  CHECK(contains(refusal({{{8, INT64_MIN, 1}}}), "overflows"));
  CHECK(contains(refusal({.axes = {eight}, .batch = {{SIZE_MAX, 0, 0}}}), "overflows"));
  CHECK(contains(refusal({.axes = {{8, 1, 1}}, .batch = {{4, 8, 7}}}), "collide"));
  CHECK(contains(refusal({{{8, 1, 0}}}), "collide"));
  CHECK(contains(refusal({std::vector<spfft_dimension>(65, {1, 0, 0})}), "limit of 64"));
  CHECK(contains(refusal({.axes = {{1, 0, 0}}, .kinds = {SPFFT_DCT1}}), "at least 2 points"));
  CHECK(contains(refusal({.axes = {eight}, .kinds = {spfft_kind{}}}), "no spfft_kind"));
  CHECK(contains(refusal({.axes = {eight}, .flags = SPFFT_BACKWARD, .kinds = {SPFFT_DCT2}}), "its kind alone"));
  CHECK(contains(refusal({.axes = {eight}, .job = SPFFT_CONVOLVE}), "kernel"));
  CHECK(contains(refusal({.axes = {eight}, .threads = 5000}), "limit of 1024"));
  CHECK(contains(refusal({.axes = {eight}, .time_budget = NAN}), "time budget"));
  CHECK(contains(refusal({.axes = {eight}, .path = "R2 R2"}), "ends before"));
  CHECK(contains(refusal({.axes = {eight}, .path = "R2 R3\x1b[2J]"}), "R3\\x1b"));
  CHECK(contains(refusal({.axes = {eight}, .path = std::string(20000, 'R')}), "limit of 16384"));
  CHECK(contains(refusal({.axes = {eight}, .symbols = "valgrind"}), "perf, gdb and all"));
  // Strides that interleave without meeting are fine.
  CHECK(contains(refusal({.axes = {{3, 1, 2}}, .batch = {{2, 3, 3}}}), "accepted"));
}

TEST_CASE("bad calls to execute are refused with the cause") {
  std::array<float, 16> data{};
  float* const x = data.data();
  const PlanPointer plain = own(spfft_create(4, 0));
  const PlanPointer split = own(spfft_create(4, SPFFT_SPLIT));
  const auto refused = [](spfft_status status, const char* cause) {
    return status == SPFFT_BAD_ARGUMENT && last_error_says(cause);
  };
  CHECK(refused(spfft_execute(nullptr, x, x), "plan is NULL"));
  CHECK(refused(spfft_execute(plain.get(), nullptr, x), "input array is NULL"));
  CHECK(refused(spfft_execute(plain.get(), x, nullptr), "output array is NULL"));
  CHECK(refused(spfft_execute(split.get(), x, x), "spfft_execute_split"));
  CHECK(refused(spfft_execute_split(plain.get(), x, x, x, x), "without SPFFT_SPLIT"));
  CHECK(refused(spfft_execute_split(split.get(), x, nullptr, x, x), "input array is NULL"));
  CHECK(refused(spfft_execute(own(spfft_create(4, SPFFT_IN_PLACE)).get(), x, x + 8), "one array"));
  CHECK(
      refused(spfft_execute_with(own(spfft_create(4096, SPFFT_ESTIMATE)).get(), x, x, x, 64), "spfft_workspace_size"));
  CHECK(refused(spfft_spectrum_order(plain.get(), std::array<std::size_t, 3>{}.data(), 3), "4 bins"));
  CHECK(spfft_create_from(nullptr) == nullptr);
  spfft_destroy(nullptr);
}

TEST_CASE("a descriptor works at its first, shorter size, and at a later, longer one") {
  struct First {
    std::size_t size = sizeof(First);
    unsigned flags = SPFFT_ESTIMATE;
    int context = 0;
    std::size_t rank = 1;
    const spfft_dimension* axes;
    const char* isa = nullptr;
    const char* path = nullptr;
  };
  const spfft_dimension axis{48, 0, 0};
  const GuardedArray memory(sizeof(First), {.flush_with_end = true});
  auto* const first = new (memory.data()) First{.axes = &axis};
  CHECK(Oracle(line(48, 0)).is_right(own(spfft_create_from(reinterpret_cast<spfft_descriptor*>(first))).get()));
  first->size = 0;
  CHECK((spfft_create_from(reinterpret_cast<spfft_descriptor*>(first)) == nullptr && last_error_says("sizeof")));

  struct {
    spfft_descriptor known;
    std::size_t later = 0;
  } longer{{.size = sizeof longer, .rank = 1, .axes = &axis}};
  CHECK(own(spfft_create_from(&longer.known)));
  longer.later = 1;
  CHECK((spfft_create_from(&longer.known) == nullptr && last_error_says("later release")));
}

TEST_CASE("variables are read without regard to case or spaces") {
  const auto with_isa = [](const char* value) {
    const Variable variable("SPFFT_ISA", value);
    return refusal(line(8, SPFFT_ESTIMATE));
  };
  CHECK(contains(with_isa(" Portable\t"), "isa=portable"));
  CHECK(contains(with_isa("  "), "isa=" + targets()[0]));
  CHECK(contains(with_isa("sse"), "avx512, avx2, neon-fcma, neon and portable"));
  CHECK(contains(with_isa(targets()[0].starts_with("neon") ? "avx2" : "neon"), "its choices are " + targets()[0]));
  const Variable level("SPFFT_LOG", "loud");
  CHECK(contains(refusal(line(8, 0)), "info, debug and trace"));
}

TEST_CASE("the trace") {
  forget_everything();
  {
    const CapturedLog log(SPFFT_LOG_INFO);
    const PlanPointer first = own(spfft_create(512, SPFFT_ESTIMATE));
    const PlanPointer second = own(spfft_create(512, SPFFT_ESTIMATE));
    CHECK(log.text ==
          "planned " + std::string(spfft_describe(first.get())) + "\ncache hit " + spfft_describe(second.get()) + "\n");
  }
  {
    const CapturedLog log(SPFFT_LOG_DEBUG);
    const spfft::Plan<float> plan({.axes = {{2048, 0, 0}}, .time_budget = 600});
    for (const char* part : {"weight node 0 ->", " after ", "ns measured", "runner-up ", "in the play-off"})
      CHECK_MESSAGE(contains(log.text, part), std::string(part));
    CHECK(contains(log.text, "winner " + path_of(plan.get())));
    CHECK_FALSE(contains(log.text, "\n; "));
  }
  const CapturedLog log(SPFFT_LOG_TRACE);
  const spfft::Plan<float> plan({.axes = {{128, 0, 0}}, .path = "R16 F8"});
  if (targets().size() > 1)
    CHECK((contains(log.text, "\n; R16\n") && contains(log.text, "\n; F8\n") && contains(log.text, " = muladd.") &&
           contains(log.text, " ret")));
}

TEST_CASE("a description forces its own path") {
  for (const std::size_t n : {1, 64, 1009, 6000}) {
    const PlanPointer first = own(spfft_create(n, SPFFT_ESTIMATE));
    CHECK(path_of(spfft::Plan<float>({.axes = {{n, 0, 0}}, .path = spfft_describe(first.get())}).get()) ==
          path_of(first.get()));
  }
}

TEST_CASE("the C++ plan moves, and checks the lengths of ranges") {
  spfft::Plan<double> first(4, SPFFT_ESTIMATE);
  const spfft::Plan<double> plan = std::move(first);
  const std::vector<std::complex<double>> in{1, 0, 0, 0};
  std::array<std::complex<double>, 4> out{};
  plan.execute(in, out);
  CHECK(out == std::array<std::complex<double>, 4>{1, 1, 1, 1});
  std::vector<std::complex<double>> three(3);
  CHECK_THROWS_WITH_AS(plan.execute(in, three), "the output holds 3 elements, but the plan needs 4", spfft::Error);
  CHECK_THROWS_AS(plan.execute(three, out), spfft::Error);
  CHECK_THROWS_AS(first.execute(in, out), spfft::Error);  // NOLINT(bugprone-use-after-move)
  CHECK_THROWS_AS(spfft::Plan<float>(4, SPFFT_DOUBLE), spfft::Error);
  std::array<double, 4> unpadded{};
  CHECK_THROWS_AS(spfft::Plan<double>(4, SPFFT_REAL).execute(unpadded), spfft::Error);

  spfft::Plan<double>({.axes = {{4, -1, 1}}}).execute(std::array<std::complex<double>, 4>{0, 0, 0, 2}, out);
  CHECK(out == std::array<std::complex<double>, 4>{2, 2, 2, 2});
}

TEST_CASE("a caller's workspace may be dirty and misaligned, and is not overrun") {
  for (const std::string& isa : targets()) {
    const spfft::Plan<float> plan({.axes = {{1009, 0, 0}}, .flags = SPFFT_ESTIMATE, .isa = isa});
    const GuardedArray workspace(plan.workspace_size() + 1, {.flush_with_end = true});
    const Signal x = random_signal(1009, 3);
    std::vector<std::complex<float>> data(x.begin(), x.end());
    REQUIRE(spfft_execute_with(plan.get(), data.data(), data.data(), workspace.data(), plan.workspace_size()) ==
            SPFFT_OK);
    CHECK(relative_error({data.begin(), data.end()}, dft(x, -1)) <= 6e-7);
  }
}

TEST_CASE("dimensions without their rank get the released plan, and a warning") {
  const spfft_dimension eight{8, 0, 0};
  const CapturedLog log(SPFFT_LOG_WARNING);
  spfft_descriptor descriptor{.size = sizeof descriptor, .flags = SPFFT_ESTIMATE, .axes = &eight};
  CHECK(Oracle({.flags = SPFFT_ESTIMATE}).is_right(own(spfft_create_from(&descriptor)).get()));
  CHECK((last_error_says("`rank` is 0") && contains(log.text, "`rank` is 0")));
  descriptor.rank = 1;
  descriptor.batch = &eight;
  CHECK(Oracle(line(8, 0)).is_right(own(spfft_create_from(&descriptor)).get()));
  CHECK((last_error_says("`batch_rank` is 0") && contains(log.text, "`batch_rank` is 0")));
  const std::string so_far = log.text;
  descriptor.batch_rank = 1;
  CHECK((own(spfft_create_from(&descriptor)) && log.text == so_far));
}

TEST_CASE("an interrupted search gives no plan and keeps nothing, and the next one works") {
  forget_everything();
  int checks_left = 3;
  spfft_set_interrupt_check([](void* left) { return --*static_cast<int*>(left) <= 0 ? 1 : 0; }, &checks_left);
  const Shape shape{.axes = {{360, 0, 0}}, .time_budget = 600};
  CHECK((!create(shape) && last_error_says("interrupted") && checks_left == 0));
  CHECK_FALSE(create(line(360, SPFFT_WISDOM_ONLY)));
  CHECK(create(line(360, SPFFT_ESTIMATE)));
  spfft_set_interrupt_check(nullptr, nullptr);
  CHECK(Oracle(shape).is_right(create(shape).get()));
}

TEST_SUITE_END();
