#include <map>
#include <random>

#include "src/algorithms/graph/path_text.hpp"
#include "src/algorithms/named.hpp"
#include "src/planner/model/cost.hpp"
#include "src/planner/model/pruner.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/lock.hpp"
#include "tests/support/checks.hpp"

using namespace spfft;
using testing::is_emulated;

namespace {

std::vector<Ranked> best_paths(const std::string& problem, const Machine& machine, Breadth breadth, int count) {
  return estimated(machine, pruned_graph(parse_problem(problem), machine, breadth)).best_paths(count);
}

double paths_from(const Graph& graph, NodeId node, std::map<NodeId, double>& known) {
  if (known.contains(node)) return known[node];
  double paths = 0;
  for (const EdgeId edge : graph.dag.leaving(node)) paths += paths_from(graph, graph.dag.arc(edge).to, known);
  return known[node] = paths;
}

double path_count(const Graph& graph) {
  std::map<NodeId, double> known{{NodeId::Goal, 1}};
  return paths_from(graph, NodeId::Start, known);
}

std::string_view core_of_fit(jit::Microarchitecture core, Isa isa) {
  static constexpr std::array kFits{
      Fit{"zen3", "avx2"},        Fit{"amd-00c00f00", "avx512"},   Fit{"zen5", "avx512"},
      Fit{"skylake", "avx2"},     Fit{"golden-cove", "avx2"},      Fit{"neoverse-n1", "neon"},
      Fit{"neoverse-v2", "neon"}, Fit{"neoverse-n2", "neon-fcma"}, Fit{"apple-m", "neon-fcma"}};
  return nearest_fit(kFits, {.model = {"amd-00b00f20"}, .core = core}, isa).core;
}

}  // namespace

TEST_SUITE_BEGIN("model");

TEST_CASE("each breadth sees more paths than the one before") {
  for (const Isa isa : {Isa::Avx512, Isa::Avx2, Isa::Neon}) {
    double fewer = 0;
    for (const Breadth breadth : {Breadth::Quick, Breadth::Usual, Breadth::Wide, Breadth::Whole}) {
      const double paths = path_count(pruned_graph(parse_problem("1024"), machine_for(isa, {}), breadth));
      CHECK(paths > 2 * fewer);
      fewer = paths;
    }
  }
}

TEST_CASE("a quick plan builds a small graph, however many divisors its size has") {
  for (const Isa isa : jit::kIsas) {
    for (const char* problem : {"720720", "2^27", "110880,real", "5040x5040"})
      CHECK_MESSAGE(pruned_graph(parse_problem(problem), machine_for(isa, {}), Breadth::Quick).edges.size() < 1000,
                    problem);
  }
}

TEST_CASE("caches change which edges are promising, and never which exist") {
  for (const Isa isa : {Isa::Avx512, Isa::Avx2, Isa::Neon}) {
    std::set<std::size_t> sizes;
    for (const Count level2 : {64 << 10, 512 << 10, 32 << 20}) {
      const Machine machine{isa, {level2 / 16, level2, 8 * level2}, machine_for(isa, {}).fit};
      for (const char* text : {"8192", "2^18,double", "6000,real", "256x256"}) {
        const Problem problem = parse_problem(text);
        const EstimatedGraph model = estimated(machine, pruned_graph(problem, machine, Breadth::Usual));
        sizes.insert(model.graph.edges.size());
        for (const Ranked& ranked : model.best_paths(3))
          CHECK_NOTHROW(parse_path(problem, isa, path_text(model.graph, ranked.path)));
      }
    }
    CHECK(sizes.size() > 4);
  }
}

TEST_CASE("the largest size has a path on every target") {
  for (const Isa isa : jit::kIsas) {
    for (const char* problem : {"2^27", "2^27,real,double", "134217689", "129140163,real"})
      CHECK(best_paths(problem, machine_for(isa, host_cpu()), Breadth::Usual, 1).size() == 1);
  }
}

