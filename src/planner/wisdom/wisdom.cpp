#include "src/planner/wisdom/wisdom.hpp"

#include <algorithm>
#include <functional>
#include <map>

#include "src/planner/retired.hpp"
#include "src/planner/wisdom/file_snapshot.hpp"
#include "src/planner/wisdom/wisdom_file.hpp"
#include "src/problem/error.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"

namespace spfft {
namespace {

struct Store {
  std::multimap<std::string, WisdomEntry> entries;  // none covers another
  std::size_t bytes = 0;
};

void keep(const WisdomEntry& entry) {
  const ProcessLock lock = lock_process();
  auto& store = shared_state<Store>(lock);
  const auto [first, end] = store.entries.equal_range(entry.key());
  std::size_t bytes = store.bytes + entry.text().size() + 1;
  for (auto known = first; known != end; ++known) {
    if (entry.covers(known->second)) {
      bytes -= known->second.text().size() + 1;
    } else if (known->second.covers(entry)) {
      return;
    }
  }
  if (bytes + kWisdomHeader.size() >= kMaxWisdomBytes) return;
  const auto added = store.entries.emplace_hint(end, entry.key(), entry);
  for (auto known = store.entries.lower_bound(added->first); known != added;)
    known = entry.covers(known->second) ? store.entries.erase(known) : std::next(known);
  store.bytes = bytes;
}

std::optional<WisdomEntry> kept(const WisdomEntry& wanted) {
  const ProcessLock lock = lock_process();
  const auto [first, end] = shared_state<Store>(lock).entries.equal_range(wanted.key());
  const auto known = std::find_if(first, end, [&](const auto& item) { return item.second.covers(wanted); });
  return known == end ? std::nullopt : std::optional(known->second);
}

std::optional<std::chrono::microseconds> limit_of(const Options& options) {
  constexpr std::chrono::duration<double> kLongest{1e9};
  if (!options.budget) return std::nullopt;
  return std::chrono::ceil<std::chrono::microseconds>(std::min(*options.budget, kLongest));
}

WisdomEntry under_todays_name(WisdomEntry entry) {
  const jit::Cpu cpu = host_cpu();
  if (cpu.was_named(entry.cpu)) entry.cpu = cpu.model.data();
  return entry;
}

bool is_for_this_cpu(const WisdomEntry& entry) {
  const jit::Cpu cpu = host_cpu();
  return entry.cpu == cpu.model.data() || cpu.was_named(entry.cpu);
}

}  // namespace

WisdomFor::WisdomFor(const Problem& problem, const Machine& machine, const Options& options, std::string file,
                     const Log& log)
    : problem_(problem),
      machine_(machine),
      wanted_{host_cpu().model.data(),
              std::string(jit::family_name(machine.isa)),
              problem_text(problem),
              options.effort,
              {},
              limit_of(options)},
      file_(std::move(file)),
      log_(log) {}

std::optional<Choice> WisdomFor::checked(const WisdomEntry& entry) const {
  if (!entry.covers(wanted_)) return std::nullopt;
  try {
    return choice_of(problem_, machine_, entry.path, Method::Wisdom);
  } catch (const Failure& failure) {
    log_.write(SPFFT_LOG_WARNING, "wisdom is not used: {}", failure.what());
    return std::nullopt;
  }
}

std::optional<Choice> WisdomFor::recall() const {
  const auto file = file_.empty() ? std::make_shared<const FileSnapshot>() : snapshot_of(file_);
  if (!file->complaint.empty()) log_.write(SPFFT_LOG_WARNING, "{}", file->complaint);
  std::optional<Choice> choice;
  for (const WisdomLine& line : file->lines) {
    if (!line.entry || !is_for_this_cpu(*line.entry)) {
      const std::optional<std::string> objection = log_.shows(SPFFT_LOG_WARNING) ? objection_to(line) : std::nullopt;
      if (objection) log_.write(SPFFT_LOG_WARNING, "{}, line {}: {}", in_quotes(file_), line.number, *objection);
    } else if (!choice && line.entry->problem == wanted_.problem &&
               (choice = checked(under_todays_name(*line.entry)))) {
      keep(under_todays_name(*line.entry));
    }
  }
  if (choice) return choice;
  const std::optional<WisdomEntry> entry = kept(wanted_);
  if (entry && (choice = checked(*entry))) save(*entry);
  return choice;
}

void WisdomFor::remember(const Choice& choice) const {
  WisdomEntry entry = wanted_;
  if (choice.hindrance != Hindrance::OutOfTime) entry.limit.reset();
  entry.path = path_text(choice.graph, choice.path());
  keep(entry);
  save(entry);
}

void WisdomFor::save(const WisdomEntry& entry) const {
  try {
    if (!file_.empty()) add_to_wisdom_file(file_, {&entry, 1});
  } catch (const Failure& failure) {
    log_.write(SPFFT_LOG_WARNING, "{}", failure.what());
  }
}

std::optional<std::string> objection_to(const WisdomLine& line) {
  if (line.text.starts_with('#')) return std::nullopt;
  if (!line.entry) return in_quotes(line.text) + " is not an entry";
  if (!is_for_this_cpu(*line.entry)) return "it is for another CPU, " + in_quotes(line.entry->cpu);
  try {
    const Problem problem = parse_problem(line.entry->problem);
    if (problem_text(problem) != line.entry->problem) return "its problem should read " + problem_text(problem);
    parse_stored_path(problem, isa_named(line.entry->isa), line.entry->path);
    return std::nullopt;
  } catch (const Failure& failure) {
    return failure.what();
  }
}

std::string import_wisdom(std::span<const WisdomLine> lines) {
  constexpr int kMostNamed = 20;
  std::string warning;
  int unused = 0;
  for (const WisdomLine& line : lines) {
    const std::optional<std::string> objection = objection_to(line);
    if (line.entry && (!objection || !is_for_this_cpu(*line.entry))) keep(under_todays_name(*line.entry));
    if (objection && ++unused <= kMostNamed) warning += fmt::format("; line {}: {}", line.number, *objection);
  }
  return unused == 0 ? "" : fmt::format("{} of the wisdom's lines will not be used{}", unused, warning);
}

bool may_have_wisdom(const Problem& problem, Isa isa, const std::string& file) {
  if (!file.empty()) {
    const std::shared_ptr<const FileSnapshot> known = known_snapshot_of(file);
    if (!known || known->problems.contains(problem_text(problem))) return true;
  }
  if (shared_state<Store>(lock_process()).entries.empty()) return false;
  return kept({host_cpu().model.data(), std::string(jit::family_name(isa)), problem_text(problem)}).has_value();
}

bool may_have_wisdom(const std::string& file) {
  return !file.empty() || !shared_state<Store>(lock_process()).entries.empty();
}

std::vector<WisdomEntry> known_wisdom() {
  const ProcessLock lock = lock_process();
  std::vector<WisdomEntry> entries;
  for (const auto& [key, entry] : shared_state<Store>(lock).entries) entries.push_back(entry);
  return entries;
}

void save_wisdom_of(Precision precision, const std::string& file) {
  const std::string word = precision == Precision::Double ? "double" : "float";
  const auto has_precision = [&](const WisdomEntry& entry) {
    return entry.problem.find(',' + word) != std::string::npos;
  };
  const std::string mark = "# precision " + word;
  std::vector<WisdomEntry> entries = known_wisdom();
  std::erase_if(entries, std::not_fn(has_precision));
  rewrite_wisdom_file(file, [&](std::vector<WisdomLine> lines) {
    // A reader of streams stops at "# end".
    std::erase_if(lines, [&](const WisdomLine& line) {
      return line.entry ? has_precision(*line.entry) && is_for_this_cpu(*line.entry)
                        : line.text == mark || line.text == "# end";
    });
    lines.push_back({0, mark});
    return merged_wisdom(std::move(lines), entries);
  });
}

void forget_wisdom() {
  shared_state<Store>(lock_process()) = {};
  forget_snapshot();
}

}  // namespace spfft
