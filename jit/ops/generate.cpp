#include "jit/ops/generate.hpp"

#include "jit/ops/access.hpp"

namespace spfft::jit {
namespace {

// Writes the body of one pass.
class Body {
 public:
  Body(Builder& builder, const Pass& pass)
      : builder_(builder), pass_(pass), source_(builder, pass, pass.source), target_(builder, pass, pass.target) {
    expect(pass.lanes > 0 && pass.lanes <= pass.capacity(), "a pass has more lanes than its vectors");
    check_factors(pass);
    builder.set_vector_bytes(pass.vector_bytes);
  }

  void iterate(const BaseAddresses& from, const BaseAddresses& to, Address factors) {
    before_ = factors;
    is_held_ = to.first.held != nullptr;
    after_ = before_.plus(FactorLayout(pass_, pass_.before).scalars() * builder_.scalar_size());
    Points x = source_.load(from);
    if (pass_.conjugates) {
      for (Complex& point : x) point = point.conjugate();
    }
    if (pass_.work == Work::Swap) source_.store(from, target_.load(to));
    Points y = combine(x);
    const Builder::Scope early(builder_, Placement::WhenReady);
    for (int point = 0; point < pass_.radix; ++point)
      y[point] = measured(multiplied(y[point], point, pass_.after, after_) * pass_.scale);
    target_.store(to, y);
  }

  void prefetch(const BaseAddresses& from, const BaseAddresses& to, const PerPointer<Offset>& step) const {
    const auto fetch = [&](const Access& access, BaseAddresses bases, const Addressing& addressing) {
      if (addressing.prefetch == 0 && addressing.next_line == 0) return;
      for (BaseAddress* base : {&bases.first, &bases.second})
        base->address.offset += addressing.prefetch * (addressing.prefetch == 0 ? 0 : step[base->address.base]) +
                                addressing.next_line * builder_.scalar_size();
      access.prefetch(bases, addressing.prefetch * indices_per_iteration(pass_));
    };
    fetch(source_, from, pass_.source);
    fetch(target_, to, pass_.target);
    for (Offset at = 0; at < pass_.warmed_bytes; at += kCacheLineBytes) builder_.prefetch(to.second.address.plus(at));
  }

 private:
  [[nodiscard]] Multiplier entry(const Factor& factor, Address table, int number) const {
    const FactorLayout layout(pass_, factor);
    const Offset row_bytes = Offset{layout.row} * builder_.scalar_size();
    const Address first = table.plus(layout.rows * row_bytes * number);
    const Value re = builder_.broadcast(first, layout.row);
    return {re, layout.rows == 1 ? Value{} : builder_.broadcast(first.plus(row_bytes), layout.row)};
  }

  [[nodiscard]] Complex measured(const Complex& x) const {
    return pass_.measure == Measure::Spectrum ? x : pass_.measure == Measure::Power ? x.power() : x.magnitude();
  }

  [[nodiscard]] Multiplier lane_roots(int point, Count order) const {
    std::vector<Wide> re;
    std::vector<Wide> im;
    for (const int lane : lane_numbers(pass_)) {
      const WideRoot root = unit_root(Count{point} * lane * pass_.lane_position, order);
      re.insert(re.end(), pass_.form == Form::Split ? 1 : 2, root.re);
      if (pass_.form == Form::Interleaved) im.push_back(-root.im);
      im.push_back(root.im);
    }
    const Value real_row = builder_.constant(re);
    return {real_row, builder_.constant(im)};
  }

  [[nodiscard]] Complex multiplied(Complex x, int point, const Factor& factor, Address table) const {
    if (factor.kind == Factor::Kind::Element || factor.kind == Factor::Kind::Column)
      return x.times(entry(factor, table, point), factor.direction);
    if (point < factor.weighted_points) return x.weighted(entry(factor, table, point));
    if (point == 0 || (factor.kind != Factor::Kind::Twiddle && factor.kind != Factor::Kind::Derived)) return x;
    if (factor.kind == Factor::Kind::Derived) x = x.times(lane_roots(point, factor.sequence.order), factor.direction);
    return x.times(entry(factor, table, point - 1), factor.direction);
  }

  [[nodiscard]] StageTwiddle stage_twiddles(const Factor& factor, Address table) const {
    if (factor.kind != Factor::Kind::Staged) return {};
    return [this, &factor, table](int number) { return entry(factor, table, number); };
  }

  // With a = Z[k] and b = Z[n/2 - k], X[k] is conj b + (1 - i w^k) / 2 * (a - conj b). The table has that factor, and
  // its step scales the result.
  [[nodiscard]] Points untangle(const Points& x) const {
    const Complex product = (x[0] - x[1].conjugate()).times(entry(pass_.before, before_, 0), pass_.direction);
    const auto gain = static_cast<double>(pass_.before.sequence.step);
    return {x[1].conjugate() * gain + product, x[0].conjugate() * gain - product.conjugate()};
  }

