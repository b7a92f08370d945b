#include "jit/ops/generate.hpp"

#include "jit/ir/pipeline.hpp"
#include "jit/ops/access.hpp"

namespace spfft::jit {
namespace {

// What an operation's `apply` may ask for, as IR.
template <class Type>
struct EmittedOperands {
  const Type& operation;
  const Emission& out;
  int entry;

  [[nodiscard]] Multiplier factor() const { return out.entry(operation.factors, entry); }
  [[nodiscard]] Wide constant() const { return operation.constant; }
};

// An element-wise operation waits until its point is asked for, so that few values are alive at once.
template <class Type>
Input emitted(const Type& operation, const Emission& out, Input x) {
  if constexpr (ElementWise<Type>) {
    return [&operation, out, x = std::move(x)](int point) {
      const int entry = point - kFirstPointOf<Type>;
      return entry < 0 ? x(point) : Type::apply(x(point), EmittedOperands<Type>{operation, out, entry});
    };
  } else if constexpr (Pairwise<Type>) {
    Points pair{x(0), x(1)};
    Type::apply(pair[0], pair[1], EmittedOperands<Type>{operation, out, 0});
    return listed(std::move(pair));
  } else if constexpr (requires { operation.emit(out, x); }) {
    return operation.emit(out, std::move(x));
  } else {
    expect(std::is_same_v<Type, Exchange>, "a pass has an operation that cannot be generated");
    return x;
  }
}

// Writes the body of one pass.
class Body {
 public:
  Body(Builder& builder, const Pass& pass)
      : builder_(builder), pass_(pass), source_(builder, pass, End::Input), target_(builder, pass, End::Output) {
    expect(pass.lanes > 0 && pass.lanes <= pass.capacity(), "a pass has more lanes than its vectors");
    builder.set_vector_bytes(pass.vector_bytes);
  }

  void iterate(const BaseAddresses& from, const BaseAddresses& to, Address table) {
    Input x = listed(source_.load(from));
    if (find<Exchange>(pass_.operations) != nullptr) source_.store(from, target_.load(to));
    for (const Operation& operation : pass_.operations) {
      const bool is_last = &operation == &pass_.operations.back();
      const Emission out{builder_, pass_, pass_.radix, table, is_last ? stored_together(to) : 0};
      x = std::visit([&](const auto& typed) { return emitted(typed, out, std::move(x)); }, operation);
      table = table.plus(factor_scalars(pass_, operation) * builder_.scalar_size());
    }
    const Builder::Scope early(builder_, Placement::WhenReady);
    Points y;
    y.reserve(pass_.radix);
    for (int point = 0, points = pass_.points(End::Output); point < points; ++point) y.push_back(x(point));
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
    for (int row = 0; row < pass_.warmed_rows; ++row)
      builder_.prefetch(from.second.address.plus(kCacheLineBytes + row * pass_.source.point * builder_.scalar_size()));
    for (Offset at = 0; at < pass_.warmed_bytes; at += kCacheLineBytes) builder_.prefetch(to.second.address.plus(at));
  }

 private:
  // A result that is transposed waits for its neighbours in a row, and is then used up by the shuffles.
  [[nodiscard]] int stored_together(const BaseAddresses& to) const {
    const Addressing& target = pass_.target;
    if (target.half || pass_.turns()) return 0;
    if (std::abs(target.lane) <= 2 && target.has_lanes_in_order()) return to.first.held == nullptr ? 1 : 0;
    const int row = Footprint(pass_, End::Output).run_points();
    return row > 1 && target.order == PointOrder::Natural ? row : 0;
  }

  Builder& builder_;
  const Pass& pass_;
  Access source_;
  Access target_;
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
  if (block.repeat_bytes) routine.loops.push_back({kManyIterations, *block.repeat_bytes});
  return routine;
}

}  // namespace

Routine generate(const Block& block, const Target& target) {
  if (const auto* pass = std::get_if<Pass>(&block)) return generate_looped(*pass, target);
  return generate_unrolled(std::get<RegisterBlock>(block), target);
}

}  // namespace spfft::jit
