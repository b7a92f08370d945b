// The play-off with made-up times: a path is one edge, whose number picks its time.
#include "src/planner/play_off.hpp"

#include <doctest/doctest.h>

namespace {

struct Outcome {
  std::vector<int> ranking;
  std::vector<int> turns;  // by candidate
  std::optional<double> winning_ns;
};

// `time_of` takes the candidate and the number of its turns so far.
Outcome play(int count, int rounds, const std::function<std::optional<double>(int, int)>& time_of) {
  std::vector<spfft::Candidate> candidates(count);
  for (int number = 0; number < count; ++number) candidates[number].path = {spfft::EdgeId{number}};
  Outcome outcome{.turns = std::vector<int>(count)};
  spfft::play_off(candidates, rounds, [&](const spfft::Path& path) {
    const auto number = static_cast<int>(path[0]);
    return time_of(number, outcome.turns[number]++);
  });
  for (const spfft::Candidate& candidate : candidates) outcome.ranking.push_back(static_cast<int>(candidate.path[0]));
  outcome.winning_ns = candidates[0].measured_ns;
  return outcome;
}

}  // namespace

TEST_SUITE_BEGIN("planner");

TEST_CASE("the play-off sorts by time, keeps close rivals to the end and drops the hopeless at once") {
  const Outcome outcome = play(4, 13, [](int number, int) { return std::array{101.0, 300.0, 100.0, 130.0}[number]; });
  CHECK(outcome.ranking == std::vector{2, 0, 3, 1});
  CHECK(outcome.winning_ns == 100);
  CHECK(outcome.turns == std::vector{13, 1, 13, 4});
}

TEST_CASE("one lucky or unlucky sample decides no play-off") {
  const auto lucky = [](int number, int turn) { return number == 0 ? (turn == 2 ? 50.0 : 104.0) : 99.0 + number; };
  CHECK(play(3, 13, lucky).ranking == std::vector{1, 2, 0});
  const auto unlucky = [](int number, int turn) { return number == 2 ? (turn == 0 ? 180.0 : 100.0) : 103.0 + number; };
  CHECK(play(3, 13, unlucky).ranking == std::vector{2, 0, 1});
}

TEST_CASE("a slow spell does not crown a candidate that dropped out before it") {
  const Outcome outcome = play(3, 13, [](int number, int turn) {
    return std::array{140.0, 101.0, 100.0}[number] * (turn < 3 ? 1 : 2);
  });
  CHECK(outcome.ranking == std::vector{2, 1, 0});
  CHECK(outcome.winning_ns == 100);
}

TEST_CASE("when time runs out, the play-off ranks those that it has timed") {
  const Outcome none = play(3, 13, [](int, int) { return std::nullopt; });
  CHECK(none.ranking == std::vector{0, 1, 2});
  CHECK_FALSE(none.winning_ns);
  int left = 2;
  CHECK(play(3, 13, [&](int number, int) {
          return left-- > 0 ? std::optional(100.0 - number) : std::nullopt;
        }).ranking == std::vector{1, 0, 2});
}

TEST_CASE("a lone candidate is not timed") {
  CHECK(play(1, 13, [](int, int) { return 1.0; }).turns == std::vector{0});
}

TEST_SUITE_END();