  // Only roots can be derived, and with them twice X[k] is (a + conj b) - i w^k (a - conj b).
  [[nodiscard]] Points untangle_by_roots(const Points& x) const {
    const Complex sum = x[0] + x[1].conjugate();
    const Complex odd = (x[0] - x[1].conjugate())
                            .times(lane_roots(1, pass_.before.sequence.order), pass_.direction)
                            .times(entry(pass_.before, before_, 0), pass_.direction)
                            .quarter_turn(pass_.direction);
    return {sum + odd, (sum - odd).conjugate()};
  }

  // Rather than waiting for other points, to be transposed with them.
  [[nodiscard]] bool stores_at_once() const {
    return std::abs(pass_.target.lane) <= 2 && pass_.target.has_lanes_in_order() && !pass_.target.half &&
           pass_.after.kind == Factor::Kind::None && pass_.scale == 1 && !is_held_ && pass_.target.absent == 0;
  }

  [[nodiscard]] Points combine(const Points& x) const {
    const Input input = [&](int point) { return multiplied(x[point], point, pass_.before, before_); };
    const std::array<Wide, 4>& mix = pass_.mix;
    switch (pass_.work) {
      case Work::Radix: return (stores_at_once() ? stored_butterfly : butterfly)(pass_.radix, input, pass_.direction);
      case Work::Fused:
        if (const StageTwiddle after = stage_twiddles(pass_.after, after_))
          return fused_in_frequency(x, after, pass_.direction);
        return fused_in_time(pass_.radix, input, stage_twiddles(pass_.before, before_), pass_.direction);
      case Work::Convolve: {
        const Points spectrum = butterfly(
            pass_.radix, [&](int point) { return x[point]; }, pass_.direction);
        const Input product = [&](int point) { return multiplied(spectrum[point], point, pass_.before, before_); };
        return butterfly(pass_.radix, product, opposite(pass_.direction));
      }
      case Work::Untangle: return pass_.before.is_derived() ? untangle_by_roots(x) : untangle(x);
      case Work::Move:
      case Work::Swap: return x;
      case Work::Mix: break;
    }
    return {x[0] * mix[0] + x[1] * mix[1], x[0] * mix[2] + x[1] * mix[3]};
  }

  Builder& builder_;
  const Pass& pass_;
  Access source_;
  Access target_;
  bool is_held_ = false;  // the target
  Address before_;
  Address after_;
};

Routine generate_looped(const Pass& pass, const Target& target) {
  Builder builder(target, pass.precision);
  const BaseAddresses from{{{Register::Source}}, {{Register::SourceSecond}}};
  const BaseAddresses to{{{Register::Target}}, {{Register::TargetSecond}}};
  std::vector<ByteLoop> loops = byte_loops(pass);
  Body body(builder, pass);
  body.iterate(from, to, {Register::Factors});
  body.prefetch(from, to, loops.empty() ? PerPointer<Offset>{} : loops.back().step);
  return {std::move(builder).finish(), std::move(loops)};
}

void unroll(Builder& builder, const UnrolledPass& unrolled, std::array<HeldBuffer, kHeldBuffers>& held) {
  const Pass& pass = unrolled.pass;
  const std::vector<ByteLoop> loops = byte_loops(pass);
  Body body(builder, pass);
  for (Count iteration = 0; iteration < pass.loops.iterations(); ++iteration) {
    PerPointer<Offset> moved{};
    Count rest = iteration;
    for (auto loop = loops.rbegin(); loop != loops.rend(); rest /= loop->count, ++loop) {
      for (const Register pointer : kPointers) moved[pointer] += rest % loop->count * loop->step[pointer];
    }
    const auto base = [&](Register pointer) {
      const Route& route = unrolled.routes[static_cast<std::size_t>(pointer)];
      return BaseAddress{
          {route.pointer.value_or(Register::Stack), kNoIndex, route.scalars * builder.scalar_size() + moved[pointer]},
          route.pointer ? nullptr : &held[route.held_buffer]};
    };
    const auto indices = std::span(unrolled.indices).subspan(moved[Register::Indices] / Offset{sizeof(std::int32_t)});
    const BaseAddresses from{base(Register::Source), base(Register::SourceSecond), indices};
    const BaseAddresses to{base(Register::Target), base(Register::TargetSecond), indices};
    body.iterate(from, to, unrolled.factors.plus(moved[Register::Factors]));
    body.prefetch(from, to, loops.empty() ? PerPointer<Offset>{} : loops.back().step);
  }
}

Routine generate_unrolled(const RegisterBlock& block, const Target& target) {
  Builder builder(target, block.passes.front().pass.precision);
  std::array<HeldBuffer, kHeldBuffers> held;
  for (const UnrolledPass& pass : block.passes) unroll(builder, pass, held);
  Routine routine{std::move(builder).finish(), {}};
  if (block.repeat_bytes) routine.loops.push_back({.step = *block.repeat_bytes});
  return routine;
}

}  // namespace

Routine generate(const Block& block, const Target& target) {
  if (const auto* pass = std::get_if<Pass>(&block)) return generate_looped(*pass, target);
  return generate_unrolled(std::get<RegisterBlock>(block), target);
}

}  // namespace spfft::jit
