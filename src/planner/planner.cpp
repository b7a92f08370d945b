#include "src/planner/planner.hpp"

#include <algorithm>
#include <cmath>

#include "jit/os/toolchain.hpp"
#include "src/planner/interruption.hpp"
#include "src/planner/model/favourite.hpp"
#include "src/planner/model/shortlist.hpp"
#include "src/planner/quick.hpp"
#include "src/planner/retired.hpp"
#include "src/planner/workbench.hpp"

namespace spfft {
namespace {

constexpr std::chrono::milliseconds kShortestBudget{2};  // compiling a large pass alone can take this long
constexpr double kFreshByteNs = 0.5;                     // to map, zero and give back memory
constexpr double kRunsToTimeEdge = 2;                    // its tables, and a few slices of it
constexpr double kRunsToTimePath = 4;                    // its tables, and runs to warm up
constexpr double kLongRunNs = 1.5e5;
constexpr int kEstimatedCandidates = 2;

struct Thoroughness {
  int edges;
  int finalists;  // by measured weights
  int modelled;   // and by the model
  int rounds;
  double sample_ns;
  double budget_seconds;
};

constexpr Thoroughness kDefault{48, 8, 3, 13, 25000, 4};
constexpr Thoroughness kPatient{192, 32, 12, 15, 80000, 30};

Breadth breadth_of(Effort effort) {
  return effort == Effort::Quick ? Breadth::Quick : effort == Effort::Patient ? Breadth::Wide : Breadth::Usual;
}

void estimate(Choice& choice) {
  const Weigh weigh = [&](std::span<const EdgeId>, EdgeId edge) {
    return choice.weights.emplace_back(Weight{{}, edge, choice.estimate_ns(edge)}).ns;
  };
  for (Ranked& ranked : shortest_paths(choice.graph.dag, 0, kEstimatedCandidates, weigh))
    choice.candidates.push_back({std::move(ranked.path), ranked.weight});
}

const Thoroughness& thoroughness_of(Effort effort) { return effort == Effort::Patient ? kPatient : kDefault; }

double measuring_ns(const Options& options) {
  return 1e9 * kMeasuringShare *
         (options.budget ? options.budget->count() : thoroughness_of(options.effort).budget_seconds);
}

// What a workbench takes before it has timed anything.
double setting_up_ns(const Problem& problem, const Choice& choice) {
  const Needs needs = scratch_needs(choice.graph, all_edges(choice.graph));
  return kFreshByteNs * static_cast<double>(trial_bytes(problem) + WorkspaceLayout(needs).bytes(1));
}

class MeasuredSearch {
 public:
  MeasuredSearch(Choice& choice, const Problem& problem, const Options& options, CodeMaker& maker, Clock clock,
                 double start)
      : choice_(choice),
        graph_(choice.graph),
        how_(thoroughness_of(options.effort)),
        clock_(clock),
        deadline_(start + measuring_ns(options)),
        edges_(shortlist(choice, problem.job == Job::Transform ? how_.edges : 2 * how_.edges)),
        modelled_(choice.best_paths(how_.modelled)),
        bench_(problem, choice, edges_to_run(), maker, clock) {}

  void run(int depth) {
    const Weigh weigh = [this](std::span<const EdgeId> context, EdgeId edge) { return weight(context, edge); };
    for (Ranked& ranked : shortest_paths(graph_.dag, depth, how_.finalists, weigh))
      choice_.candidates.push_back({std::move(ranked.path), ranked.weight});
    // An edge that is timed alone may meet the caches in another state, which the model, fitted to whole paths, allows
    // for.
    for (Ranked& modelled : modelled_) {
      const auto is_modelled = [&](const Candidate& candidate) { return candidate.path == modelled.path; };
      if (std::none_of(choice_.candidates.begin(), choice_.candidates.end(), is_modelled))
        choice_.candidates.push_back({std::move(modelled.path), modelled.weight});
    }
    // A long run averages the noise by itself.
    const double predicted = choice_.candidates[0].predicted_ns;
    const int rounds = how_.rounds / (predicted > 6 * kLongRunNs ? 4 : predicted > kLongRunNs ? 3 : 1);
    // The caller is context too. Past the caches, its alignment changes little.
    const bool minds_caller = depth > 0 && predicted <= 2 * kLongRunNs;
    // A round for any caller holds two or three samples.
    play_off(choice_.candidates, minds_caller ? (rounds + 1) / 2 : rounds,
             [&](const Path& path) -> std::optional<double> {
               if (!has_time((minds_caller ? 2 : 1) * kRunsToTimePath * predicted)) return std::nullopt;
               return minds_caller ? bench_.time_for_any_caller(path, how_.sample_ns)
                                   : bench_.time_path(path, how_.sample_ns);
             });
    choice_.method = !ran_out_ ? Method::Measured : measured_ns_ > 0 ? Method::PartlyMeasured : Method::Estimated;
    if (ran_out_) choice_.hindrance = Hindrance::OutOfTime;
  }

