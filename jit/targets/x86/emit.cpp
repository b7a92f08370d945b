// Encodes instructions for x86-64.
//
// rdi, rsi, rdx, rcx, r8 and r9 are the six pointers, r11 Constants, r10 Counter and rax the temporary. Under System V
// those six are the arguments too, and only rbp needs saving.
#include <algorithm>
#include <bit>
#include <utility>

#include "jit/os/toolchain.hpp"
#include "jit/targets/asmjit_emitter.hpp"
#include "jit/targets/x86/windows_frame.hpp"
#include "jit/targets/x86/x86.hpp"

namespace spfft::jit::x86 {
namespace {

namespace ax = asmjit::x86;
namespace Inst = ax::Inst;  // NOLINT(readability-identifier-naming): asmjit names it

constexpr Offset kPageBytes = 4096;
constexpr std::size_t kStandingMasks = 6;  // k1-k6; k7 is set where it is used

ax::Gp general(Register reg) {
  constexpr std::array<std::uint32_t, 9> kIds{ax::Gp::kIdDi, ax::Gp::kIdSi, ax::Gp::kIdDx, ax::Gp::kIdCx, 8, 9, 11, 10,
                                              ax::Gp::kIdSp};
  return ax::gpq(kIds[static_cast<std::size_t>(reg)]);
}

ax::Vec vector(VectorRegister reg, int bytes) {
  const auto id = static_cast<std::uint32_t>(static_cast<std::uint8_t>(reg));
  if (bytes > 32) return ax::zmm(id);
  if (bytes > 16) return ax::ymm(id);
  return ax::xmm(id);
}

bool is_masked(const Instruction& instruction) {
  return (instruction.op == Op::Load || instruction.op == Op::Store) && !std::has_single_bit(instruction.memory_bytes);
}

class X86Emitter final : public AsmjitEmitter<ax::Assembler> {
 public:
  X86Emitter(Precision precision, Listing listing)
      : AsmjitEmitter(asmjit::Arch::kX64, listing), single_(precision == Precision::Single) {}

  void prepare(std::span<const Instruction> body) override {
    for (const Instruction& instruction : body) {
      if (!is_masked(instruction) || masks_.size() == kStandingMasks) continue;
      if (std::find(masks_.begin(), masks_.end(), instruction.memory_bytes) != masks_.end()) continue;
      masks_.push_back(instruction.memory_bytes);
      set_mask(masks_.size(), instruction.memory_bytes);
    }
  }

  void emit(std::span<const Instruction> instructions) override {
    index_in_rax_ = kNoIndex;
    for (const Instruction& instruction : instructions) emit_one(instruction);
  }

  void enter(const Frame& frame) override {
    as.endbr64();
    if (os::kConvention == os::Convention::Windows) windows_.emplace(as, frame.vector_registers);
    if (frame.bytes == 0) return;
    if (!windows_) {
      as.push(ax::rbp);
      as.mov(ax::rbp, ax::rsp);
    }
    // Never step over a guard page. Windows has only one, which must be touched to move on.
    for (Offset left = frame.bytes; left > 0; left -= kPageBytes) {
      as.sub(ax::rsp, std::min(left, kPageBytes));
      if (left > kPageBytes - kMaxVectorBytes) as.mov(ax::qword_ptr(ax::rsp), ax::rbp);
    }
    as.and_(ax::rsp, -kMaxVectorBytes);
  }

  void leave(const Frame& frame) override {
    if (frame.vector_bytes > 16) as.vzeroupper();
    if (!windows_ && frame.bytes != 0) as.leave();
    as.xor_(ax::eax, ax::eax);
    if (windows_) windows_->restore();
    as.ret();
    if (!windows_) return;
    unlisted([&] {
      as.align(asmjit::AlignMode::kZero, sizeof(std::uint32_t));
      unwind_entry = os::UnwindEntry{as.offset()};
      const std::vector<std::uint16_t> record = windows_->unwind_record(as.offset());
      as.embed(record.data(), record.size() * sizeof record[0]);
    });
  }

