#include "tests/jit/interpreter.hpp"

#include <bit>
#include <cmath>
#include <cstring>
#include <functional>
#include <numeric>

#include "jit/ir/schedule.hpp"
#include "jit/targets/neon/neon.hpp"
#include "jit/targets/x86/x86.hpp"

namespace testing {
namespace {

using jit::Op;

std::uint32_t x86_word(jit::ShuffleCode code, unsigned words, const std::array<Words, 3>& in, unsigned at) {
  using enum jit::x86::ShuffleOp;
  const auto& [a, b, control] = in;
  const auto field = [&](unsigned number, unsigned bits) { return (code.immediate >> (number * bits)) % (1U << bits); };
  const unsigned quarter = at / 4;
  const unsigned inside = at % 4;
  switch (jit::x86::ShuffleOp{code.opcode}) {
    case Shufps: return (inside < 2 ? a : b)[4 * quarter + field(inside, 2)];
    case Unpcklps: return (at % 2 == 0 ? a : b)[4 * quarter + inside / 2];
    case Unpckhps: return (at % 2 == 0 ? a : b)[4 * quarter + 2 + inside / 2];
    case Blendps: return (field(at, 1) == 0 ? a : b)[at];
    case Perm2f128:
      return field(quarter, 4) >= 8 ? 0 : ((field(quarter, 4) & 2U) == 0 ? a : b)[field(quarter, 4) % 2 * 4 + inside];
    case Shuff32x4: return (at < words / 2 ? a : b)[4 * field(quarter, words == 16 ? 2 : 1) + inside];
    case Permpd: return a[at / 8 * 8 + 2 * field(at / 2 % 4, 2) + at % 2];
    case Permilps: return a[4 * quarter + control[at] % 4];
    case Permps: return a[control[at] % words];
    case Permt2ps: break;
  }
  return ((control[at] & words) == 0 ? a : b)[control[at] % words];
}

std::uint32_t neon_word(jit::ShuffleCode code, const std::array<Words, 3>& in, unsigned at) {
  using enum jit::neon::ShuffleOp;
  const auto joined = [&](unsigned word) { return in[word / 4][word % 4]; };
  switch (jit::neon::ShuffleOp{code.opcode}) {
    case Zip1: return in[at % 2][at / 2];
    case Zip2: return in[at % 2][2 + at / 2];
    case Uzp1: return joined(2 * at);
    case Uzp2: return joined(2 * at + 1);
    case Trn1: return in[at % 2][at / 2 * 2];
    case Trn2: return in[at % 2][at / 2 * 2 + 1];
    case Zip1Wide: return in[at / 2][at % 2];
    case Zip2Wide: return in[at / 2][2 + at % 2];
    case Rev64: return in[0][at ^ 1U];
    case Ext: return joined(at + code.immediate / 4);
    case Bsl: return (in[2][at] & in[0][at]) | (~in[2][at] & in[1][at]);
    case Tbl: break;
  }
  std::uint32_t word = 0;
  for (unsigned byte = 0; byte < 4; ++byte) {
    const unsigned index = (in[2][at] >> (8 * byte)) % 256;
    if (index < 16) word |= (in[0][index / 4] >> (8 * (index % 4))) % 256 << (8 * byte);
  }
  return word;
}

template <class Real>
Words computed(const jit::Action& action, const std::array<Words, 3>& in) {
  using Lanes = std::array<Real, sizeof(Words) / sizeof(Real)>;
  const auto [a, b, c] = std::bit_cast<std::array<Lanes, 3>>(in);
  Lanes result{};
  for (std::size_t at = 0; at < action.vector_bytes / sizeof(Real); ++at) {
    const Real second = b[action.lane == jit::kWholeVector ? at : action.lane];
    if (action.op == Op::Add) result[at] = a[at] + second;
    if (action.op == Op::Sub) result[at] = a[at] - second;
    if (action.op == Op::Mul) result[at] = a[at] * second;
    if (action.op == Op::Div) result[at] = a[at] / second;
    if (action.op == Op::Max) result[at] = std::max(a[at], second);
    if (action.op == Op::Sqrt) result[at] = std::sqrt(a[at]);
    using Bits = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;
    const auto bits = std::bit_cast<Bits>(a[at]);
    if (action.op == Op::AddBits) result[at] = std::bit_cast<Real>(bits + std::bit_cast<Bits>(second));
    if (action.op == Op::AndBits) result[at] = std::bit_cast<Real>(bits & std::bit_cast<Bits>(second));
    if (action.op == Op::ShiftLeft) result[at] = std::bit_cast<Real>(bits << action.shuffle.immediate);
    if (action.op == Op::ShiftRight) result[at] = std::bit_cast<Real>(bits >> action.shuffle.immediate);
    if (action.op == Op::FromInteger) result[at] = static_cast<Real>(static_cast<std::make_signed_t<Bits>>(bits));
    if (action.op == Op::MulAdd) result[at] = std::fma(a[at], second, c[at]);
    if (action.op == Op::MulSub) result[at] = std::fma(-a[at], second, c[at]);
    if (action.op == Op::MulLess) result[at] = std::fma(a[at], second, -c[at]);
    const auto turned = [&](const Lanes& number) { return at % 2 == 0 ? -number[at + 1] : number[at - 1]; };
    if (action.op == Op::AddTurned) result[at] = a[at] + turned(b);
    if (action.op == Op::SubTurned) result[at] = a[at] - turned(b);
    if (action.op == Op::MulAddReal) result[at] = std::fma(a[at], b[at / 2 * 2], c[at]);
    if (action.op == Op::MulSubReal) result[at] = std::fma(-a[at], b[at / 2 * 2], c[at]);
    if (action.op == Op::MulAddTurned) result[at] = std::fma(turned(a), b[at / 2 * 2 + 1], c[at]);
    if (action.op == Op::MulSubTurned) result[at] = std::fma(-turned(a), b[at / 2 * 2 + 1], c[at]);
    if (action.op == Op::Move) result[at] = a[at];
  }
  return std::bit_cast<Words>(result);
}

// Finds the bytes of an access, and throws if they leave their array.
using Locate = std::function<std::byte*(const jit::Address& address, int bytes)>;

std::byte* inside(Bytes& array, jit::Offset offset, int bytes) {
  std::ignore = array.at(offset + bytes - 1);
  return &array.at(offset);
}

Locate in_memory(Memory& memory) {
  return [&memory](const jit::Address& address, int bytes) {
    const jit::Offset offset = address.offset + (address.base == jit::Register::Target ? memory.target : 0);
    return inside(address.base == jit::Register::Factors ? memory.factors : memory.data, offset, bytes);
  };
}

class Processor {
 public:
  Processor(jit::Isa isa, const jit::LoopBody& loop_body, Locate locate, jit::Offset frame_bytes)
      : isa_(isa),
        loop_body_(loop_body),
        locate_(std::move(locate)),
        constants_(loop_body.constants),
        stack_(frame_bytes) {}

