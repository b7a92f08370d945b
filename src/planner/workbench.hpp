// Times edges and whole paths on arrays of its own. Data and factors are all zero, so they stay
// finite and normal however often they are transformed.
#pragma once

#include <map>

#include "src/planner/clock.hpp"
#include "src/planner/model/cost.hpp"
#include "src/planner/trial_arrays.hpp"
#include "src/program/engine/workspace.hpp"

namespace spfft {

class Workbench {
 public:
  // `edges` are all that will be timed.
  Workbench(const Problem& problem, const EstimatedGraph& model, std::span<const EdgeId> edges, CodeMaker& maker,
            Clock clock);

  // Nanoseconds that `edge` takes when it runs straight after `context`.
  double time_edge(std::span<const EdgeId> context, EdgeId edge);

  // Nanoseconds of one run of the whole function, averaged over about `duration_ns` unless it is cold, with
  // allowances for the call and for long unrolled code.
  double time_path(const Path& path, double duration_ns, Caller caller = Caller::Hot);
  // The same for the callers that a plan must expect, in one figure.
  double time_for_any_caller(const Path& path, double duration_ns);

 private:
  struct Runnable {
    std::vector<std::pair<Code, Count>> parts;  // one whole function, or each phase with its trip count
    AlignedBuffer indices;                      // with zeros for its factors; empty if it has no indices
    Arrays arrays;
    WorkspaceLayout layout;
    jit::Scratch scratch;
    bool needs_scratch = false;
    double typical_ns = 0;
  };

  Runnable prepare(std::span<const EdgeId> path, jit::Extent extent);
  void hand_over(Runnable& item, Caller caller) const;
  Runnable& runnable(EdgeId edge, jit::Extent extent);
  double time_repeated(std::span<Runnable* const> sequence, Count repetitions) const;
  double time_short_edge(std::span<const EdgeId> context, EdgeId edge);
  double time_long_edge(std::span<const EdgeId> context, EdgeId edge);
  double run_slice(EdgeId edge, Count slice, Count slices);

  const EstimatedGraph& model_;
  const Graph& graph_;
  CodeMaker& maker_;
  Clock clock_;
  double clock_step_;
  TrialArrays trial_;
  Needs needs_;
  AlignedBuffer workspace_;
  std::vector<AlignedBuffer> zeros_;  // the last is the largest
  Count next_slice_ = 0;
  std::map<std::pair<EdgeId, jit::Extent>, Runnable> edges_;
  std::map<Path, Runnable> paths_;
  std::map<Path, double> sequence_times_;
};

}  // namespace spfft
