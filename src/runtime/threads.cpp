#include "src/runtime/threads.hpp"

#include <algorithm>
#include <atomic>

#include "jit/os/threads.hpp"
#include "src/planner/trial_arrays.hpp"
#include "src/runtime/pool.hpp"

namespace spfft {
namespace {

constexpr double kWakingNs = 40e3;   // a shorter plan is over before a thread wakes
constexpr double kCrossingNs = 1e6;  // in a shorter one, moving data between cores' caches may cost more than it gains
constexpr double kSurelyWorthNs = 5e6;
constexpr int kRounds = 7;  // of four runs each, to time threads
constexpr Count kWorthThreadsPoints = 16384;

Count points_of(const jit::Step& step) {
  const auto points_in = [](const jit::Pass& pass) { return Count{pass.radix} * pass.lanes * pass.loops.iterations(); };
  Count points = 0;
  if (const auto* pass = std::get_if<jit::Pass>(&step.block)) {
    points = points_in(*pass) / (pass->loops.depth == 0 ? 1 : pass->loops.items[0].count);
  } else {
    for (const jit::UnrolledPass& unrolled : std::get<jit::RegisterBlock>(step.block).passes)
      points += points_in(unrolled.pass);
  }
  for (const jit::Repeat& repeat : step.nest) points *= repeat.count;
  return points * step.own.count;
}

bool is_shared(const SharedPhase& phase) { return phase.worth_threads; }

struct PhaseWork {
  const Compiled& compiled;
  const SharedPhase& phase;
  const Arrays& arrays;
  const void* tables;
  std::byte* workspace;
  Count tasks;
  jit::FloatControl control = jit::float_control();
  std::atomic<Count> next = 0;

