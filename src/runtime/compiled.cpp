#include "src/runtime/compiled.hpp"

#include "src/lower/lower.hpp"
#include "src/problem/error.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/lock.hpp"
#include "src/runtime/threads.hpp"
#include "src/runtime/trace.hpp"
#include "src/wisdom/wisdom.hpp"

namespace spfft {
namespace {

void transform_in_place(Isa isa, std::span<Number> points) {
  const Request request{{.precision = Precision::Double, .axes = {{std::ssize(points), 2, 2}}},
                        {.isa = isa, .effort = Effort::Quick}};
  const std::unique_ptr<Compiled> compiled = compile(request, Log{});
  const AlignedBuffer memory(compiled->workspace.bytes(1));
  const Arrays arrays{points.data(), points.data()};
  compiled->whole(arrays, compiled->tables.data(), compiled->workspace.scratch(arrays, memory.data(), 0));
}

std::unique_ptr<Compiled> plan_and_compile(const Request& request, const Log& log) {
  CodeMaker maker(request.options.isa, request.problem.precision,
                  log.shows(SPFFT_LOG_TRACE) ? jit::Listing::WithIr : jit::Listing::Off);
  const Choice choice = recall_or_choose(request, maker, log);
  std::unique_ptr<Compiled> compiled = compile_choice(request, choice, maker);
  trace_choice(log, choice, compiled->whole.listing);
  compiled->whole.listing = std::string();
  return compiled;
}

}  // namespace

Count Compiled::bytes() const {
  Count total = kPageBytes + tables.size() + jit::round_up(whole.bytes(), kPageBytes);
  for (const SharedPhase& phase : phases) total += jit::round_up(phase.code.bytes(), kPageBytes);
  return total;
}

AlignedBuffer tables_for(const Program& program, Isa isa, std::span<const Number> kernel) {
  return make_tables(program, {[isa](std::span<Number> points) { transform_in_place(isa, points); }, kernel});
}

Choice recall_or_choose(const Request& request, CodeMaker& maker, const Log& log) {
  const Options& options = request.options;
  const Machine machine = machine_for(options.isa, host_cpu());
  // An estimated plan must give the same bits in every run, and another depth asks for that search.
  const bool uses_wisdom =
      options.effort >= Effort::Measure && options.path.empty() && options.context_depth == Options{}.context_depth;
  const WisdomFor wisdom(request.problem, machine, options.effort, request.wisdom_file, log);
  if (std::optional<Choice> recalled = uses_wisdom ? wisdom.recall() : std::nullopt) return std::move(*recalled);
  if (options.wisdom_only)
    throw Failure(Fault::Unsupported,
                  "there is no wisdom for this problem: import some, or plan without SPFFT_WISDOM_ONLY");
  Choice choice = choose(request.problem, machine, options, maker, steady_nanoseconds);
  // A problem too large for the default budget would otherwise be measured again in every run.
  const bool is_final =
      choice.method == Method::Measured || (choice.method == Method::PartlyMeasured && !options.budget);
  if (uses_wisdom && is_final) wisdom.remember(choice);
  return choice;
}

std::unique_ptr<Compiled> compile_choice(const Request& request, const Choice& choice, CodeMaker& maker) {
  const Program program = lower(choice.graph, choice.path(), choice.machine.caches);
  auto compiled = std::make_unique<Compiled>(
      Compiled{request.problem, request.options.isa, maker.make(program.steps, jit::Extent::Whole)});
  if (request.problem.job == Job::Transform) {
    compiled->tables = tables_for(program, request.options.isa, {});
  } else {
    compiled->table_layout = {.tables = program.tables, .needs = program.needs};
  }
  compiled->workspace = WorkspaceLayout(program.needs);
  if (request.options.threads > 1)
    prepare_for_threads(*compiled, program, request.options, choice.candidates.front().predicted_ns, maker);
  const std::string problem = problem_text(request.problem);
  compiled->summary = summary_text(request.problem, choice);
  compiled->origin = origin_text(choice, request.options);
  const std::string_view route = compiled->whole.executable.route;
  if (!route.empty() && route != "mprotect") compiled->origin += fmt::format(", code through {}", route);
  compiled->announcements.push_back(announce(compiled->whole, problem, request.symbols));
  for (const SharedPhase& phase : compiled->phases)
    compiled->announcements.push_back(announce(phase.code, problem, request.symbols));
  return compiled;
}

std::unique_ptr<Compiled> compile(const Request& request, const Log& log) {
  try {
    return plan_and_compile(request, log);
  } catch (const jit::ExecutionRefused& refusal) {
    log.write(SPFFT_LOG_WARNING, "{}; using the portable engine", refusal.what());
    Request portable = request;
    portable.options.isa = Isa::Portable;
    portable.options.path.clear();  // it names edges of the target that is refused
    std::unique_ptr<Compiled> compiled = plan_and_compile(portable, log);
    compiled->origin += fmt::format(", portable because {}", refusal.what());
    return compiled;
  }
}

}  // namespace spfft
