#include "src/interfaces/tool/commands.hpp"
#include "src/interfaces/tool/progress.hpp"
#include "src/planner/wisdom/wisdom.hpp"
#include "src/planner/wisdom/wisdom_file.hpp"
#include "src/problem/error.hpp"
#include "src/problem/problem_text.hpp"

namespace spfft::tool {
namespace {

void list(const std::string& file) {
  const std::vector<WisdomLine> lines = read_wisdom_file(file, IfMissing::Fail);
  if (lines.empty()) fmt::print("{} holds no entries\n", in_quotes(file));
  for (const WisdomLine& line : lines) {
    if (const std::optional<std::string> objection = objection_to(line)) {
      fmt::print("line {} is not used here: {}\n", line.number, *objection);
      if (line.entry) fmt::print("  {}\n", in_quotes(line.entry->text()));
    } else if (line.entry) {
      fmt::print("{} {} {} {}\n", line.entry->problem, line.entry->isa, line.entry->effort_text(),
                 printable(line.entry->path));
    }
  }
}

}  // namespace

void wisdom_command(const Settings& settings, const std::string& file) {
  if (settings.problems.empty()) return list(file);
  std::vector<Request> requests;
  for (const std::string& problem : settings.problems) requests.push_back(settings.request(problem));
  add_to_wisdom_file(file, {});  // a file that cannot be saved is found out before any planning
  Progress progress(requests.size());
  for (Request& request : requests) {
    progress.next(problem_text(request.problem));
    request.wisdom_file = file;
    if (!request.options.budget) request.options.budget = std::chrono::hours(1);
    const std::unique_ptr<Compiled> compiled = compile(request, Log::current());
    progress.clear();
    fmt::print("{} ({})\n", summary_text(request.problem, compiled->isa, compiled->path), compiled->origin);
  }
  add_to_wisdom_file(file, known_wisdom());  // planning only warns if it cannot save
}

}  // namespace spfft::tool
