#include "tests/jit/random_bodies.hpp"

#include <cstring>

#include "jit/ops/step.hpp"
#include "jit/os/executable.hpp"
#include "jit/stitch/snippet.hpp"

namespace testing {
namespace {

using jit::Register;
using jit::Value;

constexpr int kRows = 24;
constexpr jit::Offset kArrayBytes = jit::Offset{kRows} * jit::kMaxVectorBytes;

template <class Real>
Bytes random_reals(std::mt19937& random, jit::Offset bytes) {
  std::vector<Real> reals(bytes / sizeof(Real));
  std::generate(reals.begin(), reals.end(), [&] { return std::uniform_real_distribution<Real>(-1, 1)(random); });
  Bytes result(bytes);
  std::memcpy(result.data(), reals.data(), result.size());
  return result;
}

class KernelDraw {
 public:
  KernelDraw(std::mt19937& random, jit::Isa isa, jit::Precision precision)
      : random_(random), builder_(jit::target_for(isa), precision) {
    builder_.set_vector_bytes(std::max(16, builder_.vector_bytes() >> (below(4) == 0 ? 1 : 0)));
  }

  jit::LoopBody loop_body() && {
    const int rows = 1 + below(kRows);
    for (int number = 0; number < rows; ++number)
      values_.push_back(builder_.load(row(Register::Source, number), scalars()));
    for (int count = below(120); count > 0; --count) {
      const jit::Builder::Scope scope(builder_, static_cast<jit::Placement>(below(3)));
      values_.push_back(action());
    }
    if (below(3) == 0) builder_.prefetch(row(Register::Source, kRows));
    const jit::Builder::Scope scope(builder_, jit::Placement::WhenReady);
    for (int number = 0; number < rows; ++number) builder_.store(row(Register::Target, number), any(), scalars());
    return std::move(builder_).finish();
  }

 private:
  int below(int limit) { return static_cast<int>(random_() % static_cast<unsigned>(limit)); }
  int scalars() { return below(5) == 0 ? 1 + below(builder_.lanes()) : builder_.lanes(); }
  Value any() { return values_[below(static_cast<int>(values_.size()))]; }
  [[nodiscard]] jit::Address row(Register base, int number) const {
    return {base, jit::kNoIndex, jit::Offset{number} * builder_.vector_bytes()};
  }

  Value multiplier() {
    if (below(2) == 0) return builder_.multiplier(0.125 * (1 + below(7)), 0.5);
    const int scalars = below(2) == 0 ? 1 : builder_.lanes();
    return builder_.broadcast(row(Register::Factors, below(kRows)), scalars);
  }

  Value complex_action(Value a, Value b) {
    const Value pairs = builder_.load(row(Register::Factors, below(kRows)), builder_.lanes());
    const Value real_parts{pairs.node, jit::kRealParts};
    switch (below(7)) {
      case 0: return builder_.add_turned(a, b);
      case 1: return builder_.sub_turned(a, b);
      case 2: return builder_.mul(a, real_parts);
      case 3: return builder_.mul_add(a, real_parts, b);
      case 4: return builder_.mul_sub(a, real_parts, b);
      case 5: return builder_.mul_add_turned(a, pairs, b);
      default: return builder_.mul_sub_turned(a, pairs, b);
    }
  }

  Value action() {
    const Value a = any();
    const Value b = any();
    if (builder_.traits().has_complex_ops && below(3) == 0) return complex_action(a, b);
    switch (below(7)) {
      case 0: return builder_.add(a, b);
      case 1: return builder_.sub(a, b);
      case 2: return builder_.mul(a, multiplier());
      case 3: return builder_.mul_add(a, multiplier(), b);
      case 4: return builder_.mul_sub(a, multiplier(), b);
      case 5: return builder_.negated(a);
      default: return builder_.shuffle(a, b, random_pattern(random_, builder_.lanes(), 1 + below(2)));
    }
  }

  std::mt19937& random_;
  jit::Builder builder_;
  std::vector<Value> values_;
};

}  // namespace

jit::Pattern random_pattern(std::mt19937& random, int lanes, int operands) {
  const bool sparse = random() % 2 == 0;  // which the cheap instructions can often serve
  return jit::make_pattern(lanes, [&](int lane) {
    const auto source = static_cast<int>(random() % (operands * lanes));
    return sparse && lane > 0 && random() % lanes > 0 ? jit::kAnyLane
                                                      : source / lanes * jit::kMaxLanes + source % lanes;
  });
}

Case random_case(jit::Isa isa, unsigned seed) {
  std::mt19937 random(seed);
  const auto precision = seed % 2 == 0 ? jit::Precision::Single : jit::Precision::Double;
  const auto reals = precision == jit::Precision::Single ? random_reals<float> : random_reals<double>;
  return {isa,
          {KernelDraw(random, isa, precision).loop_body(), std::vector<jit::ByteLoop>(seed / 2 % 2)},
          {reals(random, 2 * kArrayBytes), reals(random, kArrayBytes), seed / 4 % 2 == 0 ? 0 : kArrayBytes}};
}

Memory run_machine_code(const Case& drawn, const jit::Target& target, jit::Count iterations) {
  const jit::Snippet snippet = jit::assemble(drawn.routine, target, jit::Listing::Off);
  const std::unique_ptr<jit::Emitter> emitter = target.emitter(drawn.routine.loop_body.precision, jit::Listing::Off);
  const jit::Label constants = emitter->new_label();
  emitter->enter(snippet.frame);
  emitter->set(jit::Register::Counter, iterations);
  emitter->load_address(jit::Register::Constants, constants);
  emitter->embed(snippet.code);
  emitter->leave(snippet.frame);
  emitter->embed_data(constants, snippet.constants);
  const jit::MachineCode machine = emitter->finish();
  const spfft::os::ExecutableCode code = spfft::os::make_executable(machine.bytes, machine.unwind_entry);
  Memory memory = drawn.memory;
  reinterpret_cast<jit::Function>(code.mapping.get())(memory.data.data(), &memory.data[memory.target], nullptr, nullptr,
                                                      memory.factors.data(), nullptr);
  return memory;
}

}  // namespace testing
