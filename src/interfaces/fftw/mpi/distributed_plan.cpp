#include "src/interfaces/fftw/mpi/distributed_plan.hpp"

#include <optional>

namespace spfft::fftw::mpi {
namespace {

class DistributedPlan final : public Plan {
 public:
  DistributedPlan(const Ranks& ranks, Steps steps, const Arrays& arrays)
      : Plan(arrays),
        steps_(std::move(steps)),
        description_("MPI rank " + std::to_string(ranks.own) + " of " + std::to_string(ranks.count)) {
    Count reals = 1;
    for (const auto& step : steps_) {
      reals = std::max(reals, step->scratch_reals());
      description_ += "; " + step->description();
    }
    scratch_.reset(static_cast<Real*>(FFTW_NAME(malloc)(reals * sizeof(Real))));
    if (!scratch_) throw std::bad_alloc();
  }

  void keep(Communicator communicator) { communicator_.emplace(std::move(communicator)); }

  void execute(const Arrays& arrays) override {
    for (const auto& step : steps_)
      step->run(step == steps_.front() ? arrays.in : arrays.out, arrays.out, scratch_.get());
  }
  [[nodiscard]] const char* description() const override { return description_.c_str(); }
  [[nodiscard]] double operations() const override {
    double total = 0;
    for (const auto& step : steps_) total += step->operations();
    return total;
  }

 private:
  std::optional<Communicator> communicator_;
  Steps steps_;
  std::string description_;
  std::unique_ptr<Real, void (*)(void*)> scratch_{nullptr, FFTW_NAME(free)};
};

// Of all that decides which messages are sent.
Count fingerprint(const Problem& problem) {
  std::size_t hash = 0;
  const auto add = [&](Count value) { hash = (hash ^ static_cast<std::size_t>(value)) * 0x9E3779B97F4A7C15 + 1; };
  for (const Count n : problem.sizes) add(n);
  for (const Count value : {static_cast<Count>(problem.kind), Count{problem.flags & kMpiFlags}, problem.tuple,
                            problem.in_block, problem.out_block})
    add(value);
  return static_cast<Count>(hash >> 1U);
}

std::unique_ptr<DistributedPlan> plan_alone(const Team& team, Algorithm algorithm, const Problem& problem,
                                            const Arrays& arrays) try {
  if (!has_valid_sizes(problem)) return nullptr;
  return std::make_unique<DistributedPlan>(team.ranks, problem.tuple == 0 ? Steps() : algorithm(team, problem), arrays);
} catch (...) {
  return nullptr;
}

}  // namespace

bool has_valid_sizes(const Problem& problem) {
  constexpr double kMostElements = 0x1p56;
  auto elements = static_cast<double>(std::max<Count>(problem.tuple, 1));
  for (const Count n : problem.sizes) elements *= n > 0 ? static_cast<double>(n) : 2 * kMostElements;
  return !problem.sizes.empty() && problem.tuple >= 0 && elements <= kMostElements;
}

Plan* plan_together(MPI_Comm communicator, Algorithm algorithm, Problem problem, const Arrays& arrays) noexcept {
  Communicator own(communicator);
  if (own.get() == MPI_COMM_NULL) return nullptr;
  const Ranks ranks(own.get());
  if (const Count mine = fingerprint(problem); ranks.largest(mine) != -ranks.largest(-mine)) {
    if (ranks.own == 0) complain("the ranks asked for different transforms, so none gets a plan");
    return nullptr;
  }
  const Team team{ranks, std::min<Count>(ranks.largest(FFTW_NAME(planner_nthreads)()), 256)};
  problem.placement = arrays.in_place() ? Placement::InPlace : Placement::OutOfPlace;
  std::unique_ptr<DistributedPlan> plan = plan_alone(team, algorithm, problem, arrays);
  if (!ranks.all(plan != nullptr)) return nullptr;
  plan->keep(std::move(own));
  return plan.release();
}

}  // namespace spfft::fftw::mpi
