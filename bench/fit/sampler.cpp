// The library's side of `./run fit`. It reads one JSON request a line, and writes one answer a line. A request has a
// "command" and, for all but `host` and `names`, a "core", a "target", its "caches", a "problem" and "paths".
#include <iostream>
#include <map>
#include <nlohmann/json.hpp>
#include <random>

#include "bench/plan_race.hpp"
#include "src/algorithms/sweeps.hpp"
#include "src/planner/model/pruner.hpp"
#include "src/problem/error.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "src/program/lower/lower.hpp"
#include "src/runtime/cache.hpp"

namespace spfft::tool {
namespace {

using Json = nlohmann::json;

Json host() {
  const jit::Cpu cpu = host_cpu();
  Json answer{{"core", cpu.core.name.empty() ? cpu.model.data() : cpu.core.name},
              {"caches", {cpu.caches.level1, cpu.caches.level2, cpu.caches.level3}}};
  for (const Isa isa : jit::kIsas) {
    if (cpu.can_run(isa)) answer["targets"].push_back(jit::isa_name(isa));
  }
  return answer;
}

Json names() { return {{"all", kFeatureNames}, {"pipes", {SPFFT_PIPE_FEATURES(SPFFT_NAME)}}}; }

class Sampler {
 public:
  explicit Sampler(const Json& request)
      : problem_(parse_problem(request.at("problem").get<std::string>())), paths_(request.at("paths")) {
    const std::string core = request.at("core");
    const Json& caches = request.at("caches");
    jit::Cpu cpu{.core = jit::core_named(core), .caches = {caches.at(0), caches.at(1), caches.at(2)}};
    core.copy(cpu.model.data(), cpu.model.size() - 1);
    cpu.runs.fill(true);
    machine_ = machine_for(isa_named(request.at("target").get<std::string>()), cpu);
  }

  // The model's favourites, and those that would be if it erred: in one edge, or in all that share a name or a tag.
  [[nodiscard]] Json draw(std::size_t count, unsigned seed) const {
    std::vector<std::string> drawn = paths_;
    const auto keep = [&](const Graph& graph, const Path& path) {
      const std::string text = path_text(graph, path);
      if (drawn.size() < count && std::count(drawn.begin(), drawn.end(), text) == 0) drawn.push_back(text);
    };
    const std::array models{estimated(machine_, pruned_graph(problem_, machine_, Breadth::Usual)),
                            estimated(machine_, pruned_graph(problem_, machine_, Breadth::Wide))};
    for (const EstimatedGraph& model : models) {
      for (const Ranked& ranked : model.best_paths(4)) keep(model.graph, ranked.path);
    }
    std::mt19937 random(seed);
    for (std::size_t attempt = 0; attempt < 3 * count && drawn.size() < count; ++attempt) {
      const EstimatedGraph& model = models[attempt % 2];
      const std::size_t boldness = attempt % 5 + attempt / count;
      std::lognormal_distribution<> error(0, 0.05 + 0.07 * static_cast<double>(boldness));
      std::map<std::string, double> shared;
      std::vector<double> weights = model.estimates;
      for (std::size_t at = 0; at < weights.size(); ++at) {
        const Edge& edge = model.graph.edges[at];
        for (const std::string& group :
             {edge.name, edge.name.substr(std::min(edge.name.find(':'), edge.name.size())), std::to_string(edge.sweep)})
          weights[at] *= shared.try_emplace(group, error(random)).first->second;
      }
      keep(model.graph, shortest_paths(model.graph.dag, weights, 1).at(0).path);
    }
    return drawn;
  }

  [[nodiscard]] Json search() const { return searched_paths(problem_, runnable(), Effort::Measure); }

  [[nodiscard]] Json time() const {
    Json times = race_paths(problem_, runnable(), paths_, {point_count(problem_) > 1 << 18 ? 6 : 12, 4e4});
    clear_cache();
    return times;
  }

  // Each path's features, and its time by the compiled model.
  [[nodiscard]] Json features() const {
    Json answer;
    for (const std::string& text : paths_) {
      const Route route = parse_path(problem_, machine_.isa, text);
      Features total;
      for (const EdgeId edge : route.path) {
        const Features own = features_of(route.graph, route.graph.edge(edge), machine_.caches);
        for (std::size_t at = 0; at < kFeatureCount; ++at) total.values[at] += own.values[at];
      }
      answer["features"].push_back(total.values);
      answer["estimates"].push_back(time_of(total, *machine_.fit));
    }
    return answer;
  }

  // Each path as the innermost loop of each of its steps, in hexadecimal, with the times that it runs.
  [[nodiscard]] Json code() const {
    Json answer;
    const jit::Target& target = jit::target_for(machine_.isa);
    for (const std::string& text : paths_) {
      const Route route = parse_path(problem_, machine_.isa, text);
      Json& loops = answer.emplace_back(Json::array());
      for (const jit::Step& step : lower(route.graph, route.path, machine_.caches).steps) {
        jit::Routine routine = jit::generate(step.block, target);
        Count runs = step.own.count;
        for (const jit::Repeat& repeat : step.nest) runs *= repeat.count;
        for (; routine.loops.size() > 1; routine.loops.erase(routine.loops.begin())) runs *= routine.loops[1].count;
        const jit::Snippet snippet = jit::assemble(routine, target, jit::Listing::Off);
        std::string bytes;
        for (const std::byte byte : std::span(snippet.code.bytes).first(snippet.loop_end).subspan(snippet.loop_start))
          bytes += fmt::format("{:02x}", static_cast<unsigned>(byte));
        loops.push_back({bytes, runs});
      }
    }
    return answer;
  }

 private:
  [[nodiscard]] Isa runnable() const { return runnable_isa(jit::isa_name(machine_.isa), host_cpu()); }

  Problem problem_;
  std::vector<std::string> paths_;
  Machine machine_;
};

Json answer_to(const Json& request) {
  const std::string command = request.at("command");
  if (command == "host") return host();
  if (command == "names") return names();
  const Sampler sampler(request);
  if (command == "draw") return sampler.draw(request.at("count"), request.at("seed"));
  if (command == "search") return sampler.search();
  if (command == "time") return sampler.time();
  if (command == "features") return sampler.features();
  if (command == "code") return sampler.code();
  refuse("unknown command {}", in_quotes(command));
}

}  // namespace
}  // namespace spfft::tool

int main() try {
  using spfft::tool::Json;
  for (std::string line; std::getline(std::cin, line);) {
    try {
      std::cout << Json{{"answer", spfft::tool::answer_to(Json::parse(line))}} << std::endl;
    } catch (const spfft::Failure& failure) {
      std::cout << Json{{"error", failure.what()}} << std::endl;
    }
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "spfft_sampler: %s\n", error.what());
  return 1;
}
