// Moves one iteration's points between memory and registers, with the shuffles that their footprint calls for.
#pragma once

#include "jit/ir/rearrangement.hpp"
#include "jit/ops/footprint.hpp"
#include "jit/ops/held.hpp"

namespace spfft::jit {

// Where one of a pass's pointers leads.
struct BaseAddress {
  Address address{};
  HeldBuffer* held = nullptr;
};

struct BaseAddresses {
  BaseAddress first{};
  BaseAddress second{};
  std::span<const std::int32_t> known_indices{};  // empty where they are read at run time
};

// The lane number, in the order of the positions, that each of a pass's vector lanes holds.
std::array<int, kMaxLanes> lane_numbers(const Pass& pass);

class Access {
 public:
  Access(Builder& builder, const Pass& pass, End end);

  // Without the points that are padding.
  [[nodiscard]] Points load(const BaseAddresses& bases) const;
  void store(const BaseAddresses& bases, const Points& points) const;
  // `ahead` leads to the iteration to fetch, whose indices start at `first_index`.
  void prefetch(const BaseAddresses& ahead, int first_index) const;

 private:
  [[nodiscard]] BaseAddress locate(const BaseAddresses& bases, const Run& run) const;
  [[nodiscard]] Value reversed(Value value, int scalars) const;
  [[nodiscard]] Coordinate reversed_in_passing(std::span<const Run> runs) const;
  [[nodiscard]] Complex as_stored(const Complex& point, int number) const;
  [[nodiscard]] Grid parts_of(const Complex& point, int slot) const;

  Builder& builder_;
  const Pass& pass_;
  const Addressing& addressing_;
  Footprint footprint_;
  Arrangement in_memory_;
  Arrangement in_registers_;
};

}  // namespace spfft::jit
