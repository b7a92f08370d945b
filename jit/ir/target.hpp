// All that the generator knows of an instruction set.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "jit/ir/loop_body.hpp"
#include "jit/os/executable.hpp"

namespace spfft::jit {

// What a core does side by side.
enum class Unit : std::uint8_t { Adder, Multiplier, FusedMultiplier, Shuffler, FarShuffler, Storer };

// The vector pipes of a target's typical core. Time counts issue slots, of which a cycle has one for each pipe.
struct Pipes {
  struct Timing {
    int pipe = 0;      // units that share their pipes have the same number
    int interval = 1;  // until those take the next instruction
    int latency = 0;
  };
  std::array<Timing, 6> timings{};  // by Unit
  int store_toll = 0;               // for so long, a store keeps the multipliers' pipes too
  int window = 0;                   // the scheduler looks so many instructions ahead
  bool gains_by_overlap = false;    // of one iteration with the next
};

struct Traits {
  int vector_bytes = 0;  // the widest vector; every power of two from 16 up to it works
  int registers = 0;
  bool masks = false;               // can load and store any number of leading lanes
  bool permutes_pairs = false;      // one shuffle can take any lanes of two vectors
  bool multiplies_by_lane = false;  // a multiplier may be one lane of a register
  bool overwrites_addend = false;   // an FMA can put its result nowhere else
  bool negates_addend = false;      // has Op::MulLess
  bool has_complex_ops = false;     // has the operations on pairs of lanes
  bool pairs_accesses = false;      // neighbouring loads, or stores, merge into one instruction
  bool zips_in_stores = false;      // the stores of two neighbouring vectors can interleave them on the way
  Pipes pipes{};
};

struct ShuffleChoice {
  ShuffleCode code{};
  int cost = 0;                                                   // 2 for the cheapest kind
  std::optional<std::array<std::uint32_t, kMaxLanes>> control{};  // becomes the third operand
};

// Sets of operand positions, one bit each.
struct Constraints {
  unsigned may_be_memory = 0;
  unsigned result_overwrites_one_of = 0;
};

using VectorRegister = std::int8_t;
constexpr VectorRegister kNoOperand = -1;
constexpr VectorRegister kMemoryOperand = -2;

struct Instruction : Action {
  VectorRegister result = kNoOperand;
  std::array<VectorRegister, 3> in{kNoOperand, kNoOperand, kNoOperand};
};

struct Frame {
  Offset bytes = 0;
  int vector_registers = 0;
  int vector_bytes = 0;
};

inline Frame enclosing(const Frame& a, const Frame& b) {
  return {std::max(a.bytes, b.bytes), std::max(a.vector_registers, b.vector_registers),
          std::max(a.vector_bytes, b.vector_bytes)};
}

enum class Label : std::uint32_t {};
enum class Listing : std::uint8_t { Off, On, WithIr };

struct MachineCode {
  std::vector<std::byte> bytes;
  std::string listing;
  os::UnwindEntry unwind_entry = os::UnwindEntry::None;
};

// Writes instructions. A slot is a byte offset of a 64-bit word in the frame.
class Emitter {
 public:
  virtual ~Emitter() = default;

  // Sets up, ahead of a loop, whatever its body needs besides vector registers.
  virtual void prepare(std::span<const Instruction> body) = 0;
  virtual void emit(std::span<const Instruction> instructions) = 0;

  virtual void enter(const Frame& frame) = 0;
  virtual void leave(const Frame& frame) = 0;  // returns 0
  virtual void set(Register target, Offset value) = 0;
  virtual void add(Register target, Offset value) = 0;
  virtual void load(Register target, Register base, Offset offset) = 0;
  virtual void store(Offset slot, Register value) = 0;
  virtual void add_product(Register target, Offset slot, Offset factor) = 0;
  // Moves Source on to a multiple of `unit` bytes, as nearly as whole elements can, and Indices by an entry for each.
  virtual void realign(Offset unit, int element_bytes) = 0;
  virtual void load_address(Register target, Label label) = 0;
  virtual void jump(Label label) = 0;
  virtual void count_down(Label repeat) = 0;  // decrements Counter, and jumps unless it is 0

  virtual Label new_label() = 0;
  virtual void bind(Label label) = 0;
  virtual void comment(const std::string& text) = 0;
  virtual void embed(const MachineCode& code) = 0;
  virtual void embed_data(Label label, std::span<const std::byte> data) = 0;
  [[nodiscard]] virtual std::size_t position() const = 0;
  virtual MachineCode finish() = 0;
};

struct Kit;

class Target {
 public:
  [[nodiscard]] virtual std::string_view name() const = 0;
  // That of the target which this one only adds instructions to, or else its own. A family has the same paths.
  [[nodiscard]] virtual std::string_view family() const { return name(); }
  [[nodiscard]] virtual bool runs_here() const = 0;
  [[nodiscard]] virtual Traits traits() const = 0;
  // The pattern counts 32-bit lanes. Every pattern with one operand, and every blend, must succeed.
  [[nodiscard]] virtual std::optional<ShuffleChoice> select_shuffle(const Pattern& pattern, int vector_bytes) const = 0;
  [[nodiscard]] virtual std::string_view shuffle_name(ShuffleCode code) const = 0;
  [[nodiscard]] virtual Constraints constraints(const Action& action) const = 0;
  [[nodiscard]] virtual std::unique_ptr<Emitter> emitter(Precision precision, Listing listing) const = 0;
  // Its kits of pre-assembled loops, widest first. They are there only if the library is built for its architecture.
  [[nodiscard]] virtual std::span<const Kit* const> kits(Precision precision) const = 0;

 protected:
  ~Target() = default;  // targets are constants that outlive every exit handler
};

// Whether `pattern` agrees with `source_of(lane)` on every lane that matters.
template <class SourceOf>
bool pattern_matches(const Pattern& pattern, int lanes, SourceOf source_of) {
  for (int lane = 0; lane < lanes; ++lane) {
    if (pattern[lane] != kAnyLane && pattern[lane] != source_of(lane)) return false;
  }
  return true;
}

template <class SourceOf>
Pattern make_pattern(int lanes, SourceOf source_of) {
  Pattern pattern;
  pattern.fill(kAnyLane);
  for (int lane = 0; lane < lanes; ++lane) pattern[lane] = static_cast<std::int8_t>(source_of(lane));
  return pattern;
}

inline Pattern with_operands_swapped(Pattern pattern) {
  for (std::int8_t& source : pattern) {
    if (source != kAnyLane) source ^= kMaxLanes;
  }
  return pattern;
}

inline bool has_one_operand(const Pattern& pattern) {
  for (const std::int8_t source : pattern) {
    if (source >= kMaxLanes) return false;
  }
  return true;
}

inline bool is_blend(const Pattern& pattern, int lanes) {
  return pattern_matches(pattern, lanes, [&](int lane) { return (pattern[lane] & kMaxLanes) + lane; });
}

}  // namespace spfft::jit
