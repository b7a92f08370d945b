#include <numeric>
#include <optional>
#include <random>
#include <span>

#include "tests/support/checks.hpp"
#include "tests/support/task_orders.hpp"

using namespace testing;

namespace {

class ShapeDraw {
 public:
  explicit ShapeDraw(unsigned seed) : random_(seed) {}

  Shape next() {
    Shape shape{.flags = below(2 * SPFFT_REAL) | std::array{0U, SPFFT_NORMALIZE, SPFFT_ORTHO}[below(3)]};
    const unsigned kind = below(8);
    const unsigned rank = kind == 0 ? 1 : below(10) == 0 ? 0 : 1 + below(3);
    std::size_t room = is_emulated() ? 600 : below(8) == 0 ? 100000 : 4000;
    const auto length = [&](std::size_t most) {
      const std::size_t n = 1 + below(static_cast<unsigned>(std::min(room, below(4) == 0 ? most : 20)));
      room = std::max<std::size_t>(room / n, 1);
      return spfft_dimension{n, 0, 0};
    };
    for (unsigned axis = 0; axis < rank; ++axis) shape.axes.push_back(length(150));
    for (unsigned count = below(3); count > 0; --count) shape.batch.push_back(length(400));
    if (rank == 0) shape.flags &= ~SPFFT_REAL;
    if (kind == 0) {
      shape.job = below(2) == 0 ? SPFFT_CONVOLVE : SPFFT_CORRELATE;
      shape.flags &= SPFFT_DOUBLE | (below(2) == 0 ? SPFFT_REAL : SPFFT_SPLIT);
    } else if (kind <= 2 && rank > 0) {
      shape.flags &= ~(SPFFT_BACKWARD | SPFFT_SPLIT | SPFFT_REAL);
      for (const spfft_dimension& axis : shape.axes)
        shape.kinds.push_back(static_cast<spfft_kind>(axis.n == 1 ? 2 + below(10) : 1 + below(11)));
    }
    if (below(3) == 0) shape.flags |= SPFFT_IN_PLACE;
    if (is_emulated() || below(12) != 0) shape.flags |= below(3) == 0 ? SPFFT_QUICK : SPFFT_ESTIMATE;
    shape.threads = 1 + below(3);
    if (below(2) == 0) shape.parallel_for = on_new_threads;
    if (below(4) != 0) draw_strides(shape);
    return shape;
  }

  unsigned below(unsigned limit) { return static_cast<unsigned>(random_() % limit); }

 private:
  // The dimensions in any order, with gaps and either sign; input rows sometimes overlap.
  void draw_strides(Shape& shape) {
    std::vector<spfft_dimension*> dimensions;
    for (auto* list : {&shape.batch, &shape.axes}) {
      for (spfft_dimension& dimension : *list) dimensions.push_back(&dimension);
    }
    const bool same = below(3) == 0;
    for (const auto stride : {&spfft_dimension::out_stride, &spfft_dimension::in_stride}) {
      std::shuffle(dimensions.begin(), dimensions.end(), random_);
      std::int64_t step = below(3) == 0 ? 2 + below(2) : 1;
      for (spfft_dimension* dimension : dimensions) {
        dimension->*stride = below(5) == 0 ? -step : step;
        step = step * static_cast<std::int64_t>(dimension->n) + (below(2) == 0 ? below(4) : 0);
        if (stride == &spfft_dimension::in_stride && below(8) == 0) step /= 2;
        if (stride == &spfft_dimension::in_stride && same) dimension->in_stride = dimension->out_stride;
      }
    }
  }

  std::mt19937 random_;
};

void check_out_of_place(const Shape& shape) {
  const Oracle oracle(shape);
  for (const std::string& isa : targets())
    check_result(oracle, oracle.plan(isa), Where::OutOfPlace, {.flush_with_end = true});
}

void check_against_one_thread(Shape shape) {
  const spfft::Plan<double> threaded(shape);
  shape.threads = 1;
  spfft_extent in{};
  spfft_extent out{};
  spfft_array_extents(threaded.get(), &in, &out);
  const GuardedArray memory(in.scalars * sizeof(double), {});
  const std::span input(reinterpret_cast<double*>(memory.data()), in.scalars);
  std::generate(input.begin(), input.end(), std::minstd_rand());
  std::array results{std::vector<double>(out.scalars), std::vector<double>(out.scalars)};
  spfft::Plan<double>(shape).execute(input, results[0]);
  const SecondThread second(memory.data(), input.size_bytes(), Access::Read);
  threaded.execute(input, results[1]);
  CHECK_MESSAGE((SecondThread::has_run() && results[0] == results[1]), threaded.describe());
}

// Floats from 1 to 2, of which two make an ordinary double too.
std::vector<std::uint32_t> bits_from(const Shape& shape) {
  std::vector<std::uint32_t> in(4 * shape.axes[0].n);
  std::vector<std::uint32_t> out(in.size());
  std::generate(in.begin(), in.end(),
                [random = std::minstd_rand()]() mutable { return 0x3F800000U | random() % (1U << 23U); });
  REQUIRE(spfft_execute(create(shape).get(), in.data(), out.data()) == SPFFT_OK);
  return out;
}

}  // namespace

