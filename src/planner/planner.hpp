// Chooses a path: weights measured in context, Dijkstra, and a play-off of the best few.
#pragma once

#include "jit/host/cpu.hpp"
#include "src/engine/code.hpp"
#include "src/graph/path_text.hpp"
#include "src/planner/clock.hpp"

namespace spfft {

enum class Method : std::uint8_t { Estimated, PartlyMeasured, Measured, Forced, Wisdom };

struct Weight {
  Path context;
  EdgeId edge{};
  double ns = 0;
  bool measured = false;
};

struct Candidate {
  Path path;
  double predicted_ns = 0;
  std::optional<double> measured_ns{};
};

struct Choice {
  Graph graph;
  Method method = Method::Estimated;
  std::vector<Candidate> candidates{};  // the winner first
  std::vector<Weight> weights{};
  std::string remark{};  // why it was not measured as asked

  [[nodiscard]] const Path& path() const { return candidates.at(0).path; }
};

Machine machine_for(Isa isa, const jit::Cpu& cpu);

Choice choice_of(Route route, Method method);

Choice choose(const Problem& problem, const Machine& machine, const Options& options, CodeMaker& maker, Clock clock);

}  // namespace spfft
