#include "src/interfaces/fftw/serial_plan.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <memory>
#include <string_view>
#include <utility>

#include "src/interfaces/fftw/roomy_stack.hpp"

const char FFTW_NAME(spfft_mark) = 0;

namespace spfft::fftw {
namespace {

constexpr int kMostThreads = 256;
constexpr std::size_t kLargestStackWorkspace = 24 << 10;
constexpr std::size_t kStackToExecute = 64 << 10;
// Without a workspace. Pre-assembled passes can fill most of this, and so can the spills of a plan with so many
// scalars.
constexpr std::size_t kStackForPasses = 24 << 10;
constexpr std::size_t kFewestScalarsToSpill = 256;

void through_parallel_loop(void* /*user*/, std::size_t count, void (*task)(void*, std::size_t), void* work) {
  struct Job {
    void (*task)(void*, std::size_t);
    void* work;
    std::size_t index;
  };
  std::array<Job, kMostThreads> jobs;
  for (std::size_t index = 0; index < count; ++index) jobs[index] = {task, work, index};
  const auto run = [](char* bytes) -> void* {
    const Job& job = *reinterpret_cast<Job*>(bytes);
    job.task(job.work, job.index);
    return nullptr;
  };
  const auto [loop, user] = threads_callback();
  loop(run, reinterpret_cast<char*>(jobs.data()), sizeof(Job), static_cast<int>(count), user);
}

void report(spfft_status status) {
  if (status != SPFFT_OK) complain(spfft_last_error());
}

// To FFTW a plan that was only estimated is wisdom too, for other estimates. Hashes of those problems
// are enough, since they only decide whether FFTW_ESTIMATE | FFTW_WISDOM_ONLY gives a plan.
constinit std::array<std::atomic<std::size_t>, 4096> planned{};

std::size_t hash_of(const spfft_plan* plan) {
  const std::string_view description = spfft_describe(plan);
  return std::hash<std::string_view>()(description.substr(0, description.find(' ')));
}

}  // namespace

void forget_estimates() { std::fill(planned.begin(), planned.end(), 0); }

Settings& settings() {
  static constinit Settings current;
  return current;
}

ThreadsCallback& threads_callback() {
  static constinit ThreadsCallback current;
  return current;
}

bool Shape::is_empty() const {
  return std::any_of(batch.begin(), batch.end(), [](const spfft_dimension& rows) { return rows.n == 0; });
}

spfft_plan* SerialPlan::make(const Arrays& arrays, unsigned effort) {
  const spfft_descriptor descriptor{.size = sizeof descriptor,
                                    .flags = shape_.flags | effort | (sizeof(Real) == 8 ? SPFFT_DOUBLE : 0) |
                                             (arrays.in_place() ? SPFFT_IN_PLACE : 0),
                                    .rank = shape_.axes.size(),
                                    .axes = shape_.axes.empty() ? nullptr : shape_.axes.data(),
                                    .batch_rank = shape_.batch.size(),
                                    .batch = shape_.batch.empty() ? nullptr : shape_.batch.data(),
                                    .kinds = shape_.kinds.empty() ? nullptr : shape_.kinds.data(),
                                    .time_budget = settings_.time_limit >= 0 ? std::max(settings_.time_limit, 1e-9) : 0,
                                    .threads = static_cast<unsigned>(std::clamp(settings_.threads, 1, kMostThreads)),
                                    .parallel_for = uses_callback() ? through_parallel_loop : nullptr};
  spfft_plan* const plan = spfft_create_from(&descriptor);
  if (const std::size_t bytes = spfft_workspace_size(plan); bytes > 0 && bytes <= kLargestStackWorkspace)
    has_stack_workspace_.store(true, std::memory_order_relaxed);
  if (spfft_extent in{}, out{};
      plan != nullptr && spfft_array_extents(plan, &in, &out) == SPFFT_OK &&
      (has_stack_workspace_ || std::max(in.scalars, out.scalars) > kFewestScalarsToSpill ||
       ((effort & SPFFT_QUICK) != 0 && (descriptor.rank > 1 || descriptor.batch_rank > 0 || in.scalars > 16))))
    needs_stack_.store(true, std::memory_order_relaxed);
  return plan;
}

Plan* SerialPlan::create(Shape shape, const Arrays& arrays, unsigned fftw_flags) {
  std::unique_ptr<SerialPlan> plan(new SerialPlan(std::move(shape), arrays));
  if (plan->shape_.is_empty()) return plan.release();
  const unsigned effort = (fftw_flags & kEstimate) != 0
                              ? SPFFT_QUICK
                              : ((fftw_flags & (kPatient | kExhaustive)) != 0 ? SPFFT_PATIENT : 0) |
                                    ((fftw_flags & kWisdomOnly) != 0 ? SPFFT_WISDOM_ONLY : 0);
  // FFTW's estimates use wisdom where there is some.
  const bool asks_wisdom_first = effort == SPFFT_QUICK && (fftw_flags & kWisdomOnly) != 0;
  bool needs_earlier_estimate = false;
  spfft_plan* const made = on_roomy_stack([&] {
    spfft_plan* const wise = asks_wisdom_first ? plan->make(arrays, SPFFT_WISDOM_ONLY) : nullptr;
    needs_earlier_estimate = asks_wisdom_first && wise == nullptr;
    return wise != nullptr ? wise : plan->make(arrays, effort | SPFFT_PREFER_WISDOM);
  });
  if (made == nullptr) return nullptr;
  plan->slot_for(arrays) = made;
  plan->description_ = spfft_describe(made);
  const std::size_t hash = hash_of(made);
  std::atomic<std::size_t>& slot = planned[hash % planned.size()];
  if (needs_earlier_estimate && slot != hash) return nullptr;
  slot = hash;
  return plan.release();
}

SerialPlan::~SerialPlan() {
  for (const auto& placed : plans_) {
    for (spfft_plan* plan : placed) spfft_destroy(plan);
  }
}

// Programs plan on null arrays, which count as in place, and then execute on two; or set a callback after planning.
[[gnu::noinline]] spfft_plan* SerialPlan::make_late(const Arrays& arrays) {
  if (shape_.is_empty()) return nullptr;
  bool has_tried = false;
  spfft_plan* plan = on_roomy_stack([&] {
    has_tried = true;
    spfft_plan* const made = make(arrays, SPFFT_QUICK | SPFFT_PREFER_WISDOM);
    if (made == nullptr) complain(spfft_last_error());
    return made;
  });
  if (!has_tried) complain("this stack is too small to plan on, and no thread could be started");
  if (spfft_plan* first = nullptr; plan != nullptr && !slot_for(arrays).compare_exchange_strong(first, plan))
    spfft_destroy(std::exchange(plan, first));
  return plan;
}

[[gnu::noinline]] spfft_status SerialPlan::execute_off_the_stack(const spfft_plan* plan, const Arrays& arrays) const {
  const std::size_t bytes = spfft_workspace_size(plan);
  const std::unique_ptr<void, void (*)(void*)> workspace(std::malloc(bytes), std::free);
  return (shape_.flags & SPFFT_SPLIT) == 0 ? spfft_execute_with(plan, arrays.in, arrays.out, workspace.get(), bytes)
                                           : spfft_execute_split_with(plan, arrays.in, arrays.in_imaginary, arrays.out,
                                                                      arrays.out_imaginary, workspace.get(), bytes);
}

void SerialPlan::execute_here(const spfft_plan* plan, const Arrays& arrays) const {
  report((shape_.flags & SPFFT_SPLIT) == 0
             ? spfft_execute(plan, arrays.in, arrays.out)
             : spfft_execute_split(plan, arrays.in, arrays.in_imaginary, arrays.out, arrays.out_imaginary));
}

// A stack of unknown size, such as a coroutine's, is trusted to hold the passes.
[[gnu::noinline]] void SerialPlan::execute_cramped(const spfft_plan* plan, const Arrays& arrays,
                                                   std::size_t bytes_left) const {
  if (bytes_left != 0 && bytes_left < kStackForPasses &&
      on_roomy_stack([&] { return execute_here(plan, arrays), true; }))
    return;
  has_stack_workspace_.load(std::memory_order_relaxed) ? report(execute_off_the_stack(plan, arrays))
                                                       : execute_here(plan, arrays);
}

void SerialPlan::execute(const Arrays& arrays) {
  spfft_plan* plan = slot_for(arrays).load(std::memory_order_acquire);
  if (plan == nullptr) plan = make_late(arrays);
  if (plan == nullptr) return;
  const std::size_t left = needs_stack_.load(std::memory_order_relaxed) ? os::stack_bytes_left() : kStackToExecute;
  left < kStackToExecute ? execute_cramped(plan, arrays, left) : execute_here(plan, arrays);
}

double SerialPlan::operations() const {
  double points = 1;
  for (const spfft_dimension& axis : shape_.axes) points *= static_cast<double>(axis.n);
  double total = ((shape_.flags & SPFFT_REAL) != 0 || !shape_.kinds.empty() ? 2.5 : 5) * points * std::log2(points);
  for (const spfft_dimension& rows : shape_.batch) total *= static_cast<double>(rows.n);
  return total;
}

}  // namespace spfft::fftw
