#include <nlohmann/json.hpp>
#include <random>

#include "src/interfaces/tool/commands.hpp"
#include "src/interfaces/tool/progress.hpp"
#include "src/interfaces/tool/stopwatch.hpp"
#include "src/problem/problem_text.hpp"
#include "src/runtime/plan.hpp"

namespace spfft::tool {
namespace {

// 5 N log2 N for complex data, and half of that for real.
double nominal_operations(const Problem& problem) {
  double stages = 0;
  for (const Dimension& axis : problem.axes) stages += std::log2(static_cast<double>(axis.n));
  return (problem.domain == Domain::Complex ? 5 : 2.5) * (problem.job == Job::Transform ? 1 : 2) *
         static_cast<double>(point_count(problem)) * stages;
}

template <class Scalar>
double time_plan(const PlanInstance& plan) {
  constexpr int kRounds = 11;
  const Problem& problem = plan.problem();
  const bool in_place = problem.placement == Placement::InPlace;
  const Span in = span_of(problem, End::Input);
  const Span out = span_of(problem, End::Output);
  const Count before = -std::min(in.lowest, out.lowest);
  const Count scalars = before + std::max(in.scalars, out.scalars);
  std::array<AlignedBuffer, 4> buffers;
  std::minstd_rand random;
  const auto array = [&](std::size_t at, bool needed) -> Scalar* {
    if (!needed) return nullptr;
    if (buffers[at].size() == 0) buffers[at] = AlignedBuffer(scalars * Count{sizeof(Scalar)}, Pages::Ordinary);
    auto* const data = reinterpret_cast<Scalar*>(buffers[at].data());
    // In place, anything but zeros would grow without bound.
    std::generate_n(data, scalars, [&] { return in_place ? 0 : static_cast<Scalar>(random() % 2001) / 1000 - 1; });
    return data + before;
  };
  const Span factors = span_of_factors(problem);
  std::vector<Scalar> ones(factors.scalars, 1);
  const Arrays arrays{array(0, true), array(in_place ? 0 : 1, true), array(2, problem.is_split(End::Input)),
                      array(in_place ? 2 : 3, problem.is_split(End::Output)), ones.data() - factors.lowest};
  std::vector<double> times(kRounds);
  for (double& time : times) time = nanoseconds_each([&] { plan.execute(arrays); }, 2e6);
  return median(times);
}

}  // namespace

void bench_command(const Settings& settings) {
  std::vector<Request> requests;
  for (const std::string& problem : settings.problems) requests.push_back(settings.request(problem));
  nlohmann::ordered_json rows;
  if (settings.format == Format::Text) fmt::print("{:>14} {:>8} {:>12}  plan\n", "ns", "GFLOPS", "planning ms");
  Progress progress(requests.size());
  for (const Request& request : requests) {
    progress.next(problem_text(request.problem));
    const std::vector<Number> kernel(request.problem.takes_numbers() ? request.problem.axes[0].n
                                                                     : 0);  // zeros, in either precision
    std::unique_ptr<PlanInstance> plan;
    const double planning_ms = nanoseconds_of([&] {
                                 plan = std::make_unique<PlanInstance>(request, Threading{request.options.threads},
                                                                       kernel.data(), Log::current());
                               }) /
                               1e6;
    const double ns =
        request.problem.precision == Precision::Single ? time_plan<float>(*plan) : time_plan<double>(*plan);
    const double gflops = nominal_operations(request.problem) / ns;
    progress.clear();
    rows.push_back(
        {{"description", plan->description()}, {"ns", ns}, {"gflops", gflops}, {"planning_ms", planning_ms}});
    if (settings.format == Format::Text)
      fmt::print("{:14.1f} {:8.1f} {:12.2f}  {}\n", ns, gflops, planning_ms, plan->description());
  }
  if (settings.format == Format::Json) fmt::print("{}\n", rows.dump(1));
}

}  // namespace spfft::tool