  void set(Register target, Offset value) override { as.mov(general(target), value); }

  void add(Register target, Offset value) override {
    if (value == 0) return;
    if (std::in_range<std::int32_t>(value)) {
      as.add(general(target), value);
    } else {
      as.mov(ax::rax, value);
      as.add(general(target), ax::rax);
    }
  }

  void load(Register target, Register base, Offset offset) override { as.mov(general(target), word(base, offset)); }
  void store(Offset slot, Register value) override { as.mov(word(Register::Stack, slot), general(value)); }

  void add_product(Register target, Offset slot, Offset factor) override {
    as.mov(ax::rax, factor);
    as.imul(ax::rax, word(Register::Stack, slot));
    as.add(general(target), ax::rax);
  }

  void realign(Offset unit, int element_bytes) override {
    as.mov(ax::rax, general(Register::Source));
    as.neg(ax::rax);
    as.and_(ax::rax, unit - element_bytes);
    as.add(general(Register::Source), ax::rax);
    as.shr(ax::rax, std::countr_zero(element_bytes / sizeof(std::int32_t)));
    as.add(general(Register::Indices), ax::rax);
  }

  void load_address(Register target, Label label) override { as.lea(general(target), ax::ptr(native(label))); }

  void jump(Label label) override { as.jmp(native(label)); }

  void count_down(Label repeat) override {
    as.dec(general(Register::Counter));
    as.jnz(native(repeat));
  }

 private:
  static ax::Mem word(Register base, Offset offset) {
    return ax::qword_ptr(general(base), static_cast<std::int32_t>(offset));
  }

  ax::KReg set_mask(std::size_t id, int bytes) {
    const ax::KReg mask = ax::k(static_cast<std::uint32_t>(id));
    as.mov(ax::eax, (1 << (bytes / 4)) - 1);
    as.kmovw(mask, ax::eax);
    index_in_rax_ = kNoIndex;
    return mask;
  }

  ax::KReg mask_for(int bytes) {
    const auto standing = std::find(masks_.begin(), masks_.end(), bytes);
    if (standing == masks_.end()) return set_mask(kStandingMasks + 1, bytes);
    return ax::k(static_cast<std::uint32_t>(standing - masks_.begin() + 1));
  }

  ax::Mem memory(const Address& address) {
    const bool near = std::in_range<std::int32_t>(address.offset);
    const auto displacement = static_cast<std::int32_t>(near ? address.offset : 0);
    const std::uint32_t shift = single_ ? 2 : 3;
    if (address.index == kNoIndex) {
      if (near) return ax::ptr(general(address.base), displacement);
      as.mov(ax::rax, address.offset);
      index_in_rax_ = kNoIndex;
      return ax::ptr(general(address.base), ax::rax);
    }
    if (index_in_rax_ != address.index)
      as.movsxd(ax::rax, ax::dword_ptr(general(Register::Indices), 4 * address.index));
    index_in_rax_ = near ? address.index : kNoIndex;
    if (!near) as.add(ax::rax, address.offset >> shift);
    return ax::ptr(general(address.base), ax::rax, shift, displacement);
  }

  asmjit::Operand operand(const Instruction& instruction, int position) {
    if (instruction.in[position] == kMemoryOperand) return memory(instruction.address);
    return vector(instruction.in[position], instruction.vector_bytes);
  }

  void emit_access(const Instruction& access) {
    const int bytes = access.memory_bytes;
    const bool masked = is_masked(access);
    const ax::KReg mask = masked ? mask_for(bytes) : ax::k0;
    const ax::Mem place = memory(access.address);
    const Inst::Id id = bytes == 4 ? Inst::kIdVmovss : bytes == 8 ? Inst::kIdVmovsd : Inst::kIdVmovups;
    if (masked) as.k(mask);
    if (access.op == Op::Store) {
      as.emit(id, place, vector(access.in[0], bytes));
    } else {
      if (masked) as.z();
      as.emit(id, vector(access.result, bytes), place);
    }
  }

