#include "src/runtime/compiled.hpp"

#include "jit/ir/verify.hpp"
#include "src/algorithms/graph/path_text.hpp"
#include "src/planner/model/pruner.hpp"
#include "src/planner/quick.hpp"
#include "src/planner/wisdom/wisdom.hpp"
#include "src/problem/error.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "src/program/lower/lookahead.hpp"
#include "src/program/lower/lower.hpp"
#include "src/program/lower/slices.hpp"
#include "src/program/verify/verify.hpp"
#include "src/runtime/cache.hpp"
#include "src/runtime/own_tables.hpp"
#include "src/runtime/threads.hpp"
#include "src/runtime/trace.hpp"

namespace spfft {
namespace {

// Many sizes share the length of their convolution. A longer plan would be too much memory to leave in the cache.
constexpr Count kLongestKeptForTables = 1 << 16;

Request request_for_tables(const Problem& problem, Isa isa) { return {problem, {.isa = isa, .effort = Effort::Quick}}; }

ForwardTransform transform_for_tables(Isa isa) {
  return [isa](std::span<Number> points) {
    const Count n = std::ssize(points);
    const Request request = request_for_tables({.precision = Precision::Double, .axes = {{n, 2, 2}}}, isa);
    const Arrays arrays{points.data(), points.data()};
    if (n <= kLongestKeptForTables && largest_prime(n) <= 5) return CachedPlan(request, Log{}).get().run_once(arrays);
    compile(request, Log{})->run_once(arrays);
  };
}

// An estimate that nobody will see, or that threads do not depend on, is not worth its time or its memory.
Choice choose_thriftily(const Request& request, CodeMaker& maker, const Log& log) {
  const auto& [problem, options, wisdom_file, symbols] = request;
  if (options.effort >= Effort::Measure || !options.path.empty() || log.shows(SPFFT_LOG_DEBUG))
    return recall_or_choose(request, maker, log);
  const bool by_rule = is_chosen_by_rule(problem, options);
  if (by_rule && options.threads == 1) {
    auto [graph, path] = quick_route(problem, options.isa);
    // The type must be named. If a later member throws, GCC 12 destroys a member in bare braces twice.
    return {
        EstimatedGraph{{options.isa, host_cpu().caches}, std::move(graph), {}}, Method::Estimated, {{std::move(path)}}};
  }
  return !by_rule && point_count(problem) >= kShortestLean
             ? estimate_leanly(problem, machine_for(options.isa, host_cpu()), options.effort)
             : recall_or_choose(request, maker, log);
}

std::unique_ptr<Compiled> plan_and_compile(const Request& request, const Log& log) {
  if (setting(nullptr, "SPFFT_VERIFY") == "1") jit::verify_every_plan();
  CodeMaker maker(request.problem.precision, log.shows(SPFFT_LOG_TRACE) ? jit::Listing::WithIr : jit::Listing::Off);
  const Choice choice = choose_thriftily(request, maker, log);
  std::unique_ptr<Compiled> compiled = compile_choice(request, choice, maker);
  trace_choice(log, choice, compiled->whole.listing);
  compiled->whole.listing = std::string();
  return compiled;
}

}  // namespace

Count Compiled::bytes() const {
  Count total = kPageBytes + tables.size() + own.blank.size() + jit::round_up(whole.bytes(), kPageBytes);
  for (const SharedPhase& phase : phases) total += jit::round_up(phase.code.bytes(), kPageBytes);
  return total + (own.transform ? own.transform->bytes() : 0);
}

void Compiled::run_once(const Arrays& arrays) const {
  const AlignedBuffer memory(workspace.is_needed(arrays) ? workspace.bytes(1) : 0, Pages::Recycled);
  whole(arrays, memory.size() == 0 ? jit::Scratch{{arrays.out}} : workspace.scratch(arrays, memory.data()));
}

AlignedBuffer tables_for(const Program& program, Isa isa) { return make_tables(program, transform_for_tables(isa)); }

OwnTables own_tables_for(const Problem& problem, const Program& program, Isa isa) {
  if (program.needs.own_table_bytes == 0) return {};
  OwnTables own{.tables = program.tables,
                .bytes = program.needs.own_table_bytes,
                .blank = blank_own_tables(program, transform_for_tables(isa))};
  if (problem.job != Job::Transform)
    own.transform = compile(request_for_tables(kernel_transform_of(problem), isa), Log{});
  std::erase_if(own.tables, [](const Table& table) { return !table.is_plans_own(); });
  return own;
}

Choice recall_or_choose(const Request& request, CodeMaker& maker, const Log& log) {
  const Options& options = request.options;
  const Machine machine = machine_for(options.isa, host_cpu());
  // With nothing to compute, there is nothing to time or to remember.
  if (request.problem.is_empty())
    return choose(request.problem, machine, {.effort = Effort::Estimate, .path = options.path}, maker,
                  steady_nanoseconds);
  // An estimated plan must give the same bits in every run, and another depth asks for that search.
  const bool uses_wisdom =
      options.effort >= Effort::Measure && options.path.empty() && options.context_depth == Options{}.context_depth;
  const WisdomFor wisdom(request.problem, machine, options, request.wisdom_file, log);
  if (std::optional<Choice> recalled = uses_wisdom ? wisdom.recall() : std::nullopt) return std::move(*recalled);
  if (options.wisdom_only)
    throw Failure(Fault::Unsupported,
                  "there is no wisdom for this problem: import some, or plan without SPFFT_WISDOM_ONLY");
  Choice choice = choose(request.problem, machine, options, maker, steady_nanoseconds);
  // Another search would be hindered alike, unless the fault is this host's clock.
  if (uses_wisdom && choice.hindrance != Hindrance::CoarseClock) wisdom.remember(choice);
  return choice;
}

std::unique_ptr<Compiled> compile_choice(const Request& request, const Choice& choice, CodeMaker& maker) {
  const Options& options = request.options;
  Program program = lower(choice.graph, choice.path(), choice.machine.caches);
  if (jit::is_every_plan_verified()) {
    const Program exact = lower_exactly(choice.graph, choice.path(), choice.machine.caches);
    verify_program(exact, request.problem);
    if (options.is_sliced) verify_program(finely_sliced(exact), request.problem);
  }
  auto compiled = std::make_unique<Compiled>(Compiled{request.problem, options.isa});
  compiled->lookahead_bytes = add_lookahead(program, options.lookahead_bytes);
  compiled->tables = tables_for(program, options.isa);
  compiled->own = own_tables_for(request.problem, program, options.isa);
  compiled->workspace = WorkspaceLayout(program.needs);
  if (!options.takes_rows)
    compiled->whole = maker.make(program, program.steps, jit::Extent::Whole, compiled->tables.data());
  if (options.is_sliced) {
    compiled->phases = phases_of(*compiled, finely_sliced(program), maker);
  } else if (options.takes_rows) {
    compiled->phases = phases_of(*compiled, program, maker);
  } else if (options.threads > 1) {
    prepare_for_threads(*compiled, program, options, choice.candidates.front().predicted_ns, maker);
  }
  compiled->path = path_text(choice.graph, choice.path());
  compiled->origin = origin_text(choice, options);
  if (!program.engine.generates()) return compiled;
  const std::string problem = problem_text(request.problem);
  const std::string_view detour = (options.takes_rows ? compiled->phases[0].code : compiled->whole).executable.detour;
  if (!detour.empty()) compiled->origin += fmt::format(", code through {}", detour);
  if (!options.takes_rows) compiled->announcements.push_back(announce(compiled->whole, problem, request.symbols));
  for (SharedPhase& phase : compiled->phases)
    compiled->announcements.push_back(announce(phase.code, problem, request.symbols));
  return compiled;
}

std::unique_ptr<Compiled> compile(const Request& request, const Log& log) {
  try {
    return plan_and_compile(request, log);
  } catch (const os::ExecutionRefused& refusal) {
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