TEST_CASE("pruning leaves a path for seeded products of primes") {
  constexpr std::array kPrimes{2, 2, 2, 2, 3, 3, 5, 7, 11, 13, 17, 19, 31, 37, 43, 61, 67, 83, 257};
  constexpr std::array kWords{"", ",real", ",real,backward,double", ",convolve", ",split,double", ",real,convolve"};
  std::mt19937 random(1);
  for (unsigned round = 0; round < testing::sampled_count(is_emulated() ? 30 : 600); ++round) {
    long n = 1;
    for (auto factors = 1 + random() % 7; factors > 0 && n < 500000; --factors) n *= kPrimes[random() % kPrimes.size()];
    const std::string problem = std::to_string(n) + kWords[random() % kWords.size()];
    for (const Breadth breadth : {Breadth::Quick, Breadth::Usual, Breadth::Wide}) {
      if (breadth == Breadth::Wide && n > (is_emulated() ? 1000 : 100000)) continue;  // slow to build
      CHECK_MESSAGE(
          best_paths(problem, machine_for(jit::kIsas[round % jit::kIsas.size()], host_cpu()), breadth, 1).size() == 1,
          problem);
    }
  }
}

TEST_CASE("under every fit, each edge that runs code has a cost") {
  for (const Fit& fit : known_fits()) {
    for (const Isa isa : jit::kIsas) {
      if (jit::isa_name(isa) != fit.target) continue;
      for (const char* problem : {"2", "67,real", "12x20", "9*16dct4"}) {
        const Machine machine{isa, fit.caches, &fit};
        const EstimatedGraph model = estimated(machine, pruned_graph(parse_problem(problem), machine, Breadth::Usual));
        const Path edges = all_edges(model.graph);
        CHECK(std::all_of(edges.begin(), edges.end(), [&](EdgeId edge) {
          const double ns = model.estimate_ns(edge);
          return std::isfinite(ns) && ns >= 0 && (ns > 0 || model.graph.edge(edge).role == Role::Pass);
        }));
        CHECK(model.best_paths(1).at(0).weight > 0);
      }
    }
  }
}

TEST_CASE("a core takes its own fit, or its nearest relative's") {
  CHECK(core_of_fit(jit::amd_core(0x00A00F10), Isa::Avx2) == "zen3");           // Milan
  CHECK(core_of_fit(jit::amd_core(0x00B00F20), Isa::Avx2) == "zen3");           // Turin
  CHECK(core_of_fit(jit::amd_core(0x00A10F10), Isa::Avx512) == "zen5");         // Genoa
  CHECK(core_of_fit(jit::intel_core(0x000306F0), Isa::Avx2) == "skylake");      // Haswell
  CHECK(core_of_fit(jit::intel_core(0x000606A0), Isa::Avx2) == "golden-cove");  // Ice Lake
  CHECK(core_of_fit(jit::intel_core(0x00400F10), Isa::Avx2) == "golden-cove");  // not listed
  CHECK(core_of_fit(jit::arm_core(0x410FD030), Isa::Neon) == "neoverse-n1");    // Cortex-A53
  CHECK(core_of_fit(jit::arm_core(0x410FD400), Isa::Neon) == "neoverse-v2");    // V1
  CHECK(core_of_fit(jit::arm_core(0x610F0230), Isa::Neon) == "neoverse-v2");    // M1
  CHECK(core_of_fit(jit::arm_core(0x610F0230), Isa::NeonFcma) == "apple-m");
  CHECK(core_of_fit(jit::arm_core(0x410FD800), Isa::NeonFcma) == "neoverse-n2");  // Cortex-A520
  CHECK(core_of_fit({}, Isa::Avx512) == "amd-00c00f00");
  // Samples from a core that is not listed go by the name of its model.
  constexpr std::array kFits{Fit{"zen5", "avx512"}, Fit{"amd-00c00f00", "avx512"}};
  CHECK(&nearest_fit(kFits, {.model = {"amd-00c00f00"}, .core = jit::amd_core(0x00C00F00)}, Isa::Avx512) == &kFits[1]);
  // A target without a fit borrows one.
  constexpr std::array kOthers{Fit{"zen5", "avx512"}, Fit{"zen5", "portable"}, Fit{"neoverse-n1", "neon"}};
  CHECK(&nearest_fit(kOthers, {}, Isa::NeonFcma) == &kOthers[2]);
}

TEST_SUITE_END();
