#include "tests/properties/trial.hpp"

#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/api/descriptor.hpp"
#include "src/interfaces/api/stft_descriptor.hpp"
#include "tests/algorithms/covering.hpp"

namespace testing {
namespace {

constexpr spfft::Count kMostPointsOfWholeGraph = 2000;

// The best path under random weights, through a random edge.
std::string random_path(const spfft::Request& request, Dice& dice) {
  const bool is_small = spfft::point_count(request.problem) <= kMostPointsOfWholeGraph;
  const spfft::Breadth breadth = is_small && dice.one_in(2) ? spfft::Breadth::Whole : spfft::Breadth::Wide;
  const spfft::Machine machine = spfft::machine_for(request.options.isa, spfft::host_cpu());
  const spfft::jit::Engine engine =
      dice.one_in(3) ? spfft::jit::Engine{machine.isa, BackEnd::Preassembled} : spfft::jit::Engine{machine.isa};
  const spfft::Graph graph = spfft::build_graph(request.problem, engine, spfft::Pruner(machine, breadth));
  std::vector<double> weights(graph.edges.size());
  for (double& weight : weights) weight = static_cast<double>(dice.between(1, 1000));
  const spfft::Detours detours(graph.dag, weights);
  for (;;) {
    const auto edge = static_cast<spfft::EdgeId>(dice.below(weights.size()));
    if (!std::isinf(detours.weight_through(edge))) return spfft::path_text(graph, detours.path_through(edge));
  }
}

// A sliced plan keeps its phases whether or not threads pay, which brings them to sizes that are quick to check.
PlanPointer plan_of(const Drawn& drawn, const spfft_descriptor& given, Dice& dice) {
  spfft_descriptor descriptor = given;
  const spfft::AxisCounts counts{drawn.framed.counts(true), drawn.framed.counts(false)};
  std::string path = drawn.shape.path;
  if (path.empty() && drawn.takes_random_path)
    path = random_path(spfft::read_descriptor(&descriptor, counts).request, dice);
  descriptor.path = path.c_str();
  if (!drawn.forces_threads) return own(spfft_create_padded(&descriptor, counts.in, counts.out));
  spfft::Described described = spfft::read_descriptor(&descriptor, counts);
  described.request.options.is_sliced = true;
  return own(new spfft_plan{{described.request, described.threading, described.kernel, {}}});
}

// A search may also be over before that check comes.
bool gives_up_when_told(const Oracle& oracle, const Drawn& drawn) {
  std::size_t checks_left = drawn.interrupted_at;
  spfft_set_interrupt_check([](void* left) { return --*static_cast<std::size_t*>(left) == 0 ? 1 : 0; }, &checks_left);
  const PlanPointer plan = oracle.plan(drawn.shape);
  spfft_set_interrupt_check(nullptr, nullptr);
  return plan ? checks_left > 0 && checks_left <= drawn.interrupted_at
              : checks_left == 0 && std::string_view(spfft_last_error()).ends_with("interrupted");
}

class OperatorTrial {
 public:
  OperatorTrial(spfft::JobOptions& options, const Hostility& hostility, std::uint64_t seed)
      : threads_{.flags = options.flags, .threads = options.threads}, hostile_(threads_, hostility, seed) {
    options.parallel_for = threads_.parallel_for;
    options.parallel_user = threads_.parallel_user;
  }

  Surroundings surroundings() {
    return [this](const auto& call) { return hostile_.run(call); };
  }
  [[nodiscard]] Verdict verdict(const std::string& fault) const {
    const bool is_flagged = fault.empty() && hostile_.raised_a_flag();
    return {is_flagged ? "it raised invalid, overflow or division by zero" : fault, hostile_.shared_its_work()};
  }

