// How close default and estimated plans come to the best path that timing them all finds.
#include <sys/wait.h>
#include <unistd.h>

#include <spfft.hpp>

#include "src/planner/play_off.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "src/tool/progress.hpp"
#include "src/tool/stopwatch.hpp"

namespace spfft::tool {
namespace {

constexpr int kProcesses = 20;
constexpr int kMostPaths = 20000;  // beyond this, those with the highest sums of measured weights are left out
constexpr int kRounds = 101;

std::string path_from_fresh_process(const std::string& n) {
  const std::string command = fmt::format("/proc/{}/exe {}", getpid(), n);
  std::FILE* const pipe = popen(command.c_str(), "r");
  std::array<char, 1024> line{};
  const bool answered = pipe != nullptr && std::fgets(line.data(), line.size(), pipe) != nullptr;
  if (pipe == nullptr || pclose(pipe) != 0 || !answered) throw std::runtime_error("a fresh process made no plan");
  return line.data();
}

std::pair<std::string, std::size_t> best_path(const Problem& problem, const Machine& machine) {
  const Graph graph = build_graph(problem, machine, {Offer::Kind::Everything});
  CodeMaker maker(machine.isa, problem.precision, jit::Listing::Off);
  Workbench bench(problem, graph, all_edges(graph), maker, steady_nanoseconds);
  const Weigh weigh = [&](std::span<const EdgeId> context, EdgeId edge) { return bench.time_edge(context, edge); };
  std::vector<Candidate> candidates;
  for (Ranked& ranked : shortest_paths(graph.dag, 1, kMostPaths, weigh)) candidates.push_back({std::move(ranked.path)});
  play_off(candidates, bench, {30, 5e4}, [] { return true; });
  return {path_text(graph, candidates.front().path), candidates.size()};
}

// Each path's time over the first one's: the median of the ratios, round by round.
std::vector<double> ratios_of(const std::vector<std::string>& paths, std::size_t n) {
  const AlignedBuffer in(static_cast<Count>(8 * n));
  const AlignedBuffer out(in.size());
  std::vector<Plan<float>> plans;
  plans.reserve(paths.size());
  for (const std::string& path : paths)
    plans.emplace_back(Descriptor{.axes = {{n, 0, 0}}, .path = fmt::format("{}", fmt::join(split_path(path), " "))});
  std::vector<std::vector<double>> samples(paths.size());
  for (int round = 0; round < kRounds; ++round) {
    std::vector<double> times;
    times.reserve(plans.size());
    for (const Plan<float>& plan : plans)
      times.push_back(nanoseconds_each([&] { spfft_execute(plan.get(), in.data(), out.data()); }, 1e5));
    for (std::size_t at = 0; at < paths.size(); ++at) samples[at].push_back(times[at] / times[0]);
  }
  std::vector<double> ratios(paths.size());
  std::transform(samples.begin(), samples.end(), ratios.begin(), median);
  return ratios;
}

void report() {
  const Machine machine = machine_for(runnable_isa(setting(nullptr, "SPFFT_ISA"), host_cpu()), host_cpu());
  fmt::print("Time over the best path's. Targets: default 1.03 (median) and 1.10 (worst), estimated 1.10.\n");
  fmt::print("{:>6} {:>12} {:>8} {:>8} {:>10}  best path; estimated path\n", "N", "paths timed", "default", "worst",
             "estimated");
  Progress progress(3);
  for (const std::size_t n : {256, 1024, 4096}) {
    progress.next(std::to_string(n));
    const auto [best, count] = best_path(parse_problem(std::to_string(n)), machine);
    std::vector<std::string> paths{best, Plan<float>(n, SPFFT_ESTIMATE).describe()};
    for (int process = 0; process < kProcesses; ++process) paths.push_back(path_from_fresh_process(std::to_string(n)));
    const std::vector<double> ratios = ratios_of(paths, n);
    // Where a plan beats the supposed best, that plan is the best.
    const auto fastest = std::min_element(ratios.begin(), ratios.end());
    progress.clear();
    fmt::print("{:6} {:12} {:8.3f} {:8.3f} {:10.3f}  {}; {}\n", n, count,
               median({ratios.begin() + 2, ratios.end()}) / *fastest,
               *std::max_element(ratios.begin() + 2, ratios.end()) / *fastest, ratios[1] / *fastest,
               fmt::join(split_path(paths[fastest - ratios.begin()]), " "), fmt::join(split_path(paths[1]), " "));
  }
}

}  // namespace
}  // namespace spfft::tool

int main(int count, char** arguments) try {
  if (count == 2) return std::puts(spfft::Plan<float>(std::stoul(arguments[1])).describe().c_str()) < 0 ? 1 : 0;
  spfft::tool::report();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
