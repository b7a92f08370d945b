#include "tests/properties/hostile_call.hpp"

#include <cfenv>
#include <numeric>
#include <optional>
#include <thread>

#include "jit/os/toolchain.hpp"

#ifdef SPFFT_X86_64
#include <xmmintrin.h>
#endif

namespace testing {
namespace {

constexpr int kWatchedFlags = FE_INVALID | FE_OVERFLOW | FE_DIVBYZERO;
constexpr std::size_t kPoisonedStackBytes = 64 << 10;

std::uint64_t pattern_of(Poison poison, unsigned flags) {
  if ((flags & SPFFT_DOUBLE) != 0) return poison == Poison::Huge ? 0x7FEFFFFFFFFFFFFF : 0x7FF4000000000000;
  return poison == Poison::Huge ? 0x7F7FFFFF7F7FFFFF : 0x7FA000007FA00000;
}

void poison_stack(std::uint64_t pattern) {
  std::array<volatile std::uint64_t, kPoisonedStackBytes / sizeof pattern> words;
  for (volatile std::uint64_t& word : words) word = pattern;
}

// Called through this, its frame is surely gone again before the plan's is made.
void (*volatile poison_stack_below)(std::uint64_t) = poison_stack;

// Only those that no caller expects to be kept, in any calling convention.
void poison_registers([[maybe_unused]] std::uint64_t pattern) {
#if defined(__aarch64__) && defined(__GNUC__)
  asm volatile(".irp n,0,1,2,3,4,5,6,7,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n dup v\\n\\().2d, %0\n.endr"
               :
               : "r"(pattern));
#elif defined(__x86_64__) && defined(__GNUC__)
  if (__builtin_cpu_supports("avx512f"))
    asm volatile(".irp n,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n vpbroadcastq %0, %%zmm\\n\n.endr"
                 :
                 : "r"(pattern));
  if (__builtin_cpu_supports("avx2"))
    asm volatile(".irp n,0,1,2,3,4,5\n vpbroadcastq %0, %%ymm\\n\n.endr" : : "m"(pattern));
#endif
}

void (*volatile poison_all_registers)(std::uint64_t) = poison_registers;

// On x86 a task hands back the flags that it found, so there only a trap shows what it raised.
class Traps {
 public:
#ifdef SPFFT_X86_64
  Traps() { _mm_setcsr(usual_ & ~(_MM_MASK_INVALID | _MM_MASK_OVERFLOW | _MM_MASK_DIV_ZERO)); }
  ~Traps() { _mm_setcsr(_mm_getcsr() | (usual_ & _MM_MASK_MASK)); }

 private:
  unsigned usual_ = _mm_getcsr();
#endif
};

}  // namespace

HostileCall::HostileCall(Shape& shape, const Hostility& hostility, std::uint64_t seed)
    : hostility_(hostility),
      is_split_((shape.flags & SPFFT_SPLIT) != 0),
      has_threads_(shape.threads > 1),
      pattern_(pattern_of(hostility.poison, shape.flags)),
      dice_(seed) {
  if (hostility.tasks == Tasks::OnThePool) return;
  shape.parallel_for = run_tasks;
  shape.parallel_user = this;
}

template <class Work>
void HostileCall::run_poisoned(const Work& work) {
  poison_stack_below(pattern_);
  poison_all_registers(pattern_);
  work();
  flags_ |= std::fetestexcept(kWatchedFlags);
}

void HostileCall::run_tasks(void* self, std::size_t count, void (*task)(void*, std::size_t), void* work) {
  auto& call = *static_cast<HostileCall*>(self);
  call.shared_its_work_ = true;
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  call.dice_.shuffle(order);
  const auto run = [&](std::size_t index) { call.run_poisoned([&] { task(work, index); }); };
  std::vector<std::thread> threads;
  for (const std::size_t index : order) {
    if (call.hostility_.tasks == Tasks::InTurn) {
      run(index);
    } else {
      threads.emplace_back(run, index);
    }
  }
  for (std::thread& thread : threads) thread.join();
}

spfft_status HostileCall::execute(const spfft_plan* plan, const Pointers& arrays) {
  const std::size_t bytes = hostility_.brings_workspace ? spfft_workspace_size(plan) : 0;
  const GuardedArray workspace(bytes + sizeof pattern_, {.offset = hostility_.workspace_offset});
  std::fill_n(reinterpret_cast<std::uint64_t*>(workspace.data()), bytes / sizeof pattern_ + 1, pattern_);
  return run([&] {
    const auto [in_re, in_im, out_re, out_im] = arrays;
    return !hostility_.brings_workspace ? (is_split_ ? spfft_execute_split(plan, in_re, in_im, out_re, out_im)
                                                     : spfft_execute(plan, in_re, out_re))
           : is_split_ ? spfft_execute_split_with(plan, in_re, in_im, out_re, out_im, workspace.data(), bytes)
                       : spfft_execute_with(plan, in_re, out_re, workspace.data(), bytes);
  });
}

spfft_status HostileCall::run(const std::function<spfft_status()>& call) {
  std::feclearexcept(FE_ALL_EXCEPT);
  std::optional<Traps> traps;
  if (has_threads_) traps.emplace();
  spfft_status status = SPFFT_OK;
  run_poisoned([&] { status = call(); });
  return status;
}

}  // namespace testing
