#include <set>

#include "jit/os/toolchain.hpp"
#include "src/preassembled/passes.hpp"
#include "src/process/environment.hpp"
#include "src/program/tables/roots.hpp"
#include "tests/jit/interpreter.hpp"
#include "tests/support/checks.hpp"

using namespace testing;

namespace {

namespace ready = spfft::preassembled;

void check_forced(const Shape& shape) {
  const Oracle oracle(shape);
  const bool in_place = (shape.flags & SPFFT_IN_PLACE) != 0;
  int turn = static_cast<int>(shape.axes.back().n);
  for (const std::string& isa : targets()) {
    const PlanPointer plan = oracle.plan(isa, "preassembled");
    REQUIRE_MESSAGE(plan, std::string(spfft_last_error()));
    const Where where = in_place ? Where::InPlace : Where::OutOfPlace;
    check_result(oracle, plan, where, {.flush_with_end = true});
    check_result(oracle, plan, where, {.offset = 8});
    if (shape.axes.size() + shape.batch.size() == 1) check_result(oracle, plan, Where::InPlace);
    is_emulated() ? check_one_input(oracle, plan, where, ++turn) : check_every_input(oracle, plan, where);
  }
}

// One line, or as many columns as fill two blocks and overlap a third, through just these radices.
template <class Real>
void check_radices(const spfft::jit::Kit& kit, std::initializer_list<int> values, ready::Vectors vectors) {
  ready::Radices radices{&kit};
  std::size_t n = 1;
  for (const int radix : values) n *= radices.values[radices.count++] = static_cast<std::uint8_t>(radix);
  const std::size_t columns = vectors == ready::Vectors::Along ? 1 : 3 * kit.block_points - kit.block_points / 2;
  const Signal signal = random_signal(n, 3);
  const auto direction =
      (*values.begin() + *std::rbegin(values)) % 2 == 0 ? spfft::Direction::Forward : spfft::Direction::Backward;
  ready::Resources resources;
  ready::Calls calls;
  const ready::Passes passes(radices, vectors, direction, resources);
  std::vector<std::complex<Real>> data;
  for (std::size_t at = 0; at < n * columns; ++at) data.emplace_back(signal[at / columns].times(1U << at % columns));
  if (vectors == ready::Vectors::Along) {
    passes.add_line(calls, {}, {});
  } else {
    passes.add_columns(calls, {}, static_cast<spfft::Count>(columns),
                       static_cast<spfft::Offset>(columns * sizeof data[0]));
  }
  Bytes mid(resources.mid_bytes(), std::byte{0xFF});
  Bytes work(resources.work_bytes(), std::byte{0xFF});
  calls.run({reinterpret_cast<std::byte*>(data.data()), nullptr, mid.data(), work.data()});
  const Signal expected = dft(signal, direction == spfft::Direction::Forward ? -1 : 1);
  for (const std::size_t column : {std::size_t{0}, columns / 2, columns - 1}) {
    Signal actual;
    for (std::size_t at = 0; at < n; ++at) actual.push_back(Exact(data[at * columns + column]).over(1U << column));
    CHECK_MESSAGE(relative_error(actual, expected) <= (sizeof(Real) == 4 ? 3e-7 : 6e-16), radices.text(), " in ",
                  kit.lanes, " lanes");
  }
}

template <class Real>
void check_every_pass(const spfft::jit::Kit& kit) {
  const int few = kit.lanes > 8 ? 9 : 5;  // columns, which do not fill their last vector
  for (int radix = 1; radix <= spfft::jit::kMostFirstRadix; ++radix) {
    if (kit.first[radix] != nullptr) check_radices<Real>(kit, {radix, few}, ready::Vectors::Along);
    if (kit.last[radix] != nullptr)
      check_radices<Real>(kit, {radix % 2 == 0 ? 8 : 15, radix, 4, radix}, ready::Vectors::Along);
    if (kit.entering[radix] != nullptr) check_radices<Real>(kit, {radix, 2, 3}, ready::Vectors::Across);
  }
  check_radices<Real>(kit, {8, 19, 17}, ready::Vectors::Along);
  check_radices<Real>(kit, {23, 3, 6}, ready::Vectors::Along);
}

}  // namespace

TEST_SUITE_BEGIN("preassembled");

TEST_CASE("every pass of every kit") {
  std::set<const spfft::jit::Kit*> kits;
  for (const std::string& isa : targets()) {
    for (const auto precision : {spfft::Precision::Single, spfft::Precision::Double}) {
      for (const spfft::jit::Kit* kit : spfft::jit::kits_for(spfft::isa_named(isa), precision)) kits.insert(kit);
    }
  }
  for (const spfft::jit::Kit* kit : kits)
    kit->scalar_bytes == 4 ? check_every_pass<float>(*kit) : check_every_pass<double>(*kit);
}

