// st2 interleaves two vectors as it stores them, but takes only neighbouring registers. So the allocated code is
// coloured again, from its end: a value then gets its register at its last use, where a store can ask for a pair.
#include <algorithm>
#include <bit>
#include <utility>

#include "jit/targets/neon/neon.hpp"

namespace spfft::jit::neon {
namespace {

using Registers = std::uint32_t;

Registers set_of(VectorRegister reg) { return reg < 0 ? 0 : Registers{1} << static_cast<unsigned>(reg); }

bool is_shuffle(const Instruction& instruction, ShuffleOp op) {
  return instruction.op == Op::Shuffle && ShuffleOp{instruction.shuffle.opcode} == op;
}

bool continues_its_addend(const Instruction& instruction) {
  return is_fused(instruction.op) || is_shuffle(instruction, ShuffleOp::Bsl);
}

// Whether these are two zips of one pair of registers, and then their stores, side by side.
bool is_zipped_store(std::span<const Instruction, 4> code) {
  const Instruction& low = code[0];
  const Instruction& high = code[1];
  const auto stores = [](const Instruction& store, const Instruction& zip) {
    return store.op == Op::Store && store.memory_bytes == 16 && store.in[0] == zip.result;
  };
  const bool zips = (is_shuffle(low, ShuffleOp::Zip1) && is_shuffle(high, ShuffleOp::Zip2)) ||
                    (is_shuffle(low, ShuffleOp::Zip1Wide) && is_shuffle(high, ShuffleOp::Zip2Wide));
  return zips && low.in == high.in && low.in[0] != low.in[1] && low.result != low.in[0] && low.result != low.in[1] &&
         stores(code[2], low) && stores(code[3], high) && code[3].address == code[2].address.plus(16);
}

class Recolouring {
 public:
  explicit Recolouring(std::span<const Instruction> body) : body_(body) {
    colours_.fill(kNoOperand);
    Registers kept = 0;  // constants that stay through the loop
    for (const Instruction& instruction : body) {
      for (const VectorRegister operand : instruction.in) kept |= set_of(operand) & ~free_;
      free_ |= set_of(instruction.result);
    }
    free_ &= ~kept;
    for (VectorRegister reg = 0; reg < static_cast<VectorRegister>(colours_.size()); ++reg) {
      if ((kept & set_of(reg)) != 0) colours_[reg] = reg;
    }
  }

  std::vector<Instruction> run() && {
    result_.reserve(body_.size());
    for (std::size_t end = body_.size(); end > 0;) {
      if (end >= 4 && fuse(body_.subspan(end - 4).first<4>())) {
        end -= 4;
      } else {
        recolour(body_[--end]);
      }
    }
    std::reverse(result_.begin(), result_.end());
    return std::move(result_);
  }

 private:
  // The free registers whose successor is free too. The numbering jumps after 7 and after 23.
  [[nodiscard]] Registers free_pairs() const {
    return free_ & (free_ >> 1U) & ~set_of(7) & ~set_of(kCallerSavedVectors - 1);
  }

  VectorRegister give(VectorRegister old, Registers choices) {
    expect(choices != 0, "more values are alive than the allocator had registers");
    colours_[old] = static_cast<VectorRegister>(std::countr_zero(choices));
    free_ &= ~set_of(colours_[old]);
    return colours_[old];
  }

  VectorRegister colour_of(VectorRegister old) {
    if (old < 0 || colours_[old] >= 0) return old < 0 ? old : colours_[old];
    const Registers lone = free_ & ~free_pairs() & ~(free_pairs() << 1U);
    return give(old, lone != 0 ? lone : free_);
  }

  void recolour(Instruction instruction) {
    const VectorRegister written = instruction.result;
    instruction.result = colour_of(written);
    if (written >= 0 && !continues_its_addend(instruction))
      free_ |= set_of(std::exchange(colours_[written], kNoOperand));
    for (VectorRegister& operand : instruction.in) operand = colour_of(operand);
    result_.push_back(instruction);
  }

  bool fuse(std::span<const Instruction, 4> code) {
    const auto [a, b, control] = code[0].in;
    if (!is_zipped_store(code) || colours_[code[0].result] >= 0 || colours_[code[1].result] >= 0) return false;
    if (colours_[a] < 0 && colours_[b] < 0 && free_pairs() != 0) give(b, set_of(give(a, free_pairs())) << 1U);
    if (colours_[a] < 0 || colours_[b] < 0 || physical_register(colours_[b]) != physical_register(colours_[a]) + 1)
      return false;
    Instruction store = code[2];
    store.shuffle = code[0].shuffle;
    store.in = {colours_[a], colours_[b], kNoOperand};
    result_.push_back(store);
    return true;
  }

  std::span<const Instruction> body_;
  std::array<VectorRegister, 32> colours_{};  // of the values that are alive, by their old registers
  Registers free_ = 0;
  std::vector<Instruction> result_;
};

}  // namespace

std::vector<Instruction> with_structure_stores(std::span<const Instruction> body) {
  // What is handed from one body to the next must stay in its registers.
  const bool is_free = body.empty() || !(body.front().is_hand_over() || body.back().is_hand_over());
  for (std::size_t at = 0; is_free && at + 4 <= body.size(); ++at) {
    if (is_zipped_store(body.subspan(at).first<4>())) return Recolouring(body).run();
  }
  return {body.begin(), body.end()};
}

}  // namespace spfft::jit::neon
