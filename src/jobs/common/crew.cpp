#include "src/jobs/common/crew.hpp"

namespace spfft {
namespace {

constexpr Count kPointsWorthATask = 1 << 17;  // which take about as long as a thread does to wake

}  // namespace

AlignedBuffer ready_memory(Count bytes) {
  AlignedBuffer memory(bytes, Pages::Ordinary);
  if (bytes <= kMostTouchedBytes) memory.touch();
  return memory;
}

Crew::Crew(const Threading& offered, Count points_of_item, Count bytes_each)
    : threading_(usable(offered)),
      items_worth_a_task_(jit::ceil_div(kPointsWorthATask, points_of_item)),
      bytes_each_(bytes_each),
      memory_(ready_memory(threading_.threads * bytes_each)) {}

Crew::Shift Crew::shift_for(Count items, Count fewest) const {
  if (threading_.threads == 1) return shift_alone();
  return {*this,
          static_cast<int>(std::clamp<Count>(items / std::max(items_worth_a_task_, fewest), 1, threading_.threads))};
}

Crew::Shift::Shift(const Crew& crew, int tasks)
    : crew_(crew),
      tasks_(tasks),
      has_own_(!crew.is_taken_.exchange(true, std::memory_order_acquire)),
      spare_(has_own_ ? 0 : tasks * crew.bytes_each_, Pages::Ordinary),
      memory_(has_own_ ? crew.memory_.data() : spare_.data()) {}

Crew::Shift::~Shift() {
  if (has_own_) crew_.is_taken_.store(false, std::memory_order_release);
}

}  // namespace spfft
