// Chooses a path: weights measured in context, Dijkstra, and a play-off of the best few.
#pragma once

#include "src/algorithms/graph/path_text.hpp"
#include "src/algorithms/named.hpp"
#include "src/planner/clock.hpp"
#include "src/planner/model/cost.hpp"
#include "src/planner/play_off.hpp"
#include "src/program/engine/code.hpp"

namespace spfft {

constexpr double kMeasuringShare = 0.75;  // of a budget; the rest is for compiling the winner

enum class Method : std::uint8_t { Estimated, PartlyMeasured, Measured, Forced, Wisdom };

// Why a plan was not measured as asked.
enum class Hindrance : std::uint8_t { None, OutOfTime, TooLarge, CoarseClock };

struct Weight {
  Path context;
  EdgeId edge{};
  double ns = 0;
  bool measured = false;
};

struct Choice : EstimatedGraph {
  Method method = Method::Estimated;
  std::vector<Candidate> candidates{};  // the winner first
  std::vector<Weight> weights{};
  Hindrance hindrance = Hindrance::None;

  [[nodiscard]] const Path& path() const { return candidates.at(0).path; }
};

// Throws a Failure unless `text` is a path for the problem.
Choice choice_of(const Problem& problem, const Machine& machine, std::string_view text, Method method);

// Whether the plan is a quick one that takes its edges by rule.
bool is_chosen_by_rule(const Problem& problem, const Options& options);

// The path that `choose` would estimate, in less memory, and with no other edges to show.
Choice estimate_leanly(const Problem& problem, const Machine& machine, Effort effort);

Choice choose(const Problem& problem, const Machine& machine, const Options& options, CodeMaker& maker, Clock clock);

}  // namespace spfft
