// The vector IR: one loop body in SSA form.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "jit/exact/wide.hpp"
#include "jit/ir/invariant.hpp"

namespace spfft::jit {

using Offset = std::int64_t;

enum class Precision : std::uint8_t { Single, Double };

constexpr int scalar_bytes(Precision precision) { return precision == Precision::Single ? 4 : 8; }

constexpr int kMaxLanes = 16;
constexpr int kMaxVectorBytes = 64;
constexpr Offset kCacheLineBytes = 64;

// The register convention of every snippet. The first six arrive set, and may be left changed. The
// trip count of the outermost loop arrives in Counter. Every vector register is scratch.
enum class Register : std::uint8_t {
  Source,
  Target,
  SourceSecond,
  TargetSecond,
  Factors,
  Indices,
  Constants,
  Counter,
  Stack
};
constexpr int kPointerCount = 6;

template <class T>
struct PerPointer {
  std::array<T, kPointerCount> values{};
  T& operator[](Register pointer) { return values[static_cast<std::size_t>(pointer)]; }
  const T& operator[](Register pointer) const { return values[static_cast<std::size_t>(pointer)]; }
  bool operator==(const PerPointer&) const = default;
};

constexpr std::array<Register, kPointerCount> kPointers{Register::Source,       Register::Target,
                                                        Register::SourceSecond, Register::TargetSecond,
                                                        Register::Factors,      Register::Indices};

constexpr int kNoIndex = -1;

// base + offset bytes, plus Indices[index] scalars where there is an index.
struct Address {
  Register base = Register::Source;
  int index = kNoIndex;
  Offset offset = 0;

  [[nodiscard]] Address plus(Offset bytes) const { return {base, index, offset + bytes}; }
  [[nodiscard]] bool read_only() const { return base >= Register::Factors && base <= Register::Constants; }
  bool operator==(const Address&) const = default;
};

enum class Op : std::uint8_t {
  Load,
  Broadcast,
  Store,
  Prefetch,
  Add,
  Sub,
  Mul,
  MulAdd,   // c + a * b
  MulSub,   // c - a * b
  MulLess,  // a * b - c
  // These take each two lanes as a complex number.
  AddTurned,     // a + i b
  SubTurned,     // a - i b
  MulAddReal,    // c + a * Re b
  MulSubReal,    // c - a * Re b
  MulAddTurned,  // c + i a * Im b
  MulSubTurned,  // c - i a * Im b
  Div,
  Max,  // a NaN in the second operand stays; one in the first may not
  Sqrt,
  // These take each lane's bits as an integer. A shift has its distance in `shuffle.immediate`, and brings in zeros.
  AddBits,
  AndBits,
  ShiftLeft,
  ShiftRight,
  FromInteger,  // of a signed one, in single precision only
  Shuffle,
  Move,
  // In a pipelined loop. A slot is the register of that number.
  Carried,  // what the body before left in a slot
  Carry     // leaves its operand in a slot, for the next body
};

struct OpInfo {
  std::string_view name;
  int operands;  // a shuffle may have a third, its control
};

inline constexpr std::array<OpInfo, 28> kOps{
    {{"load", 0},         {"broadcast", 0}, {"store", 1},      {"prefetch", 0},    {"add", 2},
     {"sub", 2},          {"mul", 2},       {"muladd", 3},     {"mulsub", 3},      {"mulless", 3},
     {"addturned", 2},    {"subturned", 2}, {"muladdreal", 3}, {"mulsubreal", 3},  {"muladdturned", 3},
     {"mulsubturned", 3}, {"div", 2},       {"max", 2},        {"sqrt", 1},        {"addbits", 2},
     {"andbits", 2},      {"shiftleft", 1}, {"shiftright", 1}, {"frominteger", 1}, {"shuffle", 2},
     {"move", 1},         {"carried", 0},   {"carry", 1}}};

constexpr const OpInfo& info_of(Op op) { return kOps[static_cast<std::size_t>(op)]; }

// Whether it multiplies and adds in one.
constexpr bool is_fused(Op op) { return info_of(op).operands == 3; }
constexpr bool is_shift(Op op) { return op == Op::ShiftLeft || op == Op::ShiftRight; }
constexpr bool is_complex(Op op) { return op >= Op::AddTurned && op <= Op::MulSubTurned; }

// When the scheduler issues a node. Late loads and early stores keep few values alive.
enum class Placement : std::uint8_t { InOrder, OnDemand, WhenReady };

// For each lane of a result, the lane that it comes from; the second operand's start at kMaxLanes.
using Pattern = std::array<std::int8_t, kMaxLanes>;
constexpr std::int8_t kAnyLane = -1;

// Its numbers mean something only to the target that selected it.
struct ShuffleCode {
  std::uint8_t opcode = 0;
  std::uint8_t immediate = 0;
  bool is_far = false;  // it crosses 128 bits, which takes longer
  bool operator==(const ShuffleCode&) const = default;
};

using NodeId = std::int32_t;
constexpr NodeId kNoNode = -1;
constexpr std::int8_t kWholeVector = -1;
constexpr std::int8_t kRealParts = -2;  // each even lane, for its odd neighbour too

struct Value {
  NodeId node = kNoNode;
  std::int8_t lane = kWholeVector;  // if only part of the node, it is usable only as a multiplier
  explicit operator bool() const { return node != kNoNode; }
};

// What an operation does, apart from its operands.
struct Action {
  Op op = Op::Move;
  std::uint8_t vector_bytes = 0;
  std::uint8_t memory_bytes = 0;
  std::int8_t lane = kWholeVector;
  ShuffleCode shuffle{};
  std::int8_t slot = 0;
  Address address{};

  [[nodiscard]] bool reads_memory() const { return op == Op::Load || op == Op::Broadcast; }
  [[nodiscard]] bool has_result() const { return op != Op::Store && op != Op::Prefetch && op != Op::Carry; }
  [[nodiscard]] bool has_address() const { return op <= Op::Prefetch; }
  [[nodiscard]] bool is_hand_over() const { return op == Op::Carried || op == Op::Carry; }
  bool operator==(const Action&) const = default;
};

struct Node : Action {
  std::array<NodeId, 3> in{kNoNode, kNoNode, kNoNode};
  Placement placement = Placement::InOrder;
  std::uint8_t shuffle_cost = 0;
};

struct LoopBody {
  Precision precision = Precision::Single;
  std::vector<Node> nodes;
  std::vector<std::byte> constants;
};

struct ByteLoop {
  Count count = 1;
  PerPointer<Offset> step{};
};

// A loop body and the loops around it, outermost first.
struct Routine {
  LoopBody loop_body;
  std::vector<ByteLoop> loops;
};

}  // namespace spfft::jit
