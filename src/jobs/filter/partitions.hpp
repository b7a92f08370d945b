// How a response is cut up. Its *head* answers at once, directly or by transforms. The rest is levels of ever larger
// partitions, each of which starts late enough to have a whole period of its own in which to work.
#pragma once

#include "jit/host/cpu.hpp"
#include "src/problem/problem.hpp"

namespace spfft {

struct FilterTask {
  Count taps = 1;
  Count block = 0;  // 0 if the calls have no usual count
  Precision precision = Precision::Single;
  Domain domain = Domain::Real;

  [[nodiscard]] Count sample_bytes() const {
    return Count{domain == Domain::Real ? 1 : 2} * jit::scalar_bytes(precision);
  }
};

// Equal partitions, by overlap-save.
struct Partitions {
  Count first_tap = 0;
  Count size = 0;
  Count count = 0;
  Count length = 0;  // of the transforms
  // In nanoseconds, by the model.
  double transform_ns = 0;
  double products_ns = 0;
  bool is_sliced = false;  // its transforms are too long for one tick
};

struct Partitioning {
  Count tick = 0;  // samples, after each run of which the later levels do a share of their work
  Count direct_taps = 0;
  std::vector<Partitions> levels{};  // the first is the head, unless there are direct taps

  // Of the input that the first block of the ring looks back on; the ring's; and the ring's of results to come.
  [[nodiscard]] Count lead_samples() const;
  [[nodiscard]] Count history_samples() const;
  [[nodiscard]] Count pending_samples() const;
  // A NaN in the input has left the output after so many samples.
  [[nodiscard]] Count lingering_samples() const;
};

struct FilterMachine {
  Count vector_bytes;
  jit::Caches caches;
};

// The fastest by a model, among those that keep to a filter's memory.
Partitioning choose_partitions(const FilterTask& task, const FilterMachine& machine);

}  // namespace spfft
