// What the generator emits for one iteration of a pass, counted from its IR. The operations and the two ends are each
// generated alone, once in a process, since a graph has many edges but few distinct parts.
#pragma once

#include "jit/ops/pass.hpp"

namespace spfft::jit {

struct Counts {
  float adds = 0;
  float products = 0;
  float divisions = 0;  // and roots
  float shuffles = 0;
  float costly_shuffles = 0;   // among them
  float accesses = 0;          // loads or stores of points
  float partial_accesses = 0;  // among them, of less than a vector
  float table_loads = 0;
  float table_broadcasts = 0;
  float constants = 0;    // that the registers would have to hold
  float live_values = 0;  // at the worst moment

  void add(const Counts& other, float times);
};

Counts count_operations(const Pass& pass, const Target& target);
Counts count_accesses(const Pass& pass, End end, const Target& target);

}  // namespace spfft::jit
