// Instruction selection for AArch64 NEON, without and with the complex arithmetic of Armv8.3 (FEAT_FCMA).
#include "jit/os/processor.hpp"
#include "jit/preassembled/kit.hpp"
#include "jit/targets/neon/neon.hpp"
#include "jit/targets/targets.hpp"

namespace spfft::jit::neon {
namespace {

struct FixedShuffle {
  ShuffleOp op;
  std::uint8_t immediate;
  std::array<int, 4> sources;  // 4 to 7 are the second operand's lanes
};

constexpr std::array<FixedShuffle, 12> kFixedShuffles{{{ShuffleOp::Zip1, 0, {0, 4, 1, 5}},
                                                       {ShuffleOp::Zip2, 0, {2, 6, 3, 7}},
                                                       {ShuffleOp::Uzp1, 0, {0, 2, 4, 6}},
                                                       {ShuffleOp::Uzp2, 0, {1, 3, 5, 7}},
                                                       {ShuffleOp::Trn1, 0, {0, 4, 2, 6}},
                                                       {ShuffleOp::Trn2, 0, {1, 5, 3, 7}},
                                                       {ShuffleOp::Zip1Wide, 0, {0, 1, 4, 5}},
                                                       {ShuffleOp::Zip2Wide, 0, {2, 3, 6, 7}},
                                                       {ShuffleOp::Rev64, 0, {1, 0, 3, 2}},
                                                       {ShuffleOp::Ext, 4, {1, 2, 3, 4}},
                                                       {ShuffleOp::Ext, 8, {2, 3, 4, 5}},
                                                       {ShuffleOp::Ext, 12, {3, 4, 5, 6}}}};

ShuffleChoice choose_neon(ShuffleOp op, std::uint8_t immediate, int cost) {
  return {{static_cast<std::uint8_t>(op), immediate}, cost};
}

class Neon final : public Target {
 public:
  constexpr explicit Neon(Isa isa) : has_fcma_(isa == Isa::NeonFcma) {}

  [[nodiscard]] std::string_view name() const override { return has_fcma_ ? "neon-fcma" : "neon"; }
  [[nodiscard]] std::string_view family() const override { return "neon"; }

  [[nodiscard]] bool runs_here() const override {
#if defined(__aarch64__)
    return !has_fcma_ || os::has_fcma();
#else
    return false;
#endif
  }

  // It lists no pipes. They are all alike, and a depth-first order keeps loads and stores in their pairs.
  [[nodiscard]] Traits traits() const override {
    return {.vector_bytes = 16,
            .registers = 32,
            .multiplies_by_lane = true,
            .overwrites_addend = true,
            .has_complex_ops = has_fcma_,
            .pairs_accesses = true,
            .zips_in_stores = true};
  }

  [[nodiscard]] std::optional<ShuffleChoice> select_shuffle(const Pattern& pattern, int /*bytes*/) const override {
    const bool single = has_one_operand(pattern);
    const int second = single ? 0 : kMaxLanes;
    for (const FixedShuffle& fixed : kFixedShuffles) {
      const auto source_of = [&](int lane) { return fixed.sources[lane] % 4 + fixed.sources[lane] / 4 * second; };
      if (pattern_matches(pattern, 4, source_of)) return choose_neon(fixed.op, fixed.immediate, 2);
    }
    if (!single && !is_blend(pattern, 4)) return std::nullopt;
    ShuffleChoice choice = choose_neon(single ? ShuffleOp::Tbl : ShuffleOp::Bsl, 0, 3);
    auto& control = choice.control.emplace();
    for (int lane = 0; lane < 4; ++lane) {
      const auto source = static_cast<std::uint32_t>(pattern[lane] == kAnyLane ? lane : pattern[lane]);
      control[lane] = single ? 0x03020100U + 0x04040404U * source : (source < kMaxLanes ? ~0U : 0U);
    }
    return choice;
  }

  [[nodiscard]] std::string_view shuffle_name(ShuffleCode code) const override {
    constexpr std::array kNames{"zip1",    "zip2",    "uzp1",  "uzp2", "trn1", "trn2",
                                "zip1.2d", "zip2.2d", "rev64", "ext",  "tbl",  "bsl"};
    return kNames.at(code.opcode);
  }

  [[nodiscard]] Constraints constraints(const Action& action) const override {
    const bool selects = action.op == Op::Shuffle && ShuffleOp{action.shuffle.opcode} == ShuffleOp::Bsl;
    return {.result_overwrites_one_of = selects || is_fused(action.op) ? 0b100U : 0U};
  }

  [[nodiscard]] std::unique_ptr<Emitter> emitter(Precision precision, Listing listing) const override {
    return make_emitter(precision, listing);
  }

  // The compiler's own 128-bit vectors are NEON's.
  [[nodiscard]] std::span<const Kit* const> kits(Precision precision) const override { return generic_kits(precision); }

 private:
  bool has_fcma_;
};

constexpr Neon kNeon(Isa::Neon);
constexpr Neon kNeonFcma(Isa::NeonFcma);

}  // namespace
}  // namespace spfft::jit::neon

const spfft::jit::Target& spfft::jit::neon_target() { return neon::kNeon; }
const spfft::jit::Target& spfft::jit::neon_fcma_target() { return neon::kNeonFcma; }
