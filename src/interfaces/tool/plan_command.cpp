#include <map>
#include <nlohmann/json.hpp>

#include "jit/os/programs.hpp"
#include "src/interfaces/tool/commands.hpp"
#include "src/interfaces/tool/stopwatch.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"
#include "src/program/lower/lower.hpp"
#include "src/runtime/threads.hpp"
#include "src/runtime/trace.hpp"

namespace spfft::tool {
namespace {

int number_of(NodeId node) { return static_cast<int>(node); }

bool is_winner(const Choice& choice, EdgeId edge) {
  return std::count(choice.path().begin(), choice.path().end(), edge) > 0;
}

// The weight after the edges that precede it in the winning path; the least, for any other edge.
std::map<EdgeId, double> shown_weights(const Choice& choice) {
  std::map<EdgeId, double> weights;
  for (const Weight& weight : choice.weights) {
    const auto on_path = [&](EdgeId edge) { return is_winner(choice, edge); };
    if (on_path(weight.edge) && !std::all_of(weight.context.begin(), weight.context.end(), on_path)) continue;
    double& least = weights.try_emplace(weight.edge, weight.ns).first->second;
    least = std::min(least, weight.ns);
  }
  for (const EdgeId edge : choice.path()) weights.try_emplace(edge, choice.estimate_ns(edge));
  return weights;
}

// Names and problems come from our own grammar, which has nothing that Graphviz would interpret.
std::string dot_text(const Choice& choice, const std::string& title) {
  std::string text = fmt::format(
      "digraph plan {{\n  label=\"{}\\nweights in ns; the winning path is red\"; labelloc=t; rankdir=LR; "
      "fontname=Helvetica\n"
      "  node [shape=circle, label=\"\", width=0.2, fontname=Helvetica]; edge [fontname=Helvetica, fontsize=10, "
      "color=gray60]\n"
      "  0 [label=in]; 1 [label=out]\n",
      title);
  for (const auto& [id, ns] : shown_weights(choice)) {
    const Arc& arc = choice.graph.dag.arc(id);
    const Edge& edge = choice.graph.edge(id);
    text += fmt::format("  {} -> {} [label=\"{}  {:.1f}\"{}]\n", number_of(arc.from), number_of(arc.to), edge.name, ns,
                        is_winner(choice, id) ? ", color=red3, fontcolor=red3, penwidth=2.5" : "");
  }
  return text + "}\n";
}

void draw(const std::string& dot) {
  if (!os::feed("dot -Tsvg", dot))
    throw std::runtime_error("Graphviz's `dot` did not draw the graph: install graphviz, or use --dot");
}

nlohmann::ordered_json json_of(const Choice& choice) {
  const Graph& graph = choice.graph;
  nlohmann::ordered_json json{{"edges", nlohmann::json::array()}, {"weights", nlohmann::json::array()}};
  for (int id = 0; id < std::ssize(graph.edges); ++id) {
    const Arc& arc = graph.dag.arc(EdgeId{id});
    json["edges"].push_back({{"id", id},
                             {"name", graph.edges[id].name},
                             {"from", arc.from},
                             {"to", arc.to},
                             {"estimate_ns", choice.estimates[id]},
                             {"chosen", is_winner(choice, EdgeId{id})}});
  }
  for (const Weight& weight : choice.weights) {
    json["weights"].push_back(
        {{"edge", weight.edge}, {"after", weight.context}, {"ns", weight.ns}, {"measured", weight.measured}});
  }
  for (const Candidate& candidate : choice.candidates) {
    json["candidates"].push_back(
        {{"path", path_text(graph, candidate.path)},
         {"predicted_ns", candidate.predicted_ns},
         {"measured_ns", candidate.measured_ns ? nlohmann::json(*candidate.measured_ns) : nullptr}});
  }
  return json;
}

std::string listing_of(const Choice& choice, jit::Listing listing) {
  const Program program = lower(choice.graph, choice.path(), choice.machine.caches);
  return jit::Stitcher(choice.graph.engine.isa, choice.graph.precision, listing)
      .stitch(program.steps, jit::Extent::Whole)
      .code.listing;
}

void print_text(const Choice& choice, double planning_ms) {
  fmt::print("planning took {:.2f} ms, for {} weights in a graph of {} edges\ncost model: {}\n\nthe path:\n",
             planning_ms, choice.weights.size(), choice.graph.edges.size(), model_text(choice.machine));
  const std::map<EdgeId, double> weights = shown_weights(choice);
  for (const EdgeId edge : choice.path())
    fmt::print("  {:<24} {:12.1f} ns\n", choice.graph.edge(edge).name, weights.at(edge));
  fmt::print("\nthe candidates, winner first:\n");
  for (const Candidate& candidate : choice.candidates) fmt::print("  {}\n", candidate_text(choice.graph, candidate));
}

}  // namespace

void plan_command(const Settings& settings) {
  const std::string word = setting(settings.isa.c_str(), "SPFFT_ISA");
  Request request{parse_problem(settings.problems[0] + settings.words), settings.options,
                  setting(settings.wisdom_file.c_str(), "SPFFT_WISDOM")};
  Options& options = request.options;
  options.isa = word.empty() ? runnable_isa(word, host_cpu()) : isa_named(word);
  const bool runs_here = host_cpu().can_run(options.isa);
  if (!runs_here) options.effort = Effort::Estimate;

  const Log log = Log::current();
  Choice choice;
  std::unique_ptr<Compiled> compiled;
  const double planning_ms = nanoseconds_of([&] {
                               CodeMaker maker(request.problem.precision);
                               choice = recall_or_choose(request, maker, log);
                               if (runs_here) compiled = compile_choice(request, choice, maker);
                             }) /
                             1e6;
  const bool has_code = choice.graph.engine.generates();
  if ((settings.format == Format::Assembly || settings.format == Format::Ir) && !has_code)
    throw std::runtime_error("pre-assembled passes have no machine code to show: choose another --isa, or way to plan");
  trace_choice(log, choice, log.shows(SPFFT_LOG_TRACE) && has_code ? listing_of(choice, jit::Listing::WithIr) : "");
  const Threading offered{options.threads};
  const std::string title =
      runs_here
          ? description_of(request.problem, *compiled, offered, threading_for(*compiled, offered))
          : fmt::format("{} ({})", summary_text(request.problem, options.isa, path_text(choice.graph, choice.path())),
                        origin_text(choice, options));
  switch (settings.format) {
    case Format::Dot: return fmt::print("{}", dot_text(choice, title));
    case Format::Svg: return draw(dot_text(choice, title));
    case Format::Assembly: return fmt::print("; {}\n{}", title, listing_of(choice, jit::Listing::On));
    case Format::Ir: return fmt::print("; {}\n{}", title, listing_of(choice, jit::Listing::WithIr));
    case Format::Json: {
      nlohmann::ordered_json json{
          {"description", title}, {"path", path_text(choice.graph, choice.path())}, {"planning_ms", planning_ms}};
      json.update(json_of(choice));
      return fmt::print("{}\n", json.dump(1));
    }
    case Format::Text: fmt::print("{}\n", title); print_text(choice, planning_ms);
  }
}

}  // namespace spfft::tool
