// One level of equal partitions. Each block of input is transformed once, with the samples before it, and its spectrum
// meets partition k of the response k blocks later. The transform back of the sum holds the block's output at its end.
#pragma once

#include "jit/preassembled/kit.hpp"
#include "src/jobs/filter/partitions.hpp"
#include "src/runtime/cache.hpp"

namespace spfft {

// Results that are not due yet, by their time.
struct Pending {
  std::byte* ring = nullptr;
  Count bytes = 0;
  Count now = 0;  // where the next to leave is
};

class Level {
 public:
  // `request` says how to plan, and `taps` are all of the response's.
  Level(const FilterTask& task, const Partitions& partitions, Request request, const jit::Kit& kit, const void* taps,
        const Log& log);

  [[nodiscard]] const Partitions& partitions() const { return partitions_; }
  [[nodiscard]] Count bytes() const { return memory_.size(); }
  void reset();

  // For the head: the output of the block that ends at `end`, as far as it has come in.
  const std::byte* answer(const std::byte* end);
  void next_block() { spectra_.slot = (spectra_.slot == 0 ? spectra_.partitions : spectra_.slot) - 1; }

  // For the others: a tick's share of the work on the last whole block. The tick has ended at `end`.
  void work(const std::byte* end, Count tick, const Pending& pending);

 private:
  // Its iterations can be spread over ticks.
  struct Chore {
    enum class Kind : std::uint8_t { Forward, Products, Backward, Sum };
    Kind kind;
    const SharedPhase* phase;  // null for a whole transform
    Count iterations;
    double start_ns;
    double iterations_each_ns;
  };

  void lay_out_memory();
  void write_gains(const FilterTask& task, const std::byte* taps);
  void list_chores();
  void transform(const Compiled& plan, const std::byte* in, const SharedPhase* phase = nullptr, Count first = 0,
                 Count count = 0) const;
  void multiply(Count first_chunk, Count chunks);
  void fold_last_bin() const;
  void sum(const Pending& pending, Count first, Count count) const;
  [[nodiscard]] const std::byte* output() const {
    return spectra_.bins + (partitions_.length - partitions_.size) * sample_;
  }

  Partitions partitions_;
  const jit::FilterKit& kit_;
  Count scalar_;
  Count sample_;
  Count chunk_bytes_;
  Count chunks_;
  CachedPlan cached_forward_;
  CachedPlan cached_backward_;
  const Compiled& forward_ = cached_forward_.get();
  const Compiled& backward_ = cached_backward_.get();
  AlignedBuffer memory_;
  jit::Spectra spectra_{};
  std::byte* workspace_ = nullptr;
  std::vector<Chore> chores_;
  double period_ns_ = 0;

  // Of the block in hand.
  Count come_in_ = 0;  // samples of the next
  const std::byte* window_ = nullptr;
  Count due_ = 0;  // in the pending ring
  std::size_t chore_ = 0;
  Count done_ = 0;  // of its iterations
};

}  // namespace spfft