  void emit_broadcast(const Instruction& instruction) {
    Inst::Id id = Inst::kIdVbroadcastss;
    if (instruction.memory_bytes == 8) id = instruction.vector_bytes == 16 ? Inst::kIdVmovddup : Inst::kIdVbroadcastsd;
    if (instruction.memory_bytes == 16) {
      const bool evex = instruction.vector_bytes == 64 || instruction.result >= 16;
      id = evex ? Inst::kIdVbroadcastf32x4 : Inst::kIdVbroadcastf128;
    }
    as.emit(id, vector(instruction.result, instruction.vector_bytes), memory(instruction.address));
  }

  void emit_three(Inst::Id id, const Instruction& instruction, int second, int third) {
    const asmjit::Operand last = operand(instruction, third);
    as.emit(id, vector(instruction.result, instruction.vector_bytes), operand(instruction, second), last);
  }

  void emit_unary(Inst::Id id, const Instruction& instruction) {
    as.emit(id, vector(instruction.result, instruction.vector_bytes), operand(instruction, 0));
  }

  void emit_shift(Inst::Id id, const Instruction& instruction) {
    as.emit(id, vector(instruction.result, instruction.vector_bytes), operand(instruction, 0),
            asmjit::Imm(instruction.shuffle.immediate));
  }

  void emit_binary(Inst::Id single, Inst::Id wide, const Instruction& instruction) {
    const int first = instruction.in[0] == kMemoryOperand ? 1 : 0;
    emit_three(single_ ? single : wide, instruction, first, 1 - first);
  }

  void emit_fused(Instruction instruction) {
    // By [operation][form][double], the forms being 132, 213 and 231.
    constexpr std::array<Inst::Id, 18> kIds{Inst::kIdVfmadd132ps,  Inst::kIdVfmadd132pd,  Inst::kIdVfmadd213ps,
                                            Inst::kIdVfmadd213pd,  Inst::kIdVfmadd231ps,  Inst::kIdVfmadd231pd,
                                            Inst::kIdVfnmadd132ps, Inst::kIdVfnmadd132pd, Inst::kIdVfnmadd213ps,
                                            Inst::kIdVfnmadd213pd, Inst::kIdVfnmadd231ps, Inst::kIdVfnmadd231pd,
                                            Inst::kIdVfmsub132ps,  Inst::kIdVfmsub132pd,  Inst::kIdVfmsub213ps,
                                            Inst::kIdVfmsub213pd,  Inst::kIdVfmsub231ps,  Inst::kIdVfmsub231pd};
    const int first = instruction.op == Op::MulAdd ? 0 : instruction.op == Op::MulSub ? 6 : 12;
    const auto form = [&](int number) { return kIds[first + 2 * number + (single_ ? 0 : 1)]; };
    auto& in = instruction.in;
    if (in[0] == kMemoryOperand || in[1] == instruction.result) std::swap(in[0], in[1]);
    if (in[2] == instruction.result) {
      if (in[0] == kMemoryOperand) std::swap(in[0], in[1]);
      emit_three(form(2), instruction, 0, 1);
    } else if (in[1] == kMemoryOperand) {
      emit_three(form(0), instruction, 2, 1);
    } else {
      emit_three(form(1), instruction, 1, 2);
    }
  }