  void run(std::span<const jit::NodeId> order) {
    std::vector<Words> values(loop_body_.nodes.size());
    for (const jit::NodeId id : order) {
      const jit::Node& node = loop_body_.nodes[id];
      std::array<Words, 3> in{};
      for (int position = 0; position < 3; ++position) {
        if (node.in[position] != jit::kNoNode) in[position] = values[node.in[position]];
      }
      values[id] = run(node, in);
    }
  }

  Words run(const jit::Action& action, const std::array<Words, 3>& in) {
    Words result{};
    auto* const bytes = reinterpret_cast<std::byte*>(result.data());
    switch (action.op) {
      case Op::Load: std::memcpy(bytes, place(action), action.memory_bytes); break;
      case Op::Broadcast:
        for (int at = 0; at < action.vector_bytes; at += action.memory_bytes)
          std::memcpy(bytes + at, place(action), action.memory_bytes);
        break;
      case Op::Store: std::memcpy(place(action), in[0].data(), action.memory_bytes); break;
      case Op::Prefetch: break;
      case Op::Shuffle: return shuffled(isa_, action.shuffle, action.vector_bytes, in);
      default: return (loop_body_.precision == jit::Precision::Single ? computed<float> : computed<double>)(action, in);
    }
    return result;
  }

 private:
  std::byte* place(const jit::Action& access) {
    const jit::Address& address = access.address;
    if (address.base <= jit::Register::Indices) return locate_(address, access.memory_bytes);
    return inside(address.base == jit::Register::Stack ? stack_ : constants_, address.offset, access.memory_bytes);
  }

  jit::Isa isa_;
  const jit::LoopBody& loop_body_;
  Locate locate_;
  Bytes constants_;
  Bytes stack_;
};

class ProgramWalk {
 public:
  ProgramWalk(jit::Isa isa, std::span<const jit::Step> steps, const Buffers& buffers)
      : isa_(isa), steps_(steps), buffers_(buffers) {
    for (const jit::Step& step : steps) {
      jit::Routine& routine = routines_.emplace_back(jit::generate(step.block, jit::target_for(isa)));
      if (!routine.loops.empty()) routine.loops[0].count = step.own.count;
      orders_.push_back(jit::schedule(routine.loop_body, jit::Engine{isa}.traits()));
    }
  }

