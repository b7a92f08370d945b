// A new thread gets the process's CPUs and normal priority, whatever its creator has.
#include "jit/os/threads.hpp"

#include <process.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <memory>

#include "jit/os/windows/win32.hpp"

namespace spfft::os {
namespace {

// A thread needs the loader lock to start and to exit, and whoever joins it may hold that: a plug-in's static
// destructor does. So joining waits only for a body that has begun, and only until it returns.
struct Launch {
  void (*body)(void*);
  void* argument;
  Handle finished{CreateEventW(nullptr, TRUE, FALSE, nullptr)};
  std::optional<Handle> thread{};
  std::atomic<bool> is_claimed = false;  // by the thread, to run it, or by `join`, to call it off
  std::atomic<int> holders = 2;
};

void let_go(Launch* launch) {
  if (--launch->holders == 0) delete launch;
}

unsigned __stdcall run_worker(void* given) {
  auto* const launch = static_cast<Launch*>(given);
  if (!launch->is_claimed.exchange(true)) launch->body(launch->argument);
  SetEvent(launch->finished.get());
  let_go(launch);
  return 0;
}

double own_cpus() {
  DWORD_PTR own = 0;
  DWORD_PTR system = 0;
  GetProcessAffinityMask(GetCurrentProcess(), &own, &system);
  if (own != system) return std::popcount(own);
  // The masks tell of one group of 64 at most. From Windows 11 a process that is not pinned has every group.
  alignas(DWORD) std::array<USHORT, 64> groups{};
  auto count = static_cast<USHORT>(groups.size());
  if (GetProcessGroupAffinity(GetCurrentProcess(), &count, groups.data()) == 0)
    return own == 0 ? GetActiveProcessorCount(ALL_PROCESSOR_GROUPS) : static_cast<DWORD>(std::popcount(own));
  double cpus = 0;
  for (USHORT at = 0; at < count; ++at) cpus += GetActiveProcessorCount(groups[at]);
  return cpus;
}

// In CPUs. A container's limit is the hard cap of its job, in ten-thousandths of the machine.
double job_quota(double machine_cpus) {
  constexpr DWORD kHardCap = JOB_OBJECT_CPU_RATE_CONTROL_ENABLE | JOB_OBJECT_CPU_RATE_CONTROL_HARD_CAP;
  JOBOBJECT_CPU_RATE_CONTROL_INFORMATION control{};
  const bool is_capped =
      QueryInformationJobObject(nullptr, JobObjectCpuRateControlInformation, &control, sizeof control, nullptr) != 0 &&
      (control.ControlFlags & kHardCap) == kHardCap;
  return is_capped ? machine_cpus * control.CpuRate / 1e4 : machine_cpus;
}

}  // namespace

Allowance cpu_allowance() {
  const double all = GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
  const double cpus = own_cpus();
  const double paid = std::min(cpus, job_quota(all));
  return {std::max(static_cast<int>(paid), 1), paid < cpus};
}

std::optional<Worker> start_worker(void (*body)(void*), void* argument) {
  // FreeLibrary must not take the code from under it.
  HMODULE library = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<const wchar_t*>(&run_worker), &library);
  std::unique_ptr<Launch> launch(new (std::nothrow) Launch{body, argument});
  if (!launch || !launch->finished) return std::nullopt;
  const std::uintptr_t thread =
      _beginthreadex(nullptr, kWorkerStackBytes, run_worker, launch.get(), STACK_SIZE_PARAM_IS_A_RESERVATION, nullptr);
  if (thread == 0) return std::nullopt;
  launch->thread.emplace(std::bit_cast<HANDLE>(thread));
  return std::bit_cast<Worker>(launch.release());
}

void join(Worker worker) {
  auto* const launch = std::bit_cast<Launch*>(worker);
  // While the process exits, its other threads are gone without having finished.
  const std::array<HANDLE, 2> either{launch->finished.get(), launch->thread->get()};
  if (launch->is_claimed.exchange(true)) WaitForMultipleObjects(2, either.data(), FALSE, INFINITE);
  let_go(launch);
}

Undisturbed::Undisturbed() : before_(static_cast<int>(GetLastError())) {}
Undisturbed::~Undisturbed() { SetLastError(static_cast<DWORD>(before_)); }

}  // namespace spfft::os
