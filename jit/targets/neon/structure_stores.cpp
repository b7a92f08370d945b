#include <algorithm>

#include "jit/targets/neon/neon.hpp"

namespace spfft::jit::neon {
namespace {

using Registers = std::uint32_t;

Registers set_of(VectorRegister reg) { return reg < 0 ? 0 : Registers{1} << static_cast<unsigned>(reg); }
Registers reads_of(const Instruction& instruction) {
  return set_of(instruction.in[0]) | set_of(instruction.in[1]) | set_of(instruction.in[2]);
}

bool is_shuffle(const Instruction& instruction, ShuffleOp op) {
  return instruction.op == Op::Shuffle && ShuffleOp{instruction.shuffle.opcode} == op;
}

bool continues_its_addend(const Instruction& instruction) {
  return instruction.op == Op::MulAdd || instruction.op == Op::MulSub || is_shuffle(instruction, ShuffleOp::Bsl);
}

class StoreFuser {
 public:
  StoreFuser(std::span<const Instruction> body, Precision precision)
      : body_(body.begin(), body.end()), live_(body.size() + 1), single_(precision == Precision::Single) {
    for (const Instruction& instruction : body_) written_ |= set_of(instruction.result);
    trace_liveness(0, std::ssize(body_));
    written_ &= ~live_[0];  // constants that stay through the loop
  }

  std::vector<Instruction> run() && {
    std::vector<bool> dropped(body_.size());
    for (Count at = 0; at + 3 < std::ssize(body_); ++at) {
      if (!is_zipped_store(at) || !make_neighbours(at)) continue;
      Instruction store = body_[at + 2];
      store.in = {body_[at].in[0], body_[at].in[1], kNoOperand};
      body_[at] = store;
      std::fill_n(dropped.begin() + at + 1, 3, true);
    }
    std::vector<Instruction> result;
    for (std::size_t at = 0; at < body_.size(); ++at) {
      if (!dropped[at]) result.push_back(body_[at]);
    }
    return result;
  }

 private:
  void trace_liveness(Count begin, Count end) {
    for (Count at = end - 1; at >= begin; --at)
      live_[at] = (live_[at + 1] & ~set_of(body_[at].result)) | reads_of(body_[at]);
  }

  [[nodiscard]] bool is_zipped_store(Count at) const {
    const Instruction& low = body_[at];
    const Instruction& high = body_[at + 1];
    const auto stores = [&](Count position, const Instruction& zip) {
      return body_[position].op == Op::Store && body_[position].memory_bytes == 16 &&
             body_[position].in[0] == zip.result;
    };
    return is_shuffle(low, single_ ? ShuffleOp::Zip1 : ShuffleOp::Zip1Wide) &&
           is_shuffle(high, single_ ? ShuffleOp::Zip2 : ShuffleOp::Zip2Wide) && low.in == high.in &&
           low.in[0] != low.in[1] && (set_of(low.result) & reads_of(low)) == 0 && stores(at + 2, low) &&
           stores(at + 3, high) && body_[at + 3].address == body_[at + 2].address.plus(16) &&
           (live_[at + 4] & (reads_of(low) | set_of(low.result) | set_of(high.result))) == 0;
  }

  // Where the value in `reg` began, and the registers that could have held it from there to `end`.
  [[nodiscard]] std::pair<Count, Registers> life_of(VectorRegister reg, Count end) const {
    Registers busy = 0;
    for (Count at = end - 1; at >= 0; --at) {
      busy |= live_[at + 1] | set_of(body_[at].result);
      if (body_[at].result == reg && !continues_its_addend(body_[at])) return {at, (written_ & ~busy) | set_of(reg)};
    }
    return {end, set_of(reg)};
  }

  void rename(VectorRegister old, VectorRegister fresh, Count birth, Count end) {
    if (old == fresh) return;
    for (Count at = birth; at <= end; ++at) {
      if (at > birth) std::replace(body_[at].in.begin(), body_[at].in.end(), old, fresh);
      if (at < end && body_[at].result == old) body_[at].result = fresh;
    }
    for (Count at = birth + 1; at <= end; ++at) live_[at] = (live_[at] & ~set_of(old)) | set_of(fresh);
  }

  bool make_neighbours(Count at) {
    const VectorRegister a = body_[at].in[0];
    const VectorRegister b = body_[at].in[1];
    const auto [a_birth, a_choices] = life_of(a, at);
    const auto [b_birth, b_choices] = life_of(b, at);
    for (VectorRegister reg = 0; reg < 31; ++reg) {
      const auto next = static_cast<VectorRegister>(reg + 1);
      if ((a_choices & set_of(reg)) == 0 || (b_choices & set_of(next)) == 0 ||
          physical_register(next) != physical_register(reg) + 1)
        continue;
      rename(a, reg, a_birth, at);
      rename(b, next, b_birth, at);
      return true;
    }
    return false;
  }

  std::vector<Instruction> body_;
  std::vector<Registers> live_;  // ahead of each instruction
  Registers written_ = 0;
  bool single_;
};

}  // namespace

std::vector<Instruction> with_structure_stores(std::span<const Instruction> body, Precision precision) {
  return StoreFuser(body, precision).run();
}

}  // namespace spfft::jit::neon
