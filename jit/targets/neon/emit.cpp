// Encodes instructions for AArch64.
//
// x0-x5 are the six pointers (and the six arguments), x6 Constants, x7 Counter, x8-x15 anchors for
// far addresses, x16 and x17 temporaries. x18 is left alone: Apple reserves it.
#include <algorithm>
#include <bit>

#include "jit/targets/asmjit_emitter.hpp"
#include "jit/targets/neon/neon.hpp"

namespace spfft::jit::neon {
namespace {

namespace a64 = asmjit::a64;
using adapter::ArmVector;

constexpr std::uint32_t kFirstAnchor = 8;
constexpr Offset kProbeStride = 4096;
constexpr Offset kPairReach = 1024;
constexpr Offset kAddReach = 4096;

a64::Gp general(Register reg) { return reg == Register::Stack ? a64::sp : a64::x(static_cast<std::uint32_t>(reg)); }

ArmVector vector(VectorRegister reg) { return a64::v(static_cast<std::uint32_t>(physical_register(reg))); }

enum class Reach : std::uint8_t { Exact, Scaled, Single, Pair };

bool reaches(Offset offset, int bytes, Reach reach) {
  switch (reach) {
    case Reach::Exact: return offset == 0;
    case Reach::Pair: return offset % 16 == 0 && offset >= -kPairReach && offset < kPairReach;
    default: break;
  }
  return (reach == Reach::Single && offset >= -256 && offset < 256) ||
         (offset >= 0 && offset % bytes == 0 && offset / bytes < 4096);
}

class NeonEmitter final : public AsmjitEmitter<a64::Assembler> {
 public:
  NeonEmitter(Precision precision, Listing listing)
      : AsmjitEmitter(asmjit::Arch::kAArch64, listing), single_(precision == Precision::Single) {}

  void prepare(std::span<const Instruction> /*body*/) override {}

  void emit(std::span<const Instruction> body) override {
    const std::vector<Instruction> instructions = with_structure_stores(body);
    anchors_.fill({});
    for (std::size_t at = 0; at < instructions.size(); ++at) {
      if (at + 1 < instructions.size() && emit_pair(instructions[at], instructions[at + 1])) {
        ++at;
      } else {
        emit_one(instructions[at]);
      }
    }
  }

  void enter(const Frame& frame) override {
    as.hint(34);  // bti c
    if (!needs_frame(frame)) return;
    as.stp(a64::x29, a64::x30, a64::ptr_pre(a64::sp, -80));
    as.mov(a64::x29, a64::sp);
    for_saved_pairs(frame, [&](auto low, auto high, auto slot) { as.stp(low, high, slot); });
    for (Offset left = (frame.bytes + 15) / 16 * 16; left > 0; left -= kProbeStride) {
      as.sub(a64::sp, a64::sp, std::min(left, kProbeStride));
      if (left > kProbeStride) as.str(a64::xzr, a64::ptr(a64::sp));  // never step over a guard page
    }
  }

  void leave(const Frame& frame) override {
    if (needs_frame(frame)) {
      as.mov(a64::sp, a64::x29);
      for_saved_pairs(frame, [&](auto low, auto high, auto slot) { as.ldp(low, high, slot); });
      as.ldp(a64::x29, a64::x30, a64::ptr_post(a64::sp, 80));
    }
    as.mov(a64::w0, 0);
    as.ret(a64::x30);
  }

  void set(Register target, Offset value) override { set_immediate(general(target), value); }
  void add(Register target, Offset value) override {
    if (value != 0) add_immediate(general(target), general(target), value);
  }
  void load(Register target, Register base, Offset offset) override { as.ldr(general(target), word(base, offset)); }
  void store(Offset slot, Register value) override { as.str(general(value), word(Register::Stack, slot)); }

  void add_product(Register target, Offset slot, Offset factor) override {
    as.ldr(a64::x16, word(Register::Stack, slot));
    set_immediate(a64::x17, factor);
    as.madd(general(target), a64::x16, a64::x17, general(target));
  }

  void realign(Offset unit, int element_bytes) override {
    as.sub(a64::x16, a64::xzr, general(Register::Source));
    set_immediate(a64::x17, unit - element_bytes);
    as.and_(a64::x16, a64::x16, a64::x17);
    as.add(general(Register::Source), general(Register::Source), a64::x16);
    as.add(general(Register::Indices), general(Register::Indices), a64::x16, a64::lsr(single_ ? 1 : 2));
  }

