#pragma once

#include "jit/ir/builder.hpp"

namespace spfft::jit {

// A buffer that exists only in registers: a store notes which lane holds each scalar, and a load
// shuffles those lanes together. Any sequence of passes fuses by passing its data through one.
class HeldBuffer {
 public:
  void store(Offset first, Value value, int scalars);
  Value load(Builder& builder, Offset first, int scalars) const;

 private:
  std::vector<Value> scalars_;
};

}  // namespace spfft::jit
