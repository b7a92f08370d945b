// Every path that a release could write stays valid, and right.
#include "src/planner/wisdom/format.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/lock.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

using namespace testing;

namespace {

std::vector<spfft::WisdomEntry> released_entries() {
  std::vector<spfft::WisdomEntry> entries;
  for (const spfft::WisdomLine& line :
       spfft::read_wisdom(read_file(SPFFT_TESTS_FOLDER "/wisdom/released-paths.wisdom"))) {
    if (line.entry) entries.push_back(*line.entry);
  }
  REQUIRE(entries.size() > 2000);
  return entries;
}

Shape shape_of(const spfft::Problem& problem) {
  using namespace spfft;
  const auto flag = [](bool set, unsigned bit) { return set ? bit : 0; };
  Shape shape{.flags = flag(problem.precision == Precision::Double, SPFFT_DOUBLE) |
                       flag(problem.direction == Direction::Backward, SPFFT_BACKWARD) |
                       flag(problem.domain == Domain::Real, SPFFT_REAL) |
                       flag(problem.storage == Storage::Split, SPFFT_SPLIT) |
                       flag(problem.scaling == Scaling::Ortho, SPFFT_ORTHO) |
                       flag(problem.placement == Placement::InPlace, SPFFT_IN_PLACE),
              .job = static_cast<spfft_job>(problem.job)};
  const auto in_elements = [&](const Dimension& dimension) {
    return spfft_dimension{static_cast<std::size_t>(dimension.n), dimension.in / problem.element_scalars(End::Input),
                           dimension.out / problem.element_scalars(End::Output)};
  };
  for (const Dimension& rows : problem.batch) shape.batch.push_back(in_elements(rows));
  for (const Dimension& axis : problem.axes) {
    shape.axes.push_back(in_elements(axis));
    if (axis.kind != Kind::Fourier) shape.kinds.push_back(static_cast<spfft_kind>(axis.kind));
  }
  return shape;
}

}  // namespace

TEST_SUITE_BEGIN("released");

TEST_CASE("the release's paths import whole, for every target") {
  std::string text = "spfft-wisdom 1\n";
  for (spfft::WisdomEntry& entry : released_entries()) {
    entry.cpu = spfft::host_cpu().model.data();  // so that its path is checked
    text += entry.text() + "\n";
  }
  CHECK(spfft_wisdom_import(text.data(), text.size()) == SPFFT_OK);
  CHECK_MESSAGE(std::string(spfft_last_error()).empty(), std::string(spfft_last_error()));
  forget_everything();
}

TEST_CASE("forced, the release's paths still compute their problems") {
  const std::vector<std::string> runnable = targets();
  unsigned checked = 0;
  for (const spfft::WisdomEntry& entry : sampled(released_entries())) {
    const spfft::Problem problem = spfft::parse_problem(entry.problem);
    const bool can_be_asked_for = problem.order == spfft::Order::Natural;
    if (std::count(runnable.begin(), runnable.end(), entry.isa) == 0 || !can_be_asked_for ||
        spfft::point_count(problem) > (is_emulated() ? 64 : 20000))
      continue;
    const Oracle oracle(shape_of(problem));
    check_result(oracle, oracle.plan(entry.isa, entry.path),
                 problem.placement == spfft::Placement::InPlace ? Where::InPlace : Where::OutOfPlace);
    ++checked;
  }
  CHECK(checked > sampled_count(100));
}

TEST_SUITE_END();