  void load_address(Register target, Label label) override { as.adr(general(target), native(label)); }

  void jump(Label label) override { as.b(native(label)); }

  void count_down(Label repeat) override {
    as.subs(general(Register::Counter), general(Register::Counter), 1);
    as.b_ne(native(repeat));
  }

 private:
  struct Anchor {
    std::optional<Address> address;
    Count last_use = 0;
  };

  static bool needs_frame(const Frame& frame) {
    return frame.bytes > 0 || frame.vector_registers > kCallerSavedVectors;
  }

  template <class Access>
  static void for_saved_pairs(const Frame& frame, Access access) {
    for (int saved = 0; kCallerSavedVectors + saved < frame.vector_registers; saved += 2) {
      const auto id = static_cast<std::uint32_t>(8 + saved);
      access(a64::d(id), a64::d(id + 1), a64::ptr(a64::sp, 16 + 8 * saved));
    }
  }

  void set_immediate(const a64::Gp& target, Offset value) {
    const auto bits = static_cast<std::uint64_t>(value);
    as.movz(target, bits & 0xFFFFU);
    for (std::uint32_t shift = 16; shift < 64; shift += 16) {
      if (const std::uint64_t part = (bits >> shift) & 0xFFFFU; part != 0) as.movk(target, part, a64::lsl(shift));
    }
  }

  void add_immediate(const a64::Gp& target, a64::Gp source, Offset value) {
    const Offset size = value < 0 ? -value : value;
    const auto id = value < 0 ? a64::Inst::kIdSub : a64::Inst::kIdAdd;
    if (size >= Offset{1} << 24) {
      set_immediate(a64::x17, size);
      as.emit(id, target, source, a64::x17);
      return;
    }
    if (size >= 4096) {
      as.emit(id, target, source, asmjit::Imm(size - size % 4096));
      source = target;
    }
    if (size % 4096 != 0 || size == 0) as.emit(id, target, source, asmjit::Imm(size % 4096));
  }

  a64::Mem word(Register base, Offset offset) {
    if (reaches(offset, 8, Reach::Single)) return a64::ptr(general(base), static_cast<std::int32_t>(offset));
    add_immediate(a64::x16, general(base), offset);
    return a64::ptr(a64::x16);
  }

  a64::Mem memory(const Address& address, int bytes, Reach reach) {
    if (address.index == kNoIndex && reaches(address.offset, bytes, reach)) {
      return a64::ptr(general(address.base), static_cast<std::int32_t>(address.offset));
    }
    // No other access would find an anchor at just this place, so it takes a temporary.
    if (reach == Reach::Exact) {
      const Offset near = address.offset % kAddReach;
      const bool is_near = address.index == kNoIndex && near == address.offset;
      const a64::Gp base = is_near ? general(address.base) : anchor_at(address.plus(-near));
      if (near == 0) return a64::ptr(base);
      add_immediate(a64::x16, base, near);
      return a64::ptr(a64::x16);
    }
    for (const Anchor& anchor : anchors_) {
      if (!anchor.address || anchor.address->base != address.base || anchor.address->index != address.index) continue;
      const Offset distance = address.offset - anchor.address->offset;
      if (reaches(distance, bytes, reach))
        return a64::ptr(anchor_at(*anchor.address), static_cast<std::int32_t>(distance));
    }
    // From the middle of its stretch, an anchor reaches the most neighbours.
    const Offset inside = address.offset & (2 * kPairReach - 1);
    const Offset distance = reach == Reach::Pair && inside % 16 == 0 ? inside - kPairReach : 0;
    return a64::ptr(anchor_at(address.plus(-distance)), static_cast<std::int32_t>(distance));
  }

  // A new one takes the place of that which was used longest ago.
  a64::Gp anchor_at(Address address) {
    const auto is_older = [](const Anchor& a, const Anchor& b) { return a.last_use < b.last_use; };
    auto anchor =
        std::find_if(anchors_.begin(), anchors_.end(), [&](const Anchor& each) { return each.address == address; });
    const bool is_new = anchor == anchors_.end();
    if (is_new) anchor = std::min_element(anchors_.begin(), anchors_.end(), is_older);
    *anchor = {address, ++clock_};
    const a64::Gp reg = a64::x(kFirstAnchor + static_cast<std::uint32_t>(anchor - anchors_.begin()));
    if (!is_new) return reg;
    if (address.index == kNoIndex) {
      add_immediate(reg, general(address.base), address.offset);
    } else {
      as.ldrsw(reg, a64::ptr(general(Register::Indices), 4 * address.index));
      as.add(reg, general(address.base), reg, a64::lsl(single_ ? 2 : 3));
      if (address.offset != 0) add_immediate(reg, reg, address.offset);
    }
    return reg;
  }

