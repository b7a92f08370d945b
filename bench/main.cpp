// Races spfft against whichever peers are present. See docs/benchmarks.md.
#include <spdlog/fmt/fmt.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <set>

#include "bench/peers.hpp"
#include "bench/race.hpp"
#include "src/interfaces/tool/progress.hpp"

namespace bench {
namespace {

bool runs_here(const Group& group) {
  const spfft_descriptor copy{.size = sizeof copy, .flags = SPFFT_ESTIMATE, .isa = group.jobs[0].shape.isa.c_str()};
  return std::unique_ptr<spfft_plan, void (*)(spfft_plan*)>(spfft_create_from(&copy), spfft_destroy) != nullptr;
}

void print_row(const Json& row, const std::vector<Library>& peers) {
  const Json& results = row["results"];
  const auto cell = [&](const std::string& name, const char* field, const char* format) {
    return results.contains(name) && results[name].contains(field)
               ? fmt::format(fmt::runtime(format), results[name][field].get<double>())
               : "-";
  };
  const std::string plan = row["plan"];
  fmt::print("{:<28} {:>11} {:>6}", row["name"].get<std::string>(), cell("spfft", "ns", "{:.1f}"),
             cell("spfft", "gflops", "{:.1f}"));
  for (const Library& peer : peers)
    fmt::print(" {:>{}}", cell(peer.name, "gflops", "{:.1f}"), std::max<std::size_t>(peer.name.size(), 5));
  fmt::print(" {:>6} {:>6} {:>8} {:>8} {:>7.1f} {:>9.3f}  {}\n",
             row.contains("ratio") ? fmt::format("{:.2f}", row["ratio"].get<double>()) : "-",
             cell("spfft-plain", "ratio", "{:.2f}"), cell("spfft", "error", "{:.1e}"), cell("fftw", "error", "{:.1e}"),
             row["planning_ms"].get<double>(), row["workspace_arrays"].get<double>(),
             plan.substr(plan.find("path=") + 5, plan.rfind(" (") - plan.find("path=") - 5));
  std::fflush(stdout);
}

Json run_group(const Group& group, std::vector<Library> peers, Entry entry) {
  if (group.rivals == Rivals::None) peers.clear();
  if (group.rivals == Rivals::TwoPlans) peers.push_back(two_plans());
  const bool has_tuned =
      std::any_of(peers.begin(), peers.end(), [](const Library& peer) { return peer.name == "fftw"; });
  std::erase_if(peers, [&](const Library& peer) {
    if (group.rivals == Rivals::ScalarFftw) return peer.name != (has_tuned ? "fftw" : "debian-fftw");
    // Debian's build races where it is the rival, among the powers of two, and in place of a tuned one.
    const bool wanted = group.name == "powers" || !has_tuned;
    return group.rivals == Rivals::DebianFftw ? peer.name != "debian-fftw" : peer.name == "debian-fftw" && !wanted;
  });
  fmt::print("\n{}: target {}\n{:<28} {:>11} {:>6}", group.name, group.target, "GFLOPS of", "our ns", "spfft");
  for (const Library& peer : peers) fmt::print(" {:>5}", peer.name);
  fmt::print(" {:>6} {:>6} {:>8} {:>8} {:>7} {:>9}  path\n", "ratio", "plain", "error", "FFTW's", "plan ms",
             "workspace");
  Json result{{"target", group.target}};
  spfft::tool::Progress progress(group.jobs.size());
  for (const Job& job : group.jobs) {
    progress.next(job.name);
    const Json row = race(job, peers, group.rivals, entry);
    progress.clear();
    print_row(row, peers);
    result["jobs"].push_back(row);
  }
  summarise(result);
  return result;
}

// The same jobs, for plans that are made with `flags`.
Group against_other(Group group, unsigned flags) {
  group.target = "no more than 3% behind the other build";
  group.rivals = Rivals::Best;
  for (Job& job : group.jobs) job.shape.flags |= flags;
  return group;
}

int run(const std::string& json_file, std::set<std::string> wanted) {
  const char* const other_file = std::getenv("SPFFT_OTHER_BUILD");
  const std::optional<Build> other = other_file == nullptr ? std::nullopt : std::optional(Build(other_file));
  const unsigned effort = !other                           ? 0
                          : wanted.erase("estimated") != 0 ? SPFFT_ESTIMATE
                          : wanted.erase("quick") != 0     ? SPFFT_QUICK
                                                           : 0;
  const Entry entry = wanted.erase("drop-in") != 0 ? Entry::DropIn : Entry::Direct;
  // The last three read /proc, or race Debian's FFTW.
  std::vector<std::string> studies{"planning", "frames", "stft", "footprint", "first-use", "ordinary"};
  if (!std::filesystem::exists("/proc/self")) studies.resize(3);
  const auto takes = [&](const std::string& study) {
    return wanted.empty() ? std::count(studies.begin(), studies.end(), study) != 0 : wanted.contains(study);
  };
  std::string names;
  std::set<std::string> unknown = wanted;
  for (const std::string& name : studies) {
    names += " " + name;
    unknown.erase(name);
  }
  for (const Group& group : groups()) {
    names += " " + group.name;
    unknown.erase(group.name);
  }
  if (!unknown.empty()) throw std::runtime_error("the groups are:" + names);

  const std::vector<Library> peers = other ? std::vector{other->as_peer()} : present_peers();
  fmt::print("Peers found:");
  for (const Library& peer : peers) fmt::print(" {}", peer.name);
  fmt::print(
      "\nMKL is told that the CPU is Intel's. \"plain\" is our own one-thread, out-of-place forward time over this "
      "one.\nThe workspace is in arrays.\n");
  Json results;
  for (const Group& group : groups()) {
    if (runs_here(group) && (wanted.empty() || wanted.contains(group.name)))
      results[group.name] = run_group(other ? against_other(group, effort) : group, peers, entry);
  }
  if (takes("planning")) {
    fmt::print("\nplanning\n");
    results["planning"] = other ? planning_against(*other) : planning();
  }
  if (!other && takes("footprint")) {
    fmt::print("\nfootprint\n");
    results["footprint"] = footprints();
  }
  if (!other && takes("first-use")) {
    fmt::print("\nfirst-use: ");
    results["first-use"] = first_use();
  }
  if (!other && takes("ordinary")) {
    fmt::print("\nordinary\n");
    results["ordinary"] = ordinary();
  }
  if (!other && takes("frames")) {
    fmt::print("\nframes, ");
    results["frames"] = frames(peers);
  }
  if (!other && takes("stft")) {
    fmt::print("\nstft, ");
    results["stft"] = short_time(peers);
  }
  results["dispatched"] = dispatched_libraries();
  fmt::print("\nThe peers' dispatchers chose {}\n", results["dispatched"].dump());
  if (!(std::ofstream(json_file) << results.dump(1) << std::endl))
    throw std::runtime_error("cannot write " + json_file);
  fmt::print("\nThe same as JSON: {}\n", json_file);
  return 0;
}

}  // namespace
}  // namespace bench

int main(int count, char** arguments) {
  try {
    if (count < 2) throw std::runtime_error("usage: spfft_race RESULTS.json [GROUP...]");
    if (count == 4 && arguments[1] == bench::kFirstUseOption) {
      bench::report_first_use(arguments[2], std::stoi(arguments[3]));
      return 0;
    }
    return bench::run(arguments[1], {arguments + 2, arguments + count});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "spfft_race: %s\n", error.what());
    return 1;
  }
}