 private:
  Shape threads_;
  HostileCall hostile_;
};

}  // namespace

// A second kernel must leave no trace of the first.
Verdict run_trial(DrawnConvolver drawn, std::uint64_t seed, const std::function<void(const spfft_convolver*)>& on_job) {
  OperatorTrial trial(drawn.own.options, drawn.hostility, seed);
  const ConvolverPointer job = drawn.own.create();
  if (job) on_job(job.get());
  std::string fault = drawn.own.fault_in(job.get(), 1, trial.surroundings());
  if (fault.empty() && seed % 4 == 0) fault = drawn.own.fault_in(job.get(), 2, trial.surroundings());
  return trial.verdict(fault);
}

Verdict run_trial(DrawnMultiplier drawn, std::uint64_t seed,
                  const std::function<void(const spfft_multiplier*)>& on_job) {
  MultiplierCase& own = drawn.own;
  OperatorTrial trial(own.options, drawn.hostility, seed);
  MultiplierPointer job = own.create();
  if (Dice dice(seed); job && own.path.empty() && drawn.takes_random_path) {
    const std::string about = spfft_multiplier_describe(job.get());
    own.path = random_path(
        {spfft::parse_problem(about.substr(0, about.find(' '))), {spfft::isa_named(own.options.isa)}}, dice);
    job = own.create();
  }
  if (job) on_job(job.get());
  return trial.verdict(own.fault_in(job.get(), trial.surroundings()));
}

Verdict run_trial(DrawnStft drawn, std::uint64_t seed, const std::function<void(const spfft_stft*)>& on_job) {
  StftCase& own = drawn.own;
  Shape threads{.flags = own.fields.flags, .threads = own.fields.threads};
  HostileCall hostile(threads, drawn.hostility, seed);
  own.fields.parallel_for = threads.parallel_for;
  own.fields.parallel_user = threads.parallel_user;
  if (Dice dice(seed); own.path.empty() && drawn.takes_random_path) {
    own.describe([&](const spfft_stft_descriptor& fields) {
      own.path = random_path(spfft::read_stft_descriptor(&fields).frame.request, dice);
    });
  }
  if (const StftPointer job = own.create()) on_job(job.get());
  const std::string fault = fault_in(own, [&](const auto& call) { return hostile.run(call); });
  if (!fault.empty()) return {fault};
  return {hostile.raised_a_flag() ? "it raised invalid, overflow or division by zero" : "", hostile.shared_its_work()};
}

Verdict run_trial(Drawn drawn, std::uint64_t seed, const std::function<void(const spfft_plan*)>& on_plan) {
  Dice dice(seed);
  HostileCall hostile(drawn.shape, drawn.hostility, seed);
  const Oracle oracle(drawn.shape, drawn.framed);
  if (drawn.interrupted_at != 0 && !gives_up_when_told(oracle, drawn))
    return {"an interrupted search did not end as it should"};
  const PlanPointer plan = plan_of(drawn, oracle.descriptor(drawn.shape), dice);
  if (!plan) return {std::string("no plan: ") + spfft_last_error()};
  on_plan(plan.get());

  Call call = drawn.call;
  spfft_status status = SPFFT_OK;
  call.execute = [&](const spfft_plan* running, const Pointers& arrays) {
    return status = hostile.execute(running, arrays);
  };
  double error = oracle.error(plan.get(), call);
  // In place without having said so is right, or refused with the remedy.
  if (status != SPFFT_OK && std::string_view(spfft_last_error()).ends_with("plan with SPFFT_IN_PLACE")) {
    call.where = Where::OutOfPlace;
    error = oracle.error(plan.get(), call);
  }
  if (status != SPFFT_OK) return {std::string("it was refused: ") + spfft_last_error()};
  const double limit = oracle.limit_for(plan.get(), call.stimulus);
  if (!(error <= limit))
    return {fmt::format("the error on {} is {:.3g}, and the limit {:.3g}", name_of(call.stimulus.input), error, limit)};
  return {hostile.raised_a_flag() ? "it raised invalid, overflow or division by zero" : "", hostile.shared_its_work()};
}

}  // namespace testing