  static VectorRegister moved(const Instruction& access) {
    return access.op == Op::Load ? access.result : access.in[0];
  }

  bool emit_pair(const Instruction& first, const Instruction& second) {
    if ((first.op != Op::Load && first.op != Op::Store) || second.op != first.op) return false;
    if (first.in[1] != kNoOperand || second.in[1] != kNoOperand) return false;
    if (first.memory_bytes != 16 || second.memory_bytes != 16 || moved(first) == moved(second)) return false;
    const bool ascending = second.address == first.address.plus(16);
    if (!ascending && first.address != second.address.plus(16)) return false;
    const Instruction& low = ascending ? first : second;
    const Instruction& high = ascending ? second : first;
    as.emit(first.op == Op::Load ? a64::Inst::kIdLdp_v : a64::Inst::kIdStp_v, vector(moved(low)).q(),
            vector(moved(high)).q(), memory(low.address, 16, Reach::Pair));
    return true;
  }

  void emit_access(const Instruction& access) {
    const int bytes = access.memory_bytes;
    const ArmVector whole = vector(moved(access));
    if (access.in[1] != kNoOperand) {
      const ArmVector second = vector(access.in[1]);
      const bool words = ShuffleOp{access.shuffle.opcode} == ShuffleOp::Zip1;
      as.st2(words ? whole.s4() : whole.d2(), words ? second.s4() : second.d2(),
             memory(access.address, bytes, Reach::Exact));
      return;
    }
    const a64::Vec part = bytes == 16 ? a64::Vec(whole.q()) : bytes == 8 ? a64::Vec(whole.d()) : a64::Vec(whole.s());
    const a64::Mem place = memory(access.address, bytes, Reach::Single);
    const bool scaled = place.offset() >= 0 && place.offset() % bytes == 0;
    if (access.op == Op::Load) {
      as.emit(scaled ? a64::Inst::kIdLdr_v : a64::Inst::kIdLdur_v, part, place);
    } else {
      as.emit(scaled ? a64::Inst::kIdStr_v : a64::Inst::kIdStur_v, part, place);
    }
  }

  [[nodiscard]] ArmVector lanes(VectorRegister reg) const { return single_ ? vector(reg).s4() : vector(reg).d2(); }

  void emit_arithmetic(asmjit::InstId id, const Instruction& instruction) {
    ArmVector second = lanes(instruction.in[1]);
    if (instruction.lane != kWholeVector) {
      const auto lane = static_cast<std::uint32_t>(static_cast<std::uint8_t>(instruction.lane));
      second = single_ ? second.s(lane) : second.d(lane);
    }
    as.emit(id, lanes(instruction.result), lanes(instruction.in[0]), second);
  }

  void emit_shift(asmjit::InstId id, const Instruction& instruction) {
    as.emit(id, lanes(instruction.result), lanes(instruction.in[0]), asmjit::Imm(instruction.shuffle.immediate));
  }

  // FCMLA takes one part of its first operand, and both of its second.
  void emit_complex(const Instruction& instruction, int degrees) {
    const int first = is_fused(instruction.op) ? 1 : 0;
    as.emit(is_fused(instruction.op) ? a64::Inst::kIdFcmla_v : a64::Inst::kIdFcadd_v, lanes(instruction.result),
            lanes(instruction.in[first]), lanes(instruction.in[1 - first]), asmjit::Imm(degrees));
  }