TEST_CASE("short lines of every kind") {
  for (std::size_t n = 1; n <= 34; ++n) {
    for (const unsigned kind : {0U, SPFFT_BACKWARD, SPFFT_REAL, SPFFT_REAL | SPFFT_BACKWARD}) {
      check_forced(line(n, kind | (n % 3 == 0 ? SPFFT_NORMALIZE : 0)));
      check_forced(line(n, kind | SPFFT_DOUBLE));
    }
  }
  for (const std::size_t n : {64, 128, 256}) {
    for (const unsigned flags : {0U, SPFFT_BACKWARD, SPFFT_DOUBLE, SPFFT_DOUBLE | SPFFT_BACKWARD})
      check_forced(line(n, flags));
  }
}

TEST_CASE("long lines, and each way to take a prime") {
  unsigned turn = 0;
  for (const std::size_t n : {47, 97, 4 * 73, 17 * 19, 1009, 4096, 71 * 73, 2187, 8191, 44100, 65536}) {
    if (is_emulated() && n > 4096) continue;
    check_forced(line(n, ++turn % 4 | (n % 3 == 0 ? SPFFT_ORTHO : 0)));
    check_forced(line(n, (turn + 2) % 4 | SPFFT_REAL | (n % 3 == 0 ? 0 : SPFFT_ORTHO)));
  }
}

TEST_CASE("batches and several axes") {
  check_forced({.axes = {{16, 1, 1}}, .batch = {{3, 100, 90}, {5, 3, -17}}});
  check_forced({.axes = {{12, 0, 0}}, .flags = SPFFT_REAL | SPFFT_NORMALIZE, .batch = {{7, 0, 0}}});
  check_forced({.axes = {{8, 0, 0}, {1, 0, 0}, {12, 0, 0}}, .flags = SPFFT_BACKWARD});
  check_forced({.axes = {{6, 0, 0}, {10, 0, 0}, {14, 0, 0}}, .flags = SPFFT_REAL, .batch = {{2, 0, 0}}});
  check_forced({.axes = {{19, 0, 0}, {75, 0, 0}}, .flags = SPFFT_DOUBLE | SPFFT_ORTHO});
  check_forced({.axes = {{300, 0, 0}, {35, 0, 0}}, .flags = SPFFT_REAL | SPFFT_BACKWARD | SPFFT_IN_PLACE});
  check_forced({.axes = {{7, 0, 0}, {64, 0, 0}}, .flags = SPFFT_REAL | SPFFT_DOUBLE | SPFFT_IN_PLACE});
}

TEST_CASE("a quick plan takes them where they are as fast as compiled code, and its description repeats it" *
          doctest::skip(!spfft::os::kHasVectorTypes)) {
  const auto is_preassembled = [](Shape shape) {
    shape.flags |= SPFFT_QUICK;
    return contains(spfft::Plan<float>(shape).describe(), "path=preassembled (estimated: ");
  };
  for (const std::size_t n : {8, 1000, 1009, 44100, 65536}) CHECK(is_preassembled(line(n, 0)));
  CHECK(is_preassembled({.axes = {{64, 0, 0}, {64, 0, 0}}, .flags = SPFFT_REAL}));
  CHECK_FALSE(is_preassembled(line(1 << 18, 0)));
  CHECK_FALSE(is_preassembled(line(1024, SPFFT_SPLIT)));
  CHECK_FALSE(contains(spfft::Plan<float>(1024, SPFFT_ESTIMATE).describe(), "preassembled"));
  const std::string description = spfft::Plan<float>(360, SPFFT_QUICK).describe();
  CHECK(contains(spfft::Plan<float>({.axes = {{360, 0, 0}}, .path = description}).describe(),
                 "path=preassembled (forced: R"));
}

TEST_CASE("forcing them on a problem that they cannot do names the cause") {
  const auto refusal = [](Shape shape) {
    shape.path = "preassembled";
    return create(shape) ? "" : std::string(spfft_last_error());
  };
  CHECK(contains(refusal(line(64, SPFFT_SPLIT)), "only interleaved"));
  CHECK(contains(refusal({.axes = {{64, 2, 1}}}), "must be neighbours"));
  CHECK(contains(refusal({.axes = {{64, 0, 0}}, .kinds = {SPFFT_DCT2}}), "only Fourier"));
  CHECK(contains(refusal({.axes = {{131, 0, 0}, {64, 0, 0}}}), "no factor above 73"));
  CHECK(contains(refusal({.axes = {{8, 0, 0}, {64, 0, 0}}, .flags = SPFFT_REAL | SPFFT_BACKWARD}), "only in place"));
  CHECK(contains(refusal(line(1 << 23, 0)), "2^22"));
}

TEST_CASE("roots of unity are right to about the last bit") {
  for (const spfft::Count order : {1, 3, 8, 60, 127, 1024, 44100, 1000003, 1 << 28}) {
    const spfft::Roots root(order);
    for (spfft::Count k = 0; k < order; k += 1 + order / 97) {
      CHECK((Exact(root(k)) - turn(k, order, -1)).abs() <= 0x1p-53);
    }
  }
  CHECK(spfft::Roots(1024)(256) == spfft::Number(0, -1));
}

TEST_SUITE_END();