 private:
  [[nodiscard]] Path edges_to_run() const {
    Path edges = edges_;
    for (const Ranked& ranked : modelled_) edges.insert(edges.end(), ranked.path.begin(), ranked.path.end());
    return edges;
  }

  // Nothing is begun that would end after the deadline.
  bool has_time(double needed_ns) {
    stop_if_interrupted();
    ran_out_ = ran_out_ || clock_() + needed_ns >= deadline_;
    return !ran_out_;
  }

  double weight(std::span<const EdgeId> context, EdgeId edge) {
    if (!std::binary_search(edges_.begin(), edges_.end(), edge)) return kInfinity;
    Weight weight{{context.begin(), context.end()}, edge, choice_.estimate_ns(edge)};
    weight.measured = has_time(kRunsToTimeEdge * (weight.ns + weight_of(weight.context, choice_.estimates)));
    if (weight.measured) {
      modelled_ns_ += weight.ns;
      weight.ns = bench_.time_edge(context, edge);
      measured_ns_ += weight.ns;
    } else if (measured_ns_ > 0 && modelled_ns_ > 0) {
      weight.ns *= measured_ns_ / modelled_ns_;
    }
    return choice_.weights.emplace_back(std::move(weight)).ns;
  }

  Choice& choice_;
  const Graph& graph_;
  Thoroughness how_;
  Clock clock_;
  double deadline_;
  Path edges_;
  std::vector<Ranked> modelled_;
  Workbench bench_;
  bool ran_out_ = false;
  double measured_ns_ = 0;
  double modelled_ns_ = 0;
};

Choice choice_of(Route route, Machine machine, Method method) {
  if (!route.graph.engine.generates() && machine.isa != Isa::Portable) machine.fit = machine_for(Isa::Portable, {}).fit;
  Choice choice{estimated(machine, std::move(route.graph)), method};
  choice.candidates.push_back({route.path, weight_of(route.path, choice.estimates)});
  return choice;
}

}  // namespace

Choice choice_of(const Problem& problem, const Machine& machine, std::string_view text, Method method) {
  return choice_of(parse_stored_path(problem, machine.isa, text), machine, method);
}

// Without vector types, generated code is the faster by far.
bool is_chosen_by_rule(const Problem& problem, const Options& options) {
  return options.effort == Effort::Quick && options.path.empty() &&
         (os::kHasVectorTypes || options.isa == Isa::Portable) &&
         (options.takes_rows ? problem.axes[0].n : point_count(problem)) <= kMostQuickPoints;
}

Choice estimate_leanly(const Problem& problem, const Machine& machine, Effort effort) {
  return choice_of(favourite_route(problem, machine, breadth_of(effort)), machine, Method::Estimated);
}

Choice choose(const Problem& problem, const Machine& machine, const Options& options, CodeMaker& maker, Clock clock) {
  if (!options.path.empty()) return choice_of(problem, machine, options.path, Method::Forced);
  if (is_chosen_by_rule(problem, options))
    return choice_of(quick_route(problem, machine.isa), machine, Method::Estimated);
  const double start = options.effort < Effort::Measure ? 0 : clock();
  const bool no_time = options.effort >= Effort::Measure && options.budget && *options.budget < kShortestBudget;
  const Context context =
      options.effort >= Effort::Measure && options.context_depth == 0 ? Context::Ignored : Context::Minded;
  Choice choice{estimated(
      machine, pruned_graph(problem, machine, no_time ? Breadth::Quick : breadth_of(options.effort), context))};
  if (options.effort >= Effort::Measure) {
    if (!no_time && is_too_large_to_time(problem)) {
      choice.hindrance = Hindrance::TooLarge;
    } else if (no_time || setting_up_ns(problem, choice) > measuring_ns(options)) {
      choice.hindrance = Hindrance::OutOfTime;
    } else if (!is_fine_enough(clock)) {
      choice.hindrance = Hindrance::CoarseClock;
    } else {
      MeasuredSearch(choice, problem, options, maker, clock, start).run(options.context_depth);
      return choice;
    }
  }
  estimate(choice);
  return choice;
}

}  // namespace spfft
