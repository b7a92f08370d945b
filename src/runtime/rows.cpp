#include "src/runtime/rows.hpp"

#include "jit/os/toolchain.hpp"
#include "src/planner/quick.hpp"

namespace spfft {

// Every phase of such a plan is a loop over rows, or over tiles of them, and any count of rows keeps them apart.
Count take_rows(Request& request) {
  Problem& problem = request.problem;
  Options& options = request.options;
  if (options.effort != Effort::Quick || !options.path.empty() || problem.axes.size() != 1 || problem.batch.empty() ||
      problem.is_empty() || !(os::kHasVectorTypes || options.isa == Isa::Portable))
    return 0;
  std::vector<Dimension> batch = merged(problem.batch);
  const Dimension& axis = problem.axes[0];
  if (batch.size() != 1 || std::abs(batch[0].in) <= std::abs(axis.in) ||
      std::abs(batch[0].out) < std::abs(axis.out) * problem.stored_length(End::Output) ||
      (problem.placement == Placement::InPlace && !lines_keep_their_place(problem)))
    return 0;
  const Count rows = std::exchange(batch[0].n, stand_in_for_rows(batch[0].n, axis.n));
  problem.batch = std::move(batch);
  options.takes_rows = true;
  return rows;
}

}  // namespace spfft
