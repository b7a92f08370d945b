// How close estimated and default plans come to patient ones, and to the best path that timing them all finds.
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>

#include "bench/plan_race.hpp"
#include "src/interfaces/tool/progress.hpp"
#include "src/interfaces/tool/stopwatch.hpp"
#include "src/planner/model/pruner.hpp"
#include "src/planner/workbench.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "src/runtime/trace.hpp"

namespace spfft::tool {
namespace {

constexpr int kProcesses = 20;
constexpr int kMostPaths = 20000;  // beyond this, those with the highest sums of measured weights are left out

constexpr std::array kVariedProblems{"64",
                                     "1024",
                                     "8192,double",
                                     "65536",
                                     "2^20",  // powers of two
                                     "360",
                                     "1000,double",
                                     "6000",
                                     "44100",
                                     "500000",  // smooth
                                     "127",
                                     "1009,double",
                                     "10007",
                                     "65537",  // primes
                                     "256,real",
                                     "4096,real,backward",
                                     "48000,real",
                                     "2^19,real,double",
                                     "512,split",
                                     "3000,split,double",
                                     "2^17,split",
                                     "32x32",
                                     "100x120,double",
                                     "256x256",
                                     "480x640,real",
                                     "1024x1024",
                                     "256,convolve",
                                     "4096,convolve",
                                     "20000,real,convolve",
                                     "2^18,convolve,double"};

void report_estimates(Isa isa) {
  fmt::print("The estimated plan's time over a patient one's. Targets: geometric mean 1.05, none above 1.20.\n");
  fmt::print("{:<22} {:>12} {:>9} {:>8}  estimated path; patient path\n", "problem", "patient ns", "estimated",
             "default");
  Progress progress(kVariedProblems.size());
  double logarithms = 0;
  double worst = 0;
  for (const char* text : kVariedProblems) {
    progress.next(text);
    const Problem problem = parse_problem(text);
    std::vector<std::string> paths;
    for (const Effort effort : {Effort::Patient, Effort::Estimate, Effort::Measure})
      paths.push_back(searched_paths(problem, isa, effort).front());
    const std::vector<double> times = race_paths(problem, isa, paths, {45, 3e5});
    const double ratio = times[1] / times[0];
    logarithms += std::log(ratio);
    worst = std::max(worst, ratio);
    progress.clear();
    fmt::print("{:<22} {:12.0f} {:9.3f} {:8.3f}  {}; {}\n", text, times[0], ratio, times[2] / times[0], paths[1],
               paths[0]);
    std::fflush(stdout);
  }
  fmt::print("geometric mean {:.3f}, worst {:.3f}\n", std::exp(logarithms / kVariedProblems.size()), worst);
}

std::string path_from_fresh_process(const std::string& n) {
  const std::string command = fmt::format("/proc/{}/exe {}", getpid(), n);
  std::FILE* const pipe = popen(command.c_str(), "r");
  std::array<char, 1024> line{};
  const bool answered = pipe != nullptr && std::fgets(line.data(), line.size(), pipe) != nullptr;
  if (pipe == nullptr || pclose(pipe) != 0 || !answered) throw std::runtime_error("a fresh process made no plan");
  return line.data();
}

std::pair<std::string, std::size_t> best_path(const Problem& problem, const Machine& machine) {
  const EstimatedGraph model = estimated(machine, pruned_graph(problem, machine, Breadth::Whole));
  CodeMaker maker(problem.precision);
  Workbench bench(problem, model, all_edges(model.graph), maker, steady_nanoseconds);
  const Weigh weigh = [&](std::span<const EdgeId> context, EdgeId edge) { return bench.time_edge(context, edge); };
  std::vector<Candidate> candidates;
  for (Ranked& ranked : shortest_paths(model.graph.dag, 1, kMostPaths, weigh))
    candidates.push_back({std::move(ranked.path)});
  play_off(candidates, 30, [&](const Path& path) { return bench.time_path(path, 5e4); });
  return {path_text(model.graph, candidates.front().path), candidates.size()};
}

void report_searches(const Machine& machine) {
  fmt::print("\nTime over the best path's. Targets: default 1.03 (median) and 1.10 (worst), estimated 1.10.\n");
  fmt::print("{:>6} {:>12} {:>8} {:>8} {:>10}  best path; estimated path\n", "N", "paths timed", "default", "worst",
             "estimated");
  Progress progress(3);
  for (const char* n : {"256", "1024", "4096"}) {
    progress.next(n);
    const Problem problem = parse_problem(n);
    const auto [best, count] = best_path(problem, machine);
    std::vector<std::string> paths{best, searched_paths(problem, machine.isa, Effort::Estimate).front()};
    for (int process = 0; process < kProcesses; ++process) paths.push_back(path_from_fresh_process(n));
    const std::vector<double> times = race_paths(problem, machine.isa, paths, {101, 1e5});
    // Where a plan beats the supposed best, that plan is the best.
    const auto fastest = std::min_element(times.begin(), times.end());
    progress.clear();
    fmt::print("{:>6} {:12} {:8.3f} {:8.3f} {:10.3f}  {}; {}\n", n, count,
               median({times.begin() + 2, times.end()}) / *fastest,
               *std::max_element(times.begin() + 2, times.end()) / *fastest, times[1] / *fastest,
               paths[fastest - times.begin()], paths[1]);
  }
}

void run(int count, char** arguments) {
  const Machine machine = machine_for(runnable_isa(setting(nullptr, "SPFFT_ISA"), host_cpu()), host_cpu());
  if (count == 2)
    return fmt::print("{}", searched_paths(parse_problem(arguments[1]), machine.isa, Effort::Measure).front());
  fmt::print("On {}; the cost model is {}.\n\n", jit::isa_name(machine.isa), model_text(machine));
  report_estimates(machine.isa);
  report_searches(machine);
}

}  // namespace
}  // namespace spfft::tool

int main(int count, char** arguments) try { spfft::tool::run(count, arguments); } catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
