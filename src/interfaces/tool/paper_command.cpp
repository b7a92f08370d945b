// The paper's experiments, in its setting: float, split, six edge types, no reordering.
#include <bit>

#include "src/algorithms/sweeps.hpp"
#include "src/interfaces/tool/arrangements.hpp"
#include "src/interfaces/tool/commands.hpp"
#include "src/interfaces/tool/progress.hpp"
#include "src/interfaces/tool/stopwatch.hpp"
#include "src/planner/workbench.hpp"
#include "src/problem/error.hpp"
#include "src/process/lock.hpp"

namespace spfft::tool {
namespace {

constexpr double kSampleNs = 1e5;
constexpr int kRounds = 21;

class Experiments {
 public:
  explicit Experiments(const Request& request)
      : problem_(request.problem),
        n_(problem_.axes[0].n),
        stages_(std::countr_zero(static_cast<std::uint64_t>(n_))),
        model_(estimated(
            machine_for(request.options.isa, host_cpu()),
            build_graph(problem_, {request.options.isa}, NamedEdges({"R2", "R4", "R8", "F8", "F16", "F32"})))),
        maker_(Precision::Single),
        bench_(fresh_bench()) {
    fmt::print("N = {}, float, split, bit-reversed output, on {} ({}); GFLOPS count 5 N log2 N\n", n_,
               jit::isa_name(request.options.isa), host_cpu().model.data());
  }

  void arrangements() {
    fmt::print("\nArrangements{}\n{:<24} {:>12} {:>7} {:>9}  path\n",
               stages_ == 10 ? "" : " (the paper's, with the outermost stages added or taken away)", "", "ns", "GFLOPS",
               "% of best");
    std::vector<Path> paths;
    paths.reserve(kArrangements.size());
    for (const Arrangement& arrangement : kArrangements) paths.push_back(fitted(split_path(arrangement.path)));
    const std::vector<double> times = race(paths);
    const double best = *std::min_element(times.begin(), times.end());
    for (std::size_t at = 0; at < paths.size(); ++at) {
      fmt::print("{:<24} {:12.1f} {:7.1f} {:9.0f}  {}\n", kArrangements[at].name, times[at], gflops(times[at], stages_),
                 100 * best / times[at], path_text(graph_, paths[at]));
    }
  }

  void single_edges() {
    fmt::print("\nFused blocks, each closing the transform\n{:<8} {:>6} {:>12} {:>7}\n", "block", "stages", "ns",
               "GFLOPS");
    for (const int stages : {3, 4, 5}) {
      const std::string name = fmt::format("F{}", 1 << stages);
      const double ns = bench_.time_edge({}, fitted({name}).back());
      fmt::print("{:<8} {:6} {:12.1f} {:7.1f}\n", name, stages, ns, gflops(ns, stages));
    }
    fmt::print("\nRadix-2 passes, each alone\n{:<8} {:>8} {:>12} {:>7}\n", "pass", "stride", "ns", "GFLOPS");
    int pass = 0;
    for (const EdgeId edge : fitted(std::vector<std::string>(stages_, "R2"))) {
      const double ns = bench_.time_edge({}, edge);
      ++pass;
      fmt::print("{:<8} {:8} {:12.1f} {:7.1f}\n", pass, n_ >> pass, ns, gflops(ns, 1));
    }
  }

  void searches(int runs) {
    std::vector<Path> paths;
    std::vector<double> predicted;
    std::array<int, kMaxContextDepth + 1> measurements{};
    Progress progress(measurements.size() * runs + 1);
    for (int depth = 0; depth <= kMaxContextDepth; ++depth) {
      for (int run = 0; run < runs; ++run) {
        progress.next(fmt::format("searching with context {}", depth));
        Workbench bench = fresh_bench();
        measurements[depth] = 0;
        const Ranked best = shortest_paths(graph_.dag, depth, 1, [&](std::span<const EdgeId> context, EdgeId edge) {
                              ++measurements[depth];
                              return bench.time_edge(context, edge);
                            }).front();
        paths.push_back(best.path);
        predicted.push_back(best.weight);
      }
    }
    progress.next("timing whole paths");
    const auto [optimum, timed] = exhaustive_optimum();
    paths.push_back(optimum);
    const std::vector<double> times = race(paths);
    progress.clear();

    fmt::print(
        "\nSearches without the play-off: the median of {} runs\n{:<14} {:>12} {:>13} {:>12} {:>23} {:>7}  path\n",
        runs, "search", "measurements", "predicted ns", "real ns", "range of real ns", "GFLOPS");
    for (int depth = 0; depth <= kMaxContextDepth; ++depth) {
      std::vector<std::pair<double, int>> sorted;
      for (int run = depth * runs; run < (depth + 1) * runs; ++run) sorted.emplace_back(times[run], run);
      std::sort(sorted.begin(), sorted.end());
      const auto [ns, middle] = sorted[sorted.size() / 2];
      fmt::print("context {:<6} {:12} {:13.1f} {:12.1f} {:>23} {:7.1f}  {}\n", depth, measurements[depth],
                 predicted[middle], ns, fmt::format("{:.1f}-{:.1f}", sorted.front().first, sorted.back().first),
                 gflops(ns, stages_), path_text(graph_, paths[middle]));
    }
    fmt::print("{:<14} {:12} {:>13} {:12.1f} {:>23} {:7.1f}  {}\n",
               timed < most_paths() ? "exhaustive" : "best of many", timed, "", times.back(), "",
               gflops(times.back(), stages_), path_text(graph_, optimum));
  }

