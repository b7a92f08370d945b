#include "src/runtime/threads.hpp"

#include <algorithm>
#include <atomic>

#include "jit/os/threads.hpp"
#include "src/planner/trial_arrays.hpp"
#include "src/program/lower/slices.hpp"
#include "src/runtime/pool.hpp"
#include "src/runtime/trace.hpp"

namespace spfft {
namespace {

constexpr double kWakingNs = 40e3;   // a shorter plan is over before a thread wakes
constexpr double kCrossingNs = 1e6;  // in a shorter one, moving data between cores' caches may cost more than it gains
constexpr double kSurelyWorthNs = 5e6;
constexpr int kRounds = 7;  // of four runs each, to time threads
constexpr Count kWorthThreadsPoints = 16384;
constexpr Count kWorthThreadsRowPoints = 1 << 18;  // about kWakingNs, for a plan whose time was not predicted

bool is_worth_threads(const SharedPhase& phase, Count rows) {
  const Count iterations = phase.iterations_for(rows);
  return iterations > 1 && iterations * phase.points_each >= (rows == 0 ? kWorthThreadsPoints : kWorthThreadsRowPoints);
}

Count shared_phases(const Compiled& compiled, Count rows) {
  return std::count_if(compiled.phases.begin(), compiled.phases.end(),
                       [&](const SharedPhase& phase) { return is_worth_threads(phase, rows); });
}

struct SharedRun {
  const Compiled& compiled;
  const SharedPhase& phase;
  const Arrays& arrays;
  std::byte* workspace;
  Count rows;
  Count tasks;
  jit::FloatControl control = jit::float_control();
  std::atomic<Count> next = 0;

