// All of a filter that never changes. Its copies share this, and so does any thread that prepares taps for it.
#pragma once

#include "jit/preassembled/kit.hpp"
#include "src/jobs/filter/memory.hpp"
#include "src/jobs/filter/schedule.hpp"
#include "src/runtime/cache.hpp"

namespace spfft::filter {

class Transform {
 public:
  explicit Transform(std::unique_ptr<const CachedPlan> cached) : cached_(std::move(cached)) {}

  [[nodiscard]] const Compiled& compiled() const { return plan_; }

  void operator()(const std::byte* in, std::byte* out, std::byte* workspace) const {
    const Arrays arrays{in, out};
    plan_.whole(arrays, plan_.workspace.scratch(arrays, workspace));
  }

  // Until the last chore, the workspace holds part of the work, at a place that depends on its distance from `out`.
  void operator()(const std::byte* in, std::byte* out, std::byte* workspace, const Chore& chore, Range share) const {
    if (chore.phase == nullptr) return (*this)(in, out, workspace);
    const Arrays arrays{in, out};
    jit::Scratch scratch = plan_.workspace.scratch(arrays, workspace);
    scratch.first = share.first;
    scratch.count = share.count();
    chore.phase->code(arrays, scratch);
  }

 private:
  std::unique_ptr<const CachedPlan> cached_;
  const Compiled& plan_ = cached_->get();
};

// A rung that works by transforms.
struct Spectral {
  std::size_t number;  // among those that do
  Task task;
  Rung rung;
  const jit::FilterKit& kit;
  Count chunk_bytes;
  Transform forward;
  Transform backward;
  Schedule schedule{};  // if its lead is two

  bool mostly_follows = rung.lead == Rung::Lead::Two && number != 0;  // the first suits the usual count
  Count partitions = rung.partitions();
  Count chunks = jit::ceil_div(rung.length * task.sample_bytes(), chunk_bytes);
  Count spectrum_bytes = with_spare_vector(chunks * chunk_bytes);  // which has room for a real signal's last bin
  // Of one input. Tiles have only its latest spectrum.
  Count ring_bytes = with_spare_vector(chunks * chunk_bytes * partitions);
  Count workspace_bytes = std::max(forward.compiled().workspace.bytes(1), backward.compiled().workspace.bytes(1));
  Offset last_bin = task.domain == Domain::Real ? rung.length * task.sample_bytes() : 0;

  // A real signal's first and last bins are real, so they share one place, and the bins fill whole chunks.
  void fold_last_bin(std::byte* bins) const {
    if (last_bin == 0) return;
    task.precision == Precision::Single ? copy_bytes(bins + sizeof(float), bins + last_bin, sizeof(float))
                                        : copy_bytes(bins + sizeof(double), bins + last_bin, sizeof(double));
  }
};

class Design {
 public:
  // `request` says how to plan. Its problem does not count.
  Design(const Task& task, const Request& request, const Log& log);

  [[nodiscard]] const Task& task() const { return model_.task(); }
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Ladder& ladder() const { return ladder_; }
  [[nodiscard]] const jit::FilterKit& kit() const { return kit_.filter; }
  [[nodiscard]] Isa isa() const { return isa_; }
  // Null for a direct rung.
  [[nodiscard]] const Spectral* spectral(std::size_t rung) const { return spectral_[rung].get(); }

 private:
  Isa isa_;
  const jit::Kit& kit_;
  Model model_;
  Ladder ladder_;
  std::vector<std::unique_ptr<const Spectral>> spectral_;
};

}  // namespace spfft::filter