  // `rounds` counts the iterations done of each loop around the steps.
  void run(std::size_t begin, std::size_t end, std::vector<jit::Count> rounds) const {
    for (std::size_t count = 0; begin < end; begin += count) {
      const jit::Step& step = steps_[begin];
      count = jit::steps_in_loop(steps_.subspan(begin, end - begin), rounds.size());
      if (step.nest.size() > rounds.size()) {
        for (rounds.push_back(0); rounds.back() < step.nest[rounds.size() - 1].count; ++rounds.back())
          run(begin, begin + count, rounds);
        rounds.pop_back();
        continue;
      }
      jit::PerPointer<jit::Offset> offsets;
      for (const jit::Register pointer : jit::kPointers) {
        offsets[pointer] = step.bindings[pointer].bytes;
        for (std::size_t depth = 0; depth < rounds.size(); ++depth)
          offsets[pointer] += rounds[depth] * step.nest[depth].step[pointer];
      }
      run_loops(begin, routines_[begin].loops, offsets);
    }
  }

 private:
  void run_loops(std::size_t at, std::span<const jit::ByteLoop> loops, jit::PerPointer<jit::Offset> offsets) const {
    for (jit::Count round = 0; !loops.empty() && round < loops[0].count; ++round) {
      run_loops(at, loops.subspan(1), offsets);
      for (const jit::Register pointer : jit::kPointers) offsets[pointer] += loops[0].step[pointer];
    }
    if (!loops.empty()) return;
    const jit::LoopBody& loop_body = routines_[at].loop_body;
    const auto from = [&](jit::Register pointer, jit::Offset offset, int bytes) {
      return inside(*buffers_[static_cast<std::size_t>(steps_[at].bindings[pointer].buffer)], offsets[pointer] + offset,
                    bytes);
    };
    const Locate locate = [&](const jit::Address& address, int bytes) {
      std::int32_t index = 0;
      if (address.index != jit::kNoIndex) std::memcpy(&index, from(jit::Register::Indices, 4 * address.index, 4), 4);
      return from(address.base, address.offset + jit::Offset{index} * jit::scalar_bytes(loop_body.precision), bytes);
    };
    Processor(isa_, loop_body, locate, 0).run(orders_[at]);
  }

  jit::Isa isa_;
  std::span<const jit::Step> steps_;
  const Buffers& buffers_;
  std::vector<jit::Routine> routines_;
  std::vector<std::vector<jit::NodeId>> orders_;
};

}  // namespace

Words shuffled(jit::Isa isa, jit::ShuffleCode code, int vector_bytes, const std::array<Words, 3>& in) {
  const auto words = static_cast<unsigned>(vector_bytes / 4);
  Words result{};
  for (unsigned at = 0; at < words; ++at)
    result[at] = jit::family_name(isa) == "neon" ? neon_word(code, in, at) : x86_word(code, words, in, at);
  return result;
}

Memory run_nodes(jit::Isa isa, const jit::LoopBody& loop_body, std::span<const jit::NodeId> order, Memory memory) {
  Processor(isa, loop_body, in_memory(memory), 0).run(order);
  return memory;
}

Memory run_nodes(jit::Isa isa, const jit::LoopBody& loop_body, Memory memory) {
  std::vector<jit::NodeId> order(loop_body.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  return run_nodes(isa, loop_body, order, std::move(memory));
}

Memory run_instructions(jit::Isa isa, const jit::LoopBody& loop_body, const jit::Allocation& allocation, int iterations,
                        Memory memory) {
  Processor processor(isa, loop_body, in_memory(memory), allocation.frame.bytes);
  std::vector<Words> registers(allocation.frame.vector_registers);
  const auto run = [&](const jit::Instruction& instruction) {
    const jit::Action load{.op = Op::Load, .memory_bytes = instruction.vector_bytes, .address = instruction.address};
    std::array<Words, 3> in{};
    for (int position = 0; position < 3; ++position) {
      const jit::VectorRegister reg = instruction.in[position];
      if (reg != jit::kNoOperand)
        in[position] = reg == jit::kMemoryOperand ? processor.run(load, {}) : registers.at(reg);
    }
    const Words result = processor.run(instruction, in);
    if (instruction.has_result()) registers.at(instruction.result) = result;
  };
  std::for_each(allocation.preheader.begin(), allocation.preheader.end(), run);
  for (; iterations > 0; --iterations) std::for_each(allocation.body.begin(), allocation.body.end(), run);
  return memory;
}

void run_steps(jit::Isa isa, std::span<const jit::Step> steps, const Buffers& buffers) {
  ProgramWalk(isa, steps, buffers).run(0, steps.size(), {});
}

}  // namespace testing
