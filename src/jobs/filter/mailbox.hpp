// Carries voices to the thread that runs a filter, and back when they have played. Nothing here locks, and only
// `collect` frees.
#pragma once

#include <atomic>

#include "src/jobs/filter/voice.hpp"

namespace spfft::filter {

class Mailbox {
 public:
  Mailbox() = default;
  Mailbox(const Mailbox&) = delete;
  Mailbox& operator=(const Mailbox&) = delete;
  ~Mailbox() {
    retire(take());
    collect();
  }

  // It displaces a voice that was not taken yet.
  void post(std::unique_ptr<Voice> voice) {
    retire(std::unique_ptr<Voice>(posted_.exchange(voice.release(), std::memory_order_acq_rel)));
  }

  [[nodiscard]] bool has_post() const { return posted_.load(std::memory_order_relaxed) != nullptr; }

  // Null if there is none.
  std::unique_ptr<Voice> take() { return std::unique_ptr<Voice>(posted_.exchange(nullptr, std::memory_order_acquire)); }

  // It may be null.
  void retire(std::unique_ptr<Voice> voice) {
    Voice* const own = voice.release();
    if (own == nullptr) return;
    own->next_retired = retired_.load(std::memory_order_relaxed);
    while (!retired_.compare_exchange_weak(own->next_retired, own, std::memory_order_release)) continue;
  }

  void collect() {
    std::unique_ptr<Voice> voice(retired_.exchange(nullptr, std::memory_order_acquire));
    while (voice) voice.reset(voice->next_retired);
  }

 private:
  static_assert(std::atomic<Voice*>::is_always_lock_free);
  std::atomic<Voice*> posted_ = nullptr;
  std::atomic<Voice*> retired_ = nullptr;
};

}  // namespace spfft::filter