TEST_SUITE_BEGIN("shapes");

TEST_CASE("seeded shapes") {
  for (unsigned seed = 0; seed < sampled_count(is_emulated() ? 150 : 700); ++seed) {
    CAPTURE(seed);
    ShapeDraw draw(seed);
    const Shape shape = draw.next();
    const Oracle oracle(shape);
    const Where where = (shape.flags & SPFFT_IN_PLACE) != 0 ? Where::InPlace : Where::OutOfPlace;
    for (const std::string& isa : targets()) {
      const PlanPointer plan = oracle.plan(isa);
      check_result(oracle, plan, where, {.flush_with_end = draw.below(2) == 0});
      // In place without having said so is right, or refused with the remedy.
      if (where == Where::OutOfPlace && !oracle.is_right(plan.get(), Where::InPlace))
        CHECK(last_error_says("plan with SPFFT_IN_PLACE"));
      spfft_execute(nullptr, nullptr, nullptr);  // replaces the error
    }
  }
}

TEST_CASE("every kind at small and odd sizes, plain and orthonormal") {
  for (int kind = SPFFT_DCT1; kind <= SPFFT_HARTLEY; ++kind) {
    for (const std::size_t n : {1, 2, 3, 4, 5, 8, 9, 30, 67, 134, 256, 1000}) {
      if ((n == 1 && kind == SPFFT_DCT1) || (is_emulated() && n > 100)) continue;
      const unsigned flags = (n + kind) % 2 == 0 ? SPFFT_ORTHO | SPFFT_DOUBLE : 0;
      check_on_every_target(
          {.axes = {{n, 0, 0}}, .flags = flags | SPFFT_ESTIMATE, .kinds = {static_cast<spfft_kind>(kind)}});
    }
  }
}

TEST_CASE("orthonormal cosine and sine transforms keep the length of a vector") {
  for (int kind = SPFFT_DCT1; kind <= SPFFT_DST4; ++kind) {
    const spfft::Plan<double> plan(
        {.axes = {{4, 0, 0}}, .flags = SPFFT_ORTHO | SPFFT_ESTIMATE, .kinds = {static_cast<spfft_kind>(kind)}});
    std::array<double, 4> x{1, -2, 4, 10};
    plan.execute(x);
    CHECK(std::inner_product(x.begin(), x.end(), x.begin(), 0.0) == doctest::Approx(121).epsilon(1e-14));
  }
}

TEST_CASE("convolution and correlation") {
  for (const std::size_t n : {1, 2, 16, 67, 1000, 1024, 65536}) {
    for (const unsigned flags : {0U, SPFFT_REAL, SPFFT_DOUBLE | SPFFT_SPLIT}) {
      if (is_emulated() && n > 1024) continue;
      check_on_every_target(
          {.axes = {{n, 0, 0}}, .flags = flags | SPFFT_ESTIMATE, .job = flags == 0 ? SPFFT_CONVOLVE : SPFFT_CORRELATE});
    }
  }
}

TEST_CASE("two convolutions of one size keep their own kernels") {
  const Shape shape = line(4, SPFFT_REAL | SPFFT_ESTIMATE);
  const spfft::Plan<float> delay(shape, std::array<float, 4>{0, 1, 0, 0});
  const spfft::Plan<float> twice(shape, std::array<float, 4>{2, 0, 0, 0});
  std::array<float, 4> x{1, 2, 3, 4};
  delay.execute(x);
  twice.execute(x);
  CHECK(relative_error({x.begin(), x.end()}, {8, 2, 4, 6}) < 3e-7);
}

