// Turns passes into the vector IR.
#pragma once

#include <variant>

#include "jit/ir/target.hpp"
#include "jit/ops/pass.hpp"

namespace spfft::jit {

// Where a pointer of an unrolled pass leads: from one of the snippet's pointers or, without one,
// into a buffer that is held in registers.
struct Route {
  std::optional<Register> pointer{};
  int held_buffer = 0;
  Offset scalars = 0;
  bool operator==(const Route&) const = default;
};

constexpr int kHeldBuffers = 2;

struct UnrolledPass {
  Pass pass;
  std::array<Route, 4> routes{};  // in the order of kPointers
  // Indices are known here, which frees their pointer for a second table.
  Address factors{Register::Factors};
  std::vector<std::int32_t> indices{};
  bool operator==(const UnrolledPass&) const = default;
};

// Passes unrolled into one loop body, with the data between them in registers.
struct RegisterBlock {
  std::vector<UnrolledPass> passes;
  std::optional<PerPointer<Offset>> repeat_bytes{};  // of the loop around it
  bool operator==(const RegisterBlock&) const = default;
};

using Block = std::variant<Pass, RegisterBlock>;

Routine generate(const Block& block, const Target& target);

}  // namespace spfft::jit
