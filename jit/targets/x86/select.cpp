// Instruction selection for AVX2 with FMA, and for AVX-512 (F, VL and DQ).
#include "jit/os/x86_cpu.hpp"
#include "jit/targets/targets.hpp"
#include "jit/targets/x86/kits.hpp"
#include "jit/targets/x86/x86.hpp"

namespace spfft::jit::x86 {
namespace {

ShuffleChoice choose_x86(ShuffleOp op, int immediate, int cost) {
  const bool is_far = op >= ShuffleOp::Perm2f128 && op != ShuffleOp::Permilps;
  return {{static_cast<std::uint8_t>(op), static_cast<std::uint8_t>(immediate), is_far}, cost};
}

// Finds an immediate made of fields of `bits` bits. `field_of` names the field that steers a lane,
// and `source_of` the lane that a value of that field selects.
template <class FieldOf, class SourceOf>
std::optional<int> find_immediate(const Pattern& pattern, int lanes, int bits, FieldOf field_of, SourceOf source_of) {
  std::array<int, 8> fields{-1, -1, -1, -1, -1, -1, -1, -1};
  int immediate = 0;
  for (int lane = 0; lane < lanes; ++lane) {
    if (pattern[lane] == kAnyLane) continue;
    int& field = fields[field_of(lane)];
    for (int value = 0; field < 0 && value < 1 << bits; ++value) {
      if (source_of(lane, value) == pattern[lane]) field = value;
    }
    if (field < 0 || source_of(lane, field) != pattern[lane]) return std::nullopt;
    immediate |= field << (bits * field_of(lane));
  }
  return immediate;
}

// A lane that is free to hold anything must still hold a whole double. Two low halves can make a signalling NaN.
int free_odd_fields(const Pattern& pattern, int lanes) {
  int immediate = 0b01'00'01'00;
  for (int lane = 0; lane < lanes; ++lane) {
    if (pattern[lane] != kAnyLane) immediate &= ~(3 << 2 * (lane % 4));
  }
  return immediate;
}

std::optional<ShuffleChoice> within_128_bits(const Pattern& pattern, int lanes, int second) {
  const auto shufps = find_immediate(
      pattern, lanes, 2, [](int lane) { return lane % 4; },
      [&](int lane, int value) { return lane / 4 * 4 + value + lane % 4 / 2 * second; });
  if (shufps) return choose_x86(ShuffleOp::Shufps, *shufps | free_odd_fields(pattern, lanes), 2);
  for (const int half : {0, 2}) {
    const auto unpack = [&](int lane) { return lane / 4 * 4 + half + lane % 4 / 2 + lane % 2 * second; };
    if (pattern_matches(pattern, lanes, unpack)) {
      return choose_x86(half == 0 ? ShuffleOp::Unpcklps : ShuffleOp::Unpckhps, 0, 2);
    }
  }
  return std::nullopt;
}

// Two pipes add and two multiply, so a slot is a quarter of a cycle. Intel's cores take the same tables.
constexpr Pipes zen_pipes(int add_latency, int shuffle_latency, Pipes::Timing far_shuffle, int window) {
  return {.timings = {{{.pipe = 0, .interval = 2, .latency = add_latency},
                       {.pipe = 1, .interval = 2, .latency = 12},
                       {.pipe = 1, .interval = 2, .latency = 16},
                       {.pipe = 2, .interval = 2, .latency = shuffle_latency},
                       far_shuffle,
                       {.pipe = 3, .interval = 4}}},
          .store_toll = 2,
          .window = window,
          .gains_by_overlap = true};
}
constexpr Pipes kZen5Pipes = zen_pipes(8, 8, {.pipe = 2, .interval = 2, .latency = 20}, 24);
constexpr Pipes kZen3Pipes = zen_pipes(12, 4, {.pipe = 2, .interval = 4, .latency = 16}, 16);

class X86 final : public Target {
 public:
  constexpr explicit X86(Isa isa) : wide_(isa == Isa::Avx512) {}

  [[nodiscard]] std::string_view name() const override { return wide_ ? "avx512" : "avx2"; }

  [[nodiscard]] bool runs_here() const override { return wide_ ? os::x86_cpu().runs_avx512 : os::x86_cpu().runs_avx2; }

  [[nodiscard]] Traits traits() const override {
    return {.vector_bytes = wide_ ? 64 : 32,
            .registers = wide_ ? 32 : 16,
            .masks = wide_,
            .permutes_pairs = wide_,
            .negates_addend = true,
            .pipes = wide_ ? kZen5Pipes : kZen3Pipes};
  }