 private:
  Workbench fresh_bench() { return {problem_, model_, all_edges(graph_), maker_, steady_nanoseconds}; }
  [[nodiscard]] double gflops(double ns, int stages) const { return 5.0 * static_cast<double>(n_) * stages / ns; }
  // Beyond this many, only the paths with the lowest sums of measured weights are timed.
  [[nodiscard]] int most_paths() const { return n_ <= 4096 ? 8000 : 600; }

  // The innermost of these edges that fit, with more of the first kind outside them.
  [[nodiscard]] Path fitted(std::vector<std::string> names) const {
    const auto radix = [](const std::string& name) { return std::stol(name.substr(1)); };
    const std::string filler = names[0][0] == 'R' ? names[0] : "R4";
    Count left = n_;
    std::vector<std::string> inner_first;
    for (; !names.empty() && left % radix(names.back()) == 0; names.pop_back())
      left /= radix(inner_first.emplace_back(names.back()));
    while (left > 1) left /= radix(inner_first.emplace_back(left % radix(filler) == 0 ? filler : "R2"));
    std::size_t matched = 0;
    if (const auto path = find_path(graph_, {inner_first.rbegin(), inner_first.rend()}, matched)) return *path;
    throw std::logic_error("an arrangement is not in the paper's graph");
  }

  std::vector<double> race(const std::vector<Path>& paths) {
    std::vector<std::vector<double>> samples(paths.size());
    for (int round = 0; round < kRounds; ++round) {
      for (std::size_t at = 0; at < paths.size(); ++at) samples[at].push_back(bench_.time_path(paths[at], kSampleNs));
    }
    std::vector<double> times(paths.size());
    std::transform(samples.begin(), samples.end(), times.begin(), median);
    return times;
  }

  std::pair<Path, int> exhaustive_optimum() {
    const Weigh weigh = [&](std::span<const EdgeId> context, EdgeId edge) { return bench_.time_edge(context, edge); };
    std::vector<Candidate> candidates;
    for (Ranked& ranked : shortest_paths(graph_.dag, 1, most_paths(), weigh))
      candidates.push_back({std::move(ranked.path)});
    play_off(candidates, kRounds, [&](const Path& path) { return bench_.time_path(path, kSampleNs); });
    return {candidates.front().path, static_cast<int>(candidates.size())};
  }

  Problem problem_;
  Count n_;
  int stages_;
  EstimatedGraph model_;
  const Graph& graph_ = model_.graph;
  CodeMaker maker_;
  Workbench bench_;
};

}  // namespace

void paper_command(const Settings& settings, int runs) {
  const std::string size = settings.problems.empty() || settings.problems[0].empty() ? "1024" : settings.problems[0];
  const auto refuse_size = [&] {
    refuse("the paper's experiments take a power of two from 64 to 2^20, not {}", in_quotes(size));
  };
  if (size.find_first_not_of("0123456789^") != std::string::npos) refuse_size();
  Request request = settings.request(size + ",split");
  if (const Count n = request.problem.axes[0].n; !jit::is_power_of_two(n) || n < 64 || n > 1 << 20) refuse_size();
  request.problem.order = Order::BitReversed;
  Experiments experiments(request);
  experiments.arrangements();
  experiments.single_edges();
  experiments.searches(runs);
  report_context_gains(settings, runs);
}

}  // namespace spfft::tool