  // Tasks take iterations in shrinking runs, so that a slow core holds up little.
  static void run(void* self, std::size_t index) {
    auto& work = *static_cast<PhaseWork*>(self);
    const jit::FloatControl own = jit::float_control();
    jit::set_float_control(work.control);
    jit::Scratch scratch = work.compiled.workspace.scratch_of_thread(work.arrays, work.workspace,
                                                                     work.phase.own_scratch, static_cast<int>(index));
    const Count total = work.phase.iterations;
    for (scratch.first = work.next; scratch.first < total;) {
      const Count share = std::max((total - scratch.first) / (2 * work.tasks), total / (16 * work.tasks));
      scratch.count = std::clamp<Count>(work.tasks == 1 ? total : share, 1, total - scratch.first);
      if (!work.next.compare_exchange_weak(scratch.first, scratch.first + scratch.count)) continue;
      work.phase.code(work.arrays, work.phase.calls != nullptr ? work.phase.calls : work.tables, scratch);
      scratch.first = work.next;
    }
    jit::set_float_control(own);
  }
};

bool is_faster_on_pool(const Compiled& compiled, const Program& program, int threads) {
  const TrialArrays trial(compiled.problem);
  const AlignedBuffer workspace(threaded_workspace_bytes(compiled, threads));
  const AlignedBuffer tables = trial_tables(program);
  Arrays arrays = trial.get();
  arrays.own_tables = tables.data() + program.needs.table_bytes;
  // The first run of each pair brings the data to where that way keeps it.
  const auto time_of = [](const auto& run) {
    run();
    const double start = steady_nanoseconds();
    run();
    return steady_nanoseconds() - start;
  };
  int wins = 0;
  for (int round = 0; round < kRounds; ++round) {
    const double alone =
        time_of([&] { compiled.whole(arrays, tables.data(), compiled.workspace.scratch(arrays, workspace.data())); });
    const double shared = time_of([&] {
      run_on_threads(compiled, {threads, pool_parallel_for}, arrays, tables.data(), workspace.data());
    });
    wins += shared < 0.95 * alone ? 1 : 0;
  }
  return 2 * wins > kRounds;
}

const char* why_serial(const Compiled& compiled) {
  if (compiled.phases.empty()) return "threads would not pay";
  return os::cpu_allowance().is_quota ? "the process's quota pays for one CPU" : "the process has one CPU";
}

}  // namespace

std::vector<SharedPhase> phases_of(const Program& program, CodeMaker& maker) {
  std::vector<SharedPhase> phases;
  for (const Phase& phase : program.phases) {
    const auto steps = std::span(program.steps).subspan(phase.begin, phase.end - phase.begin);
    const Count iterations = steps[0].outermost().count;
    Count points = 0;
    for (const jit::Step& step : steps) points += points_of(step);
    phases.push_back({maker.make(steps, jit::Extent::Share), iterations, phase.own_scratch, points,
                      iterations > 1 && points >= kWorthThreadsPoints});
  }
  return phases;
}

std::vector<SharedPhase> phases_of(const preassembled::Transform& transform) {
  std::vector<SharedPhase> phases;
  for (const preassembled::Calls::Part& part : transform.parts) {
    // Two iterations, unless they are all there is, are a few bins or half of a tile.
    const bool is_worth_it = part.iterations > 2 || (part.iterations == 2 && phases.empty());
    phases.push_back({{preassembled::run_part},
                      part.iterations,
                      part.has_own_scratch ? OwnScratch::All : OwnScratch::None,
                      is_worth_it ? kWorthThreadsPoints : 1,
                      is_worth_it,
                      &part});
  }
  return phases;
}

void prepare_for_threads(Compiled& compiled, const Program& program, const Options& options, double predicted_ns,
                         CodeMaker& maker) {
  if (predicted_ns < kWakingNs) return;
  compiled.phases = phases_of(program, maker);
  if (std::none_of(compiled.phases.begin(), compiled.phases.end(), is_shared)) compiled.phases.clear();
  if (compiled.phases.empty() || predicted_ns >= kSurelyWorthNs) return;
  const bool has_time =
      !options.budget || 4 * kRounds * predicted_ns < (1 - kMeasuringShare) * 1e9 * options.budget->count();
  const bool can_time = has_time && options.uses_pool && os::cpu_allowance().cpus > 1 &&
                        options.effort >= Effort::Measure && !is_too_large_to_time(compiled.problem) &&
                        is_fine_enough(steady_nanoseconds);
  const auto shared = std::count_if(compiled.phases.begin(), compiled.phases.end(), is_shared);
  const bool pays = can_time ? is_faster_on_pool(compiled, program, std::min(options.threads, os::cpu_allowance().cpus))
                             : shared == 1 || predicted_ns >= kCrossingNs;
  if (!pays) compiled.phases.clear();
}

void prepare_for_threads(Compiled& compiled) {
  if (point_count(compiled.problem) < 2 * kWorthThreadsPoints) return;
  compiled.phases = phases_of(*compiled.preassembled);
  if (std::none_of(compiled.phases.begin(), compiled.phases.end(), is_shared)) compiled.phases.clear();
}

Threading threading_for(const Compiled& compiled, const Threading& offered) {
  if (compiled.phases.empty() || offered.threads == 1) return {};
  return offered.parallel_for != nullptr
             ? offered
             : Threading{std::min(offered.threads, os::cpu_allowance().cpus), pool_parallel_for};
}

std::string description_of(const Compiled& compiled, const Threading& offered, const Threading& used) {
  const std::string remark = used.threads > 1      ? fmt::format(", {} threads", used.threads)
                             : offered.threads > 1 ? std::string(", serial: ") + why_serial(compiled)
                                                   : "";
  return compiled.summary + " (" + compiled.origin + remark + ")";
}

Count threaded_workspace_bytes(const Compiled& compiled, int threads) {
  const auto has_own_scratch = [](const SharedPhase& phase) {
    return phase.own_scratch == OwnScratch::All && phase.worth_threads;
  };
  return std::any_of(compiled.phases.begin(), compiled.phases.end(), has_own_scratch)
             ? compiled.workspace.bytes(threads)
             : compiled.workspace.bytes_of_one_line(threads);
}

void run_on_threads(const Compiled& compiled, const Threading& threading, const Arrays& arrays, const void* tables,
                    std::byte* workspace) {
  for (const SharedPhase& phase : compiled.phases) {
    PhaseWork work{compiled, phase,     arrays,
                   tables,   workspace, phase.worth_threads ? std::min<Count>(threading.threads, phase.iterations) : 1};
    if (work.tasks == 1) {
      PhaseWork::run(&work, 0);
    } else {
      threading.parallel_for(threading.user, static_cast<std::size_t>(work.tasks), PhaseWork::run, &work);
    }
  }
}

}  // namespace spfft