  [[nodiscard]] std::optional<ShuffleChoice> select_shuffle(const Pattern& pattern, int bytes) const override {
    const int lanes = bytes / 4;
    const bool single = has_one_operand(pattern);
    const int second = single ? 0 : kMaxLanes;
    if (const auto choice = within_128_bits(pattern, lanes, second)) return choice;
    if (const auto choice = across_128_bits(pattern, lanes, second)) return choice;
    if (!wide_ && is_blend(pattern, lanes)) {
      int mask = 0;
      for (int lane = 0; lane < lanes; ++lane) mask |= pattern[lane] >= kMaxLanes ? 1 << lane : 0;
      return choose_x86(ShuffleOp::Blendps, mask, 2);
    }
    if (!single && !wide_) return std::nullopt;
    ShuffleChoice choice = single ? choose_x86(lanes == 4 ? ShuffleOp::Permilps : ShuffleOp::Permps, 0, 3)
                                  : choose_x86(ShuffleOp::Permt2ps, 0, 3);
    auto& control = choice.control.emplace();
    for (int lane = 0; lane < lanes; ++lane) {
      const int source = pattern[lane] == kAnyLane ? lane : pattern[lane];
      control[lane] = static_cast<std::uint32_t>(source % kMaxLanes + source / kMaxLanes * lanes);
    }
    return choice;
  }

  [[nodiscard]] std::string_view shuffle_name(ShuffleCode code) const override {
    constexpr std::array kNames{"shufps",    "unpcklps", "unpckhps", "blendps", "perm2f128",
                                "shuff32x4", "permpd",   "permilps", "permps",  "permt2ps"};
    return kNames.at(code.opcode);
  }

  [[nodiscard]] Constraints constraints(const Action& action) const override {
    switch (action.op) {
      case Op::Add:
      case Op::Mul: return {.may_be_memory = 0b011};
      case Op::Sub:
      case Op::Max:
      case Op::AddBits:
      case Op::AndBits: return {.may_be_memory = 0b010};
      case Op::MulAdd:
      case Op::MulSub:
      case Op::MulLess: return {.may_be_memory = 0b111, .result_overwrites_one_of = 0b111};
      case Op::Shuffle:
        return {.may_be_memory = 0b010,
                .result_overwrites_one_of = ShuffleOp{action.shuffle.opcode} == ShuffleOp::Permt2ps ? 0b101U : 0U};
      default: return {};
    }
  }

  [[nodiscard]] std::unique_ptr<Emitter> emitter(Precision precision, Listing listing) const override {
    return make_emitter(precision, listing);
  }

  [[nodiscard]] std::span<const Kit* const> kits(Precision precision) const override {
    static constexpr std::array kLists{kAvx512Kits.data(),     kAvx2Kits.data(),     kGenericKits.data(),
                                       kAvx512Kits.data() + 1, kAvx2Kits.data() + 1, kGenericKits.data() + 1};
    return std::span(kLists).subspan(3 * static_cast<std::size_t>(precision), 3).last(wide_ ? 3 : 2);
  }

 private:
  [[nodiscard]] std::optional<ShuffleChoice> across_128_bits(const Pattern& pattern, int lanes, int second) const {
    if (lanes == 4) return std::nullopt;
    const auto quarter = [](int lane) { return lane / 4; };
    if (wide_) {
      const auto immediate = find_immediate(pattern, lanes, lanes / 8, quarter, [&](int lane, int value) {
        return value * 4 + lane % 4 + (lane < lanes / 2 ? 0 : second);
      });
      if (immediate) return choose_x86(ShuffleOp::Shuff32x4, *immediate, 2);
    } else {
      const auto immediate = find_immediate(pattern, lanes, 4, quarter, [&](int lane, int value) {
        return value % 2 * 4 + lane % 4 + value / 2 % 2 * second;
      });
      if (immediate) return choose_x86(ShuffleOp::Perm2f128, *immediate, 2);
    }
    const auto immediate = find_immediate(
        pattern, lanes, 2, [](int lane) { return lane / 2 % 4; },
        [](int lane, int value) { return lane / 8 * 8 + value * 2 + lane % 2; });
    if (immediate) return choose_x86(ShuffleOp::Permpd, *immediate, 2);
    return std::nullopt;
  }

  bool wide_;
};

constexpr X86 kAvx2(Isa::Avx2);
constexpr X86 kAvx512(Isa::Avx512);

}  // namespace
}  // namespace spfft::jit::x86

const spfft::jit::Target& spfft::jit::avx2_target() { return x86::kAvx2; }
const spfft::jit::Target& spfft::jit::avx512_target() { return x86::kAvx512; }