  void emit_shuffle(const Instruction& instruction) {
    const ArmVector result = vector(instruction.result);
    const ArmVector a = vector(instruction.in[0]);
    const ArmVector b = vector(instruction.in[1]);
    switch (ShuffleOp{instruction.shuffle.opcode}) {
      case ShuffleOp::Zip1: as.zip1(result.s4(), a.s4(), b.s4()); break;
      case ShuffleOp::Zip2: as.zip2(result.s4(), a.s4(), b.s4()); break;
      case ShuffleOp::Uzp1: as.uzp1(result.s4(), a.s4(), b.s4()); break;
      case ShuffleOp::Uzp2: as.uzp2(result.s4(), a.s4(), b.s4()); break;
      case ShuffleOp::Trn1: as.trn1(result.s4(), a.s4(), b.s4()); break;
      case ShuffleOp::Trn2: as.trn2(result.s4(), a.s4(), b.s4()); break;
      case ShuffleOp::Zip1Wide: as.zip1(result.d2(), a.d2(), b.d2()); break;
      case ShuffleOp::Zip2Wide: as.zip2(result.d2(), a.d2(), b.d2()); break;
      case ShuffleOp::Rev64: as.rev64(result.s4(), a.s4()); break;
      case ShuffleOp::Ext: as.ext(result.b16(), a.b16(), b.b16(), instruction.shuffle.immediate); break;
      case ShuffleOp::Tbl: as.tbl(result.b16(), a.b16(), vector(instruction.in[2]).b16()); break;
      case ShuffleOp::Bsl: as.bsl(result.b16(), a.b16(), b.b16()); break;
    }
  }

  void emit_one(const Instruction& instruction) {
    switch (instruction.op) {
      case Op::Load:
      case Op::Store: emit_access(instruction); break;
      case Op::Broadcast: as.ld1r(vector(instruction.result).d2(), memory(instruction.address, 8, Reach::Exact)); break;
      case Op::Prefetch: {
        constexpr std::uint32_t kPrefetchToL2 = 0xF9800002;  // prfm pldl2keep, which asmjit got late
        const a64::Mem place = memory(instruction.address, 8, Reach::Scaled);
        const std::uint32_t instruction_word =
            kPrefetchToL2 | static_cast<std::uint32_t>(place.offset() / 8) << 10U | adapter::base_of(place) << 5U;
        as.embed(&instruction_word, sizeof instruction_word);
        break;
      }
      case Op::Add: emit_arithmetic(a64::Inst::kIdFadd_v, instruction); break;
      case Op::Sub: emit_arithmetic(a64::Inst::kIdFsub_v, instruction); break;
      case Op::Mul: emit_arithmetic(a64::Inst::kIdFmul_v, instruction); break;
      case Op::Div: emit_arithmetic(a64::Inst::kIdFdiv_v, instruction); break;
      case Op::Max: emit_arithmetic(a64::Inst::kIdFmax_v, instruction); break;
      case Op::Sqrt: as.emit(a64::Inst::kIdFsqrt_v, lanes(instruction.result), lanes(instruction.in[0])); break;
      case Op::AddBits: emit_arithmetic(a64::Inst::kIdAdd_v, instruction); break;
      case Op::AndBits:
        as.and_(vector(instruction.result).b16(), vector(instruction.in[0]).b16(), vector(instruction.in[1]).b16());
        break;
      case Op::ShiftLeft: emit_shift(a64::Inst::kIdShl_v, instruction); break;
      case Op::ShiftRight: emit_shift(a64::Inst::kIdUshr_v, instruction); break;
      case Op::FromInteger: as.emit(a64::Inst::kIdScvtf_v, lanes(instruction.result), lanes(instruction.in[0])); break;
      case Op::MulAdd: emit_arithmetic(a64::Inst::kIdFmla_v, instruction); break;
      case Op::MulSub: emit_arithmetic(a64::Inst::kIdFmls_v, instruction); break;
      case Op::MulLess: expect(false, "NEON has no instruction that negates an addend"); break;
      case Op::Carried:
      case Op::Carry: break;
      case Op::MulAddReal: emit_complex(instruction, 0); break;
      case Op::MulSubReal: emit_complex(instruction, 180); break;
      case Op::AddTurned:
      case Op::MulAddTurned: emit_complex(instruction, 90); break;
      case Op::SubTurned:
      case Op::MulSubTurned: emit_complex(instruction, 270); break;
      case Op::Shuffle: emit_shuffle(instruction); break;
      case Op::Move: as.mov(vector(instruction.result).b16(), vector(instruction.in[0]).b16()); break;
    }
  }

  bool single_;
  std::array<Anchor, 8> anchors_{};
  Count clock_ = 0;
};

}  // namespace

std::unique_ptr<Emitter> make_emitter(Precision precision, Listing listing) {
  return std::make_unique<NeonEmitter>(precision, listing);
}

}  // namespace spfft::jit::neon
