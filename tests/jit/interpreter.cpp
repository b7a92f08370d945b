#include "tests/jit/interpreter.hpp"

#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>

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
Words computed(const jit::Operation& operation, const std::array<Words, 3>& in) {
  using Lanes = std::array<Real, sizeof(Words) / sizeof(Real)>;
  const auto [a, b, c] = std::bit_cast<std::array<Lanes, 3>>(in);
  Lanes result{};
  for (std::size_t at = 0; at < operation.vector_bytes / sizeof(Real); ++at) {
    const Real second = b[operation.lane == jit::kWholeVector ? at : operation.lane];
    if (operation.op == Op::Add) result[at] = a[at] + second;
    if (operation.op == Op::Sub) result[at] = a[at] - second;
    if (operation.op == Op::Mul) result[at] = a[at] * second;
    if (operation.op == Op::MulAdd) result[at] = std::fma(a[at], second, c[at]);
    if (operation.op == Op::MulSub) result[at] = std::fma(-a[at], second, c[at]);
    if (operation.op == Op::Move) result[at] = a[at];
  }
  return std::bit_cast<Words>(result);
}

class Processor {
 public:
  Processor(jit::Isa isa, const jit::Kernel& kernel, Memory memory, jit::Offset frame_bytes)
      : memory(std::move(memory)),
        isa_(isa),
        precision_(kernel.precision),
        constants_(kernel.constants),
        stack_(frame_bytes) {}

  Words run(const jit::Operation& operation, const std::array<Words, 3>& in) {
    Words result{};
    auto* const bytes = reinterpret_cast<std::byte*>(result.data());
    switch (operation.op) {
      case Op::Load: std::memcpy(bytes, place(operation), operation.memory_bytes); break;
      case Op::Broadcast:
        for (int at = 0; at < operation.vector_bytes; at += operation.memory_bytes)
          std::memcpy(bytes + at, place(operation), operation.memory_bytes);
        break;
      case Op::Store: std::memcpy(place(operation), in[0].data(), operation.memory_bytes); break;
      case Op::Prefetch: break;
      case Op::Shuffle: return shuffled(isa_, operation.shuffle, operation.vector_bytes, in);
      default: return (precision_ == jit::Precision::Single ? computed<float> : computed<double>)(operation, in);
    }
    return result;
  }

  Memory memory;

 private:
  // Throws if the access leaves its array.
  std::byte* place(const jit::Operation& access) {
    using enum jit::Register;
    const jit::Register base = access.address.base;
    Bytes& array = base == Stack       ? stack_
                   : base == Constants ? constants_
                   : base == Factors   ? memory.factors
                                       : memory.data;
    const jit::Offset offset = access.address.offset + (base == Target ? memory.target : 0);
    std::ignore = array.at(offset + access.memory_bytes - 1);
    return &array.at(offset);
  }

  jit::Isa isa_;
  jit::Precision precision_;
  Bytes constants_;
  Bytes stack_;
};

}  // namespace

Words shuffled(jit::Isa isa, jit::ShuffleCode code, int vector_bytes, const std::array<Words, 3>& in) {
  const auto words = static_cast<unsigned>(vector_bytes / 4);
  Words result{};
  for (unsigned at = 0; at < words; ++at)
    result[at] = isa == jit::Isa::Neon ? neon_word(code, in, at) : x86_word(code, words, in, at);
  return result;
}

Memory run_nodes(jit::Isa isa, const jit::Kernel& kernel, std::span<const jit::NodeId> order, Memory memory) {
  Processor processor(isa, kernel, std::move(memory), 0);
  std::vector<Words> values(kernel.nodes.size());
  for (const jit::NodeId id : order) {
    const jit::Node& node = kernel.nodes[id];
    std::array<Words, 3> in{};
    for (int position = 0; position < 3; ++position) {
      if (node.in[position] != jit::kNoNode) in[position] = values[node.in[position]];
    }
    values[id] = processor.run(node, in);
  }
  return processor.memory;
}

Memory run_nodes(jit::Isa isa, const jit::Kernel& kernel, Memory memory) {
  std::vector<jit::NodeId> order(kernel.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  return run_nodes(isa, kernel, order, std::move(memory));
}

Memory run_instructions(jit::Isa isa, const jit::Kernel& kernel, const jit::Allocation& allocation, int iterations,
                        Memory memory) {
  Processor processor(isa, kernel, std::move(memory), allocation.frame.bytes);
  std::vector<Words> registers(allocation.frame.vector_registers);
  const auto run = [&](const jit::Instruction& instruction) {
    const jit::Operation load{.op = Op::Load, .memory_bytes = instruction.vector_bytes, .address = instruction.address};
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
  return processor.memory;
}

}  // namespace testing