TEST_CASE("rows with gaps, overlapping frames, and a stride of 2^31") {
  check_out_of_place({.axes = {{20, 1, 1}}, .flags = SPFFT_REAL | SPFFT_ESTIMATE, .batch = {{150, 51, 26}}});
  check_out_of_place({.axes = {{256, 1, 1}}, .flags = SPFFT_REAL | SPFFT_ESTIMATE, .batch = {{20, 64, 129}}});
  constexpr std::int64_t kFar = std::int64_t{1} << 31;
  check_out_of_place({.axes = {{3, kFar, -kFar}}, .batch = {{21, 1, 1}}});
  if (is_emulated() && is_sample()) return;  // an emulator takes seconds to map so much
  check_out_of_place({.axes = {{67, 1, 1}}, .flags = SPFFT_REAL, .batch = {{2, -kFar, kFar}}});
}

TEST_CASE("a NaN stays in its row") {
  for (const std::string& isa : targets()) {
    for (const std::size_t n : {8, 30, 67}) {
      constexpr std::size_t kRows = 19;
      const spfft::Plan<float> plan(
          {.axes = {{n, 0, 0}}, .flags = SPFFT_REAL | SPFFT_ESTIMATE, .batch = {{kRows, 0, 0}}, .isa = isa});
      std::vector<float> in(kRows * n, 1);
      std::vector<std::complex<float>> out(kRows * (n / 2 + 1));
      in[5 * n + 1] = NAN;
      plan.execute(in, out);
      for (std::size_t at = 0; at < out.size(); ++at)
        REQUIRE(std::isnan(std::norm(out[at])) == (at / (n / 2 + 1) == 5));
    }
  }
}

TEST_CASE("threads share batches, several dimensions and one large transform") {
  for (Shape shape : sampled<Shape>({{.axes = {{64, 0, 0}}, .batch = {{2049, 0, 0}}},
                                     {.axes = {{1 << 20, 0, 0}}},
                                     {.axes = {{768, 0, 0}, {1028, 0, 0}}, .flags = SPFFT_REAL | SPFFT_BACKWARD},
                                     {.axes = {{73 * 8192, 0, 0}}}})) {
    shape.flags |= SPFFT_DOUBLE | SPFFT_ESTIMATE;
    shape.threads = 3;
    // Emulated, the reference takes minutes at sizes that are worth threads.
    const std::optional<Oracle> oracle = is_emulated() ? std::nullopt : std::optional(Oracle(shape));
    for (const std::string& isa : targets()) {
      if (is_emulated() && isa == "portable" && shape.batch.empty()) continue;
      for (const spfft_parallel_for parallel_for : {&on_new_threads, spfft_parallel_for{}}) {
        if (parallel_for == nullptr && has_one_core()) continue;
        shape.isa = isa;
        shape.parallel_for = parallel_for;
        check_against_one_thread(shape);
        if (oracle) check_result(*oracle, oracle->plan(shape), Where::OnTwoThreads);
      }
    }
  }
  CHECK(contains(spfft::Plan<float>({.axes = {{256, 0, 0}}, .flags = SPFFT_ESTIMATE, .threads = 2}).describe(),
                 "serial"));
}

TEST_CASE("threads share a large prime's pass that has no loop over its last columns, in any order") {
  // Neither 62 nor 107 columns are a whole number of vectors.
  for (Shape shape : {line(62 * 2267, 0), line(62 * 2267, SPFFT_DOUBLE), line(107 * 4673, SPFFT_REAL | SPFFT_DOUBLE)}) {
    shape.flags |= SPFFT_ESTIMATE;
    shape.threads = 2;
    shape.parallel_for = last_to_first;
    const std::optional<Oracle> oracle = is_emulated() || is_sample() ? std::nullopt : std::optional(Oracle(shape));
    for (const std::string& isa : targets()) {
      shape.isa = isa;
      Shape serial = shape;
      serial.threads = 1;
      CHECK((bits_from(shape) == bits_from(serial)));
      if (oracle) check_result(*oracle, oracle->plan(shape), Where::OutOfPlace);
      if (is_emulated()) return;
    }
  }
}

TEST_CASE("the workspace of several dimensions is tiles") {
  for (const unsigned flags : {0U, SPFFT_REAL, SPFFT_REAL | SPFFT_BACKWARD | SPFFT_IN_PLACE}) {
    const spfft::Plan<float> plan({.axes = {{1024, 0, 0}, {1024, 0, 0}}, .flags = flags | SPFFT_ESTIMATE});
    constexpr std::size_t kAlignmentBytes = 512;
    const std::size_t tangled_row = (flags & SPFFT_BACKWARD) != 0 ? 1024 * sizeof(float) : 0;
    CHECK(plan.workspace_size() <= 64 * 1024 * sizeof(std::complex<float>) + tangled_row + kAlignmentBytes);
  }
}

TEST_SUITE_END();
