#include "src/runtime/trace.hpp"

#include "src/problem/problem_text.hpp"

namespace spfft {

std::string summary_text(const Problem& problem, Isa isa, std::string_view path) {
  return problem_text(problem).append(" isa=").append(jit::isa_name(isa)).append(" path=").append(path);
}

std::string_view method_text(Method method) {
  constexpr std::array<std::string_view, 5> kMethods{"estimated", "partly measured, partly estimated", "measured",
                                                     "forced", "from wisdom"};
  return kMethods[static_cast<std::size_t>(method)];
}

std::string origin_text(const Choice& choice, const Options& options) {
  std::string text(method_text(choice.method));
  if (choice.method == Method::Measured)
    text += fmt::format("{}, context {}", options.effort == Effort::Patient ? " patiently" : "", options.context_depth);
  constexpr std::array kHindrances{"", ": the time budget ran out", ": the arrays are too large to time",
                                   ": the clock is too coarse"};
  return text + kHindrances[static_cast<std::size_t>(choice.hindrance)];
}

std::string model_text(const Machine& machine) {
  const auto& [level1, level2, level3] = machine.caches;
  return fmt::format("{} ({}), with caches of {}, {} and {} KiB", machine.fit->core,
                     machine.fit->evidence == Evidence::Measured ? "measured" : "simulated", level1 >> 10, level2 >> 10,
                     level3 >> 10);
}

std::string weight_text(const Graph& graph, const Weight& weight) {
  const std::string context = weight.context.empty() ? "" : " after " + path_text(graph, weight.context);
  return fmt::format("node {} -> {}: {}{}: {:.1f} ns {}", static_cast<int>(graph.dag.arc(weight.edge).from),
                     static_cast<int>(graph.dag.arc(weight.edge).to), graph.edge(weight.edge).name, context, weight.ns,
                     weight.measured ? "measured" : "estimated");
}

std::string candidate_text(const Graph& graph, const Candidate& candidate) {
  const std::string whole =
      candidate.measured_ns ? fmt::format(", {:.1f} ns in the play-off", *candidate.measured_ns) : "";
  return fmt::format("{}: weights sum to {:.1f} ns{}", path_text(graph, candidate.path), candidate.predicted_ns, whole);
}

void trace_choice(const Log& log, const Choice& choice, std::string_view listing) {
  if (!log.shows(SPFFT_LOG_DEBUG)) return;
  log.write(SPFFT_LOG_DEBUG, "cost model: {}", model_text(choice.machine));
  for (const Weight& weight : choice.weights)
    log.write(SPFFT_LOG_DEBUG, "weight {}", weight_text(choice.graph, weight));
  for (const Candidate& candidate : choice.candidates) {
    log.write(SPFFT_LOG_DEBUG, "{} {}", &candidate == choice.candidates.data() ? "winner" : "runner-up",
              candidate_text(choice.graph, candidate));
  }
  while (!listing.empty()) {
    const std::string_view line = listing.substr(0, listing.find('\n'));
    log.write(SPFFT_LOG_TRACE, "{}", line);
    listing.remove_prefix(std::min(listing.size(), line.size() + 1));
  }
}

}  // namespace spfft