  // Tasks take iterations in shrinking runs, so that a slow core holds up little.
  static void run(void* self, std::size_t index) {
    auto& shared = *static_cast<SharedRun*>(self);
    const jit::FloatControlScope as_caller(shared.control);
    jit::Scratch scratch = shared.compiled.workspace.scratch_of_thread(
        shared.arrays, shared.workspace, shared.phase.own_scratch, static_cast<int>(index));
    const Count total = shared.phase.iterations_for(scratch.rows = shared.rows);
    for (scratch.first = shared.next; scratch.first < total;) {
      const Count share = std::max((total - scratch.first) / (2 * shared.tasks), total / (16 * shared.tasks));
      scratch.count = std::clamp<Count>(share, 1, total - scratch.first);
      if (!shared.next.compare_exchange_weak(scratch.first, scratch.first + scratch.count)) continue;
      shared.phase.code(shared.arrays, scratch);
      scratch.first = shared.next;
    }
  }
};

bool is_faster_on_pool(const Compiled& compiled, int threads) {
  const TrialArrays trial(compiled.problem);
  const AlignedBuffer workspace(threaded_workspace_bytes(compiled, {threads}));
  const AlignedBuffer own_tables(compiled.own.bytes);
  Arrays arrays = trial.get();
  if (!compiled.problem.takes_factors()) arrays.own_tables = own_tables.data();
  // The first run of each pair brings the data to where that way keeps it.
  const auto time_of = [](const auto& run) {
    run();
    const double start = steady_nanoseconds();
    run();
    return steady_nanoseconds() - start;
  };
  int wins = 0;
  for (int round = 0; round < kRounds; ++round) {
    const double alone = time_of([&] { compiled.whole(arrays, compiled.workspace.scratch(arrays, workspace.data())); });
    const double shared = time_of([&] {
      run_phases(compiled, {threads, pool_parallel_for}, arrays, workspace.data());
    });
    wins += shared < 0.95 * alone ? 1 : 0;
  }
  return 2 * wins > kRounds;
}

const char* why_serial(const Compiled& compiled, Count rows) {
  if (shared_phases(compiled, rows) == 0) return "threads would not pay";
  return os::cpu_allowance().is_quota ? "the process's quota pays for one CPU" : "the process has one CPU";
}

}  // namespace

std::vector<SharedPhase> phases_of(const Compiled& compiled, const Program& program, CodeMaker& maker) {
  std::vector<SharedPhase> phases;
  for (const Phase& phase : program.phases) {
    const auto steps = std::span(program.steps).subspan(phase.begin, phase.end - phase.begin);
    const Count iterations = steps[0].outermost().count;
    const Count tile = steps[0].nest.empty() ? 0 : steps[0].nest[0].tile;
    phases.push_back({maker.make(program, steps, jit::Extent::Share, compiled.tables.data()), iterations,
                      phase.own_scratch, points_in_iteration(steps), std::max<Count>(tile, 1)});
  }
  return phases;
}

void prepare_for_threads(Compiled& compiled, const Program& program, const Options& options, double predicted_ns,
                         CodeMaker& maker) {
  if (predicted_ns < kWakingNs) return;
  compiled.phases = phases_of(compiled, program, maker);
  const Count shared = shared_phases(compiled, 0);
  if (shared == 0) compiled.phases.clear();
  if (compiled.phases.empty() || predicted_ns >= kSurelyWorthNs) return;
  const bool has_time =
      !options.budget || 4 * kRounds * predicted_ns < (1 - kMeasuringShare) * 1e9 * options.budget->count();
  const bool can_time = has_time && options.uses_pool && os::cpu_allowance().cpus > 1 &&
                        options.effort >= Effort::Measure && !is_too_large_to_time(compiled.problem) &&
                        is_fine_enough(steady_nanoseconds);
  const bool pays = can_time ? is_faster_on_pool(compiled, std::min(options.threads, os::cpu_allowance().cpus))
                             : shared == 1 || predicted_ns >= kCrossingNs;
  if (!pays) compiled.phases.clear();
}

Threading usable(const Threading& offered) {
  if (offered.threads == 1 || offered.parallel_for != nullptr) return offered;
  return {std::min(offered.threads, os::cpu_allowance().cpus), pool_parallel_for, nullptr, offered.rows};
}

Threading threading_for(const Compiled& compiled, const Threading& offered) {
  if (offered.threads == 1 || shared_phases(compiled, offered.rows) == 0) return {.rows = offered.rows};
  return usable(offered);
}

std::string description_of(const Problem& problem, const Compiled& compiled, const Threading& offered,
                           const Threading& used) {
  const std::string remark = used.threads > 1      ? fmt::format(", {} threads", used.threads)
                             : offered.threads > 1 ? std::string(", serial: ") + why_serial(compiled, offered.rows)
                                                   : "";
  return summary_text(problem, compiled.isa, compiled.path)
      .append(" (")
      .append(compiled.origin)
      .append(remark)
      .append(")");
}

Count threaded_workspace_bytes(const Compiled& compiled, const Threading& threading) {
  const auto has_own_scratch = [&](const SharedPhase& phase) {
    return phase.own_scratch == OwnScratch::All && is_worth_threads(phase, threading.rows);
  };
  return std::any_of(compiled.phases.begin(), compiled.phases.end(), has_own_scratch)
             ? compiled.workspace.bytes(threading.threads)
             : compiled.workspace.bytes_of_one_line(threading.threads);
}

void run_phases(const Compiled& compiled, const Threading& threading, const Arrays& arrays, std::byte* workspace) {
  for (const SharedPhase& phase : compiled.phases) {
    const Count iterations = phase.iterations_for(threading.rows);
    if (threading.threads > 1 && is_worth_threads(phase, threading.rows)) {
      SharedRun shared{compiled,  phase,          arrays,
                       workspace, threading.rows, std::min<Count>(threading.threads, iterations)};
      threading.parallel_for(threading.user, static_cast<std::size_t>(shared.tasks), SharedRun::run, &shared);
      continue;
    }
    jit::Scratch scratch = compiled.workspace.scratch(arrays, workspace);
    scratch.count = iterations;
    scratch.rows = threading.rows;
    phase.code(arrays, scratch);
  }
}

}  // namespace spfft
