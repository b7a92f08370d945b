// Builds a loop body, sharing equal nodes and rewriting what the target cannot do in one instruction.
#pragma once

#include <map>
#include <span>
#include <utility>

#include "jit/exact/wide.hpp"
#include "jit/ir/target.hpp"

namespace spfft::jit {

class Builder {
 public:
  // Gives the nodes made during its life one placement.
  class Scope {
   public:
    Scope(Builder& builder, Placement placement)
        : builder_(builder), outer_(std::exchange(builder.placement_, placement)) {}
    ~Scope() { builder_.placement_ = outer_; }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Builder& builder_;
    Placement outer_;
  };

  Builder(const Target& target, Precision precision);

  [[nodiscard]] const Traits& traits() const { return traits_; }
  void set_vector_bytes(int bytes) { vector_bytes_ = bytes; }
  [[nodiscard]] int vector_bytes() const { return vector_bytes_; }
  [[nodiscard]] int vector_bytes(Value value) const { return loop_body_.nodes[value.node].vector_bytes; }
  [[nodiscard]] int scalar_size() const { return scalar_bytes(loop_body_.precision); }
  [[nodiscard]] int lanes() const { return vector_bytes_ / scalar_size(); }

  // These touch the leading `scalars` lanes' memory and no more.
  Value load(Address address, int scalars);
  void store(Address address, Value value, int scalars);
  void prefetch(Address address);

  // Multipliers: one or two scalars of a table, or constants, repeated along the vector.
  Value broadcast(Address address, int scalars);
  Value multiplier(Wide even, Wide odd);
  Value constant(std::span<const Wide> lanes);
  Value zero();

  Value add(Value a, Value b) { return arithmetic(Op::Add, a, b, {}); }
  Value sub(Value a, Value b) { return arithmetic(Op::Sub, a, b, {}); }
  Value mul(Value a, Value b) { return arithmetic(Op::Mul, a, b, {}); }
  Value div(Value a, Value b) { return arithmetic(Op::Div, a, b, {}); }
  Value max(Value a, Value b) { return arithmetic(Op::Max, a, b, {}); }
  Value sqrt(Value a) { return arithmetic(Op::Sqrt, a, {}, {}); }
  Value mul_add(Value a, Value b, Value c) { return arithmetic(Op::MulAdd, a, b, c); }
  Value mul_sub(Value a, Value b, Value c) { return arithmetic(Op::MulSub, a, b, c); }

  Value add_bits(Value a, std::uint64_t bits) { return arithmetic(Op::AddBits, a, in_each_lane(bits), {}); }
  Value and_bits(Value a, std::uint64_t bits) { return arithmetic(Op::AndBits, a, in_each_lane(bits), {}); }
  Value shift_left(Value a, int bits) { return shift(Op::ShiftLeft, a, bits); }
  Value shift_right(Value a, int bits) { return shift(Op::ShiftRight, a, bits); }
  Value from_integer(Value a) { return arithmetic(Op::FromInteger, a, {}, {}); }

  // Only for a target with complex instructions, which also takes kRealParts as a multiplier.
  Value add_turned(Value a, Value b) { return arithmetic(Op::AddTurned, a, b, {}); }
  Value sub_turned(Value a, Value b) { return arithmetic(Op::SubTurned, a, b, {}); }
  Value mul_add_turned(Value a, Value b, Value c) { return arithmetic(Op::MulAddTurned, a, b, c); }
  Value mul_sub_turned(Value a, Value b, Value c) { return arithmetic(Op::MulSubTurned, a, b, c); }
  // Where it can, by computing the value the other way round, which then costs nothing.
  Value negated(Value value);

  // An operand may be missing; the lanes taken from it are then arbitrary.
  Value shuffle(Value a, Value b, Pattern pattern);
  // Nothing if the pattern takes several instructions.
  [[nodiscard]] std::optional<int> shuffle_cost(const Pattern& pattern) const;

  LoopBody finish() && { return std::move(loop_body_); }

 private:
  using Bytes = std::array<std::byte, kMaxVectorBytes>;

  [[nodiscard]] Node blank(Op op) const;
  Value intern(const Node& node);
  Value arithmetic(Op op, Value a, Value b, Value c);
  Value shift(Op op, Value a, int bits);
  Value in_each_lane(std::uint64_t bits);
  Value read(Op op, Address address, int bytes);
  Value constant_bytes(const Bytes& bytes);
  Offset reserve_constant(const Bytes& bytes);
  void encode(Wide number, std::byte* out) const;
  Value multiplier_in_lane(Wide number);
  [[nodiscard]] Pattern in_words(const Pattern& pattern) const;
  [[nodiscard]] bool is_one_access(int scalars) const;
  Value shuffle_in_steps(Value a, Value b, const Pattern& pattern);

  const Target& target_;
  Traits traits_;
  LoopBody loop_body_;
  int vector_bytes_;
  Placement placement_ = Placement::InOrder;
  std::vector<NodeId> buckets_;
  std::map<std::pair<int, Bytes>, Offset> constant_offsets_;
  std::map<double, Offset> lane_offsets_;
  Offset next_lane_offset_ = 0;
};

}  // namespace spfft::jit
