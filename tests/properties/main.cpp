// The property test: any valid descriptor, called in any valid way, gives the reference's result and raises no flag.
#include <chrono>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <set>
#include <span>

#include "tests/properties/trial.hpp"
#include "tests/support/process.hpp"

namespace {

constexpr const char* kUsage = R"(Holds random problems to the reference.
  --seed N         of the first problem; the others count up from it. Fresh by default
  --count N        of problems
  --seconds N      to go on for, instead of a count
  --most-points N  in a problem
  --job NAME       plan, stft, convolver, multiplier or filter, instead of all
  --isa NAME       instead of the target that is drawn
  --path TEXT      instead of planning)";

// A later option of QEMU's overrides an earlier one.
std::string emulator() {
  const bool has_fcma =
      std::string_view(SPFFT_EMULATOR).starts_with("qemu") && testing::targets().front() == "neon-fcma";
  return has_fcma ? SPFFT_EMULATOR "-cpu max " : SPFFT_EMULATOR;
}

struct Settings {
  std::uint64_t seed = std::uint64_t{std::random_device()()} << 24U;
  std::uint64_t count = testing::sampled_count(testing::is_emulated() ? 280 : 2800);
  std::uint64_t seconds = 0;
  std::uint64_t most_points = testing::is_emulated() ? 40000 : 1 << 18;
  std::string job;
  std::string isa;
  std::string path;
};

Settings settings_from(std::span<char*> words) {
  Settings settings;
  const std::map<std::string, std::uint64_t*> numbers{{"--seed", &settings.seed},
                                                      {"--count", &settings.count},
                                                      {"--seconds", &settings.seconds},
                                                      {"--most-points", &settings.most_points}};
  const std::map<std::string, std::string*> texts{
      {"--job", &settings.job}, {"--isa", &settings.isa}, {"--path", &settings.path}};
  for (; words.size() >= 2 && (numbers.contains(words[0]) || texts.contains(words[0])); words = words.subspan(2)) {
    if (texts.contains(words[0])) *texts.at(words[0]) = words[1];
    if (numbers.contains(words[0]) && !(std::istringstream(words[1]) >> *numbers.at(words[0]))) break;
  }
  const std::set<std::string> jobs{"", "plan", "stft", "convolver", "multiplier", "filter"};
  if (!words.empty() || settings.most_points == 0 || !jobs.contains(settings.job)) throw std::invalid_argument(kUsage);
  return settings;
}

// The problem in hand, and the command that repeats it.
std::string report;

void report_crash(int signal) {
  std::fprintf(stderr, "FAILED: signal %d\n%s", signal, report.c_str());  // NOLINT(bugprone-signal-handler)
  std::_Exit(1);
}

class Run {
 public:
  Run(Settings settings, const std::string& program) : settings_(std::move(settings)), command_(emulator() + program) {}

  // Whether all passed.
  bool all() {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(settings_.seconds);
    std::uint64_t done = 0;
    for (; settings_.seconds > 0 ? std::chrono::steady_clock::now() < deadline : done < settings_.count; ++done)
      try_seed(settings_.seed + done);
    std::cout << done << " problems from seed " << settings_.seed << ", " << shared_
              << " of them in shuffled tasks: " << failed_ << " failed\n";
    return done > 0 && failed_ == 0;
  }

 private:
  // Each seed gives a plain problem, and most give one of the other jobs too.
  void try_seed(std::uint64_t seed) {
    const auto is_due = [&](std::string_view job, bool by_seed) {
      return settings_.job.empty() ? by_seed : settings_.job == job;
    };
    if (is_due("plan", true)) {
      testing::Drawn drawn = testing::draw_from(seed, settings_.most_points);
      drawn.shape.path = settings_.path;
      try_drawn(drawn, drawn.shape, seed, "plan", spfft_describe);
    }
    if (is_due("stft", seed % 3 == 0)) {
      testing::DrawnStft drawn = testing::draw_stft(seed, settings_.most_points);
      drawn.own.path = settings_.path;
      try_drawn(drawn, drawn.own, seed, "stft", spfft_stft_describe);
    }
    if (is_due("convolver", seed % 6 == 1)) {
      testing::DrawnConvolver drawn = testing::draw_convolver(seed, settings_.most_points);
      try_drawn(drawn, drawn.own.options, seed, "convolver", spfft_convolver_describe);
    }
    if (is_due("multiplier", seed % 6 == 2)) {
      testing::DrawnMultiplier drawn = testing::draw_multiplier(seed, settings_.most_points);
      drawn.own.path = settings_.path;
      try_drawn(drawn, drawn.own.options, seed, "multiplier", spfft_multiplier_describe);
    }
    if (is_due("filter", seed % 18 == 4)) {
      testing::DrawnFilter drawn = testing::draw_filter(seed, settings_.most_points);
      try_drawn(drawn, drawn.shape, seed, "filter", spfft_filter_describe);
    }
  }

  // `options` are the part of `drawn` that has the target.
  template <class Drawn, class Options, class Object>
  void try_drawn(Drawn& drawn, Options& options, std::uint64_t seed, const char* job,
                 const char* (*describe)(const Object*)) {
    if (!settings_.isa.empty()) options.isa = settings_.isa;
    const std::string command = "  " + command_ + " --job " + job + " --seed " + std::to_string(seed) +
                                " --count 1 --most-points " + std::to_string(settings_.most_points) + " --isa " +
                                options.isa;
    report = command + "\n";
    // A measured plan may take another path next time.
    const auto on_plan = [&](const Object* plan) {
      const std::string text = describe(plan);
      const bool has_path = text.find("path=") != std::string::npos;
      report = "  " + text + "\n" + command + (has_path ? " --path '" + testing::path_in(text) + "'" : "") + "\n";
    };
    testing::Verdict verdict;
    try {
      verdict = testing::run_trial(drawn, seed, on_plan);
    } catch (const std::exception& exception) {
      verdict.fault = exception.what();
    }
    shared_ += verdict.shared_its_work ? 1 : 0;
    if (verdict.fault.empty()) return;
    ++failed_;
    std::cout << "FAILED: " << verdict.fault << "\n" << report << std::flush;
  }

  Settings settings_;
  std::string command_;
  std::uint64_t shared_ = 0;
  std::uint64_t failed_ = 0;
};

}  // namespace

int main(int argc, char** argv) try {
  const Settings settings = settings_from(std::span(argv, argc).subspan(1));
  for (const int signal : {SIGSEGV, SIGFPE, SIGILL, SIGABRT}) std::signal(signal, report_crash);
  return Run(settings, argv[0]).all() ? 0 : 1;
} catch (const std::exception& exception) {
  std::fprintf(stderr, "%s\n", exception.what());
  return 1;
}