  void emit_shuffle(const Instruction& instruction) {
    const ax::Vec result = vector(instruction.result, instruction.vector_bytes);
    const asmjit::Imm immediate(instruction.shuffle.immediate);
    const auto with_immediate = [&](Inst::Id id) {
      const asmjit::Operand last = operand(instruction, 1);
      as.emit(id, result, operand(instruction, 0), last, immediate);
    };
    switch (ShuffleOp{instruction.shuffle.opcode}) {
      case ShuffleOp::Shufps: with_immediate(Inst::kIdVshufps); break;
      case ShuffleOp::Blendps: with_immediate(Inst::kIdVblendps); break;
      case ShuffleOp::Perm2f128: with_immediate(Inst::kIdVperm2f128); break;
      case ShuffleOp::Shuff32x4: with_immediate(Inst::kIdVshuff32x4); break;
      case ShuffleOp::Unpcklps: emit_three(Inst::kIdVunpcklps, instruction, 0, 1); break;
      case ShuffleOp::Unpckhps: emit_three(Inst::kIdVunpckhps, instruction, 0, 1); break;
      case ShuffleOp::Permpd: as.emit(Inst::kIdVpermpd, result, operand(instruction, 0), immediate); break;
      case ShuffleOp::Permilps: emit_three(Inst::kIdVpermilps, instruction, 0, 2); break;
      case ShuffleOp::Permps: emit_three(Inst::kIdVpermps, instruction, 2, 0); break;
      case ShuffleOp::Permt2ps:
        if (instruction.result == instruction.in[2]) {
          emit_three(Inst::kIdVpermi2ps, instruction, 0, 1);
        } else {
          emit_three(Inst::kIdVpermt2ps, instruction, 2, 1);
        }
        break;
    }
  }

  void emit_one(const Instruction& instruction) {
    switch (instruction.op) {
      case Op::Load:
      case Op::Store: emit_access(instruction); break;
      case Op::Broadcast: emit_broadcast(instruction); break;
      case Op::Prefetch: as.prefetcht1(memory(instruction.address)); break;
      case Op::Add: emit_binary(Inst::kIdVaddps, Inst::kIdVaddpd, instruction); break;
      case Op::Sub: emit_binary(Inst::kIdVsubps, Inst::kIdVsubpd, instruction); break;
      case Op::Mul: emit_binary(Inst::kIdVmulps, Inst::kIdVmulpd, instruction); break;
      case Op::Div: emit_binary(Inst::kIdVdivps, Inst::kIdVdivpd, instruction); break;
      case Op::Max: emit_binary(Inst::kIdVmaxps, Inst::kIdVmaxpd, instruction); break;
      case Op::Sqrt: emit_unary(single_ ? Inst::kIdVsqrtps : Inst::kIdVsqrtpd, instruction); break;
      case Op::AddBits: emit_binary(Inst::kIdVpaddd, Inst::kIdVpaddq, instruction); break;
      case Op::AndBits: emit_binary(Inst::kIdVandps, Inst::kIdVandpd, instruction); break;
      case Op::ShiftLeft: emit_shift(single_ ? Inst::kIdVpslld : Inst::kIdVpsllq, instruction); break;
      case Op::ShiftRight: emit_shift(single_ ? Inst::kIdVpsrld : Inst::kIdVpsrlq, instruction); break;
      case Op::FromInteger: emit_unary(Inst::kIdVcvtdq2ps, instruction); break;
      case Op::MulAdd:
      case Op::MulSub:
      case Op::MulLess: emit_fused(instruction); break;
      case Op::AddTurned:
      case Op::SubTurned:
      case Op::MulAddReal:
      case Op::MulSubReal:
      case Op::MulAddTurned:
      case Op::MulSubTurned: expect(false, "x86 has no complex instructions"); break;
      case Op::Carried:
      case Op::Carry: break;
      case Op::Shuffle: emit_shuffle(instruction); break;
      case Op::Move: emit_unary(Inst::kIdVmovaps, instruction); break;
    }
  }

  bool single_;
  std::optional<WindowsFrame> windows_;
  std::vector<int> masks_;
  int index_in_rax_ = kNoIndex;
};

}  // namespace

std::unique_ptr<Emitter> make_emitter(Precision precision, Listing listing) {
  return std::make_unique<X86Emitter>(precision, listing);
}

}  // namespace spfft::jit::x86
