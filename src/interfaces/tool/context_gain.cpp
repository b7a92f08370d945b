// What context gains in the library's own graph: plans searched without and with it, raced for each kind of caller.
#include <bit>

#include "src/algorithms/graph/path_text.hpp"
#include "src/algorithms/named.hpp"
#include "src/algorithms/sweeps.hpp"
#include "src/interfaces/tool/commands.hpp"
#include "src/interfaces/tool/progress.hpp"
#include "src/interfaces/tool/stopwatch.hpp"
#include "src/planner/workbench.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/lock.hpp"

namespace spfft::tool {
namespace {

constexpr int kTurns = 15;
constexpr double kTurnNs = 1e5;

std::string_view cache_holding(const Problem& problem, const jit::Caches& caches) {
  const Count bytes = 3 * array_bytes(problem);  // with the twiddles
  return bytes <= caches.level1 ? "in L1" : bytes <= caches.level2 ? "in L2" : "beyond L2";
}

void report_gain(const Request& request, int runs) {
  const Problem& problem = request.problem;
  const Machine machine = machine_for(request.options.isa, host_cpu());
  CodeMaker maker(problem.precision);
  std::vector<std::vector<std::string>> winners;  // without context and with it, by turns
  std::vector<std::string> names;
  Progress progress(std::size_t{2} * runs);
  for (int search = 0; search < 2 * runs; ++search) {
    progress.next(problem_text(problem));
    const Choice choice =
        choose(problem, machine, {.isa = machine.isa, .context_depth = search % 2}, maker, steady_nanoseconds);
    const auto& winner = winners.emplace_back(split_path(path_text(choice.graph, choice.path())));
    names.insert(names.end(), winner.begin(), winner.end());
  }
  const EstimatedGraph model = estimated(machine, build_graph(problem, {machine.isa}, NamedEdges(names)));
  std::vector<Path> paths;
  for (const std::vector<std::string>& winner : winners) {
    std::size_t matched = 0;
    paths.push_back(find_path(model.graph, winner, matched).value());
  }
  Workbench bench(problem, model, all_edges(model.graph), maker, steady_nanoseconds);
  std::string cells;
  for (const Caller caller : {Caller::Hot, Caller::Unaligned, Caller::Cold}) {
    std::vector<double> gains;
    for (int turn = 0; turn < kTurns && (caller != Caller::Cold || machine.can_evict); ++turn) {
      for (std::size_t at = 0; at < paths.size(); at += 2) {
        const double without = bench.time_path(paths[at], kTurnNs, caller);
        gains.push_back(without / bench.time_path(paths[at + 1], kTurnNs, caller) - 1);
      }
    }
    cells += gains.empty() ? fmt::format(" {:>10}", "-") : fmt::format(" {:+9.0f}%", 100 * median(gains));
  }
  progress.clear();
  const std::string shape = problem_text(problem);
  fmt::print("{:<14} {:<10}{}  {}\n", shape.substr(0, shape.find(',')), cache_holding(problem, machine.caches), cells,
             path_text(model.graph, paths[1]));
}

}  // namespace

void report_context_gains(const Settings& settings, int runs) {
  std::vector<std::string> problems = settings.problems;
  if (problems.empty() || problems[0].empty()) {
    const jit::Caches caches = host_cpu().caches;
    const auto points = [](Count bytes) {
      return std::to_string(std::bit_floor(static_cast<std::uint64_t>(bytes / 8)));
    };
    problems = {points(caches.level1 / 8),
                points(caches.level1 / 4),
                points(caches.level1 / 2),
                points(caches.level2 / 4),
                points(8 * caches.level2),
                "4096*1024",
                "128x128x128"};
  }
  fmt::print(
      "\nThe gain of context in whole plans, in natural order and with every edge: the median of {} searches each\n",
      runs);
  fmt::print("{:<25} {:>10} {:>10} {:>10}  a path with context\n", "the caller's arrays are", "hot", "unaligned",
             "cold");
  for (const std::string& problem : problems) report_gain(settings.request(problem), runs);
}

}  // namespace spfft::tool
