// A loop for each element-wise or pairwise operation, made from its `apply`.
#pragma once

#include "jit/preassembled/iterations.hpp"
#include "jit/preassembled/points.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// What an operation's `apply` may ask for, as vectors.
template <class V>
struct KitOperands {
  typename V::Scalar value;
  bool is_shared;
  const std::byte* table = nullptr;
  int entry = 0;

  explicit KitOperands(const Call& call)
      : value(static_cast<typename V::Scalar>(call.constant)), is_shared(call.shares_factors) {}
  [[nodiscard]] SplitPoint<V> factor() const { return SplitPoint<V>::entry(table, entry, is_shared); }
  [[nodiscard]] typename V::Scalar constant() const { return value; }
};

template <class V, class Type, Layout kFrom, Layout kTo>
[[gnu::flatten]] void element_wise_loop(const Call& call, const Cursor& cursor) {
  KitOperands<V> operands(call);
  const unsigned mask = SplitPoint<V>::leading(cursor.lanes);
  const auto apply = [&](const Iteration& at, int point, Offset from, Offset to) {
    const auto x = SplitPoint<V>::template load<kFrom>(at.from + from, at.from_second + from, mask);
    operands.table = at.factors;
    operands.entry = point - kFirstPointOf<Type>;
    (operands.entry < 0 ? x : Type::apply(x, operands)).template store<kTo>(at.to + to, at.to_second + to, mask);
  };
  for_each_iteration(call, cursor, [&, points = call.points, from = call.from.offsets, to = call.to.offsets](auto at) {
    for (int point = 0; point < points; ++point) apply(at, point, from[point], to[point]);
  });
}

template <class V, class Type, Layout kFrom, Layout kTo>
[[gnu::flatten]] void pairwise_loop(const Call& call, const Cursor& cursor) {
  using Point = SplitPoint<V>;
  KitOperands<V> operands(call);
  const unsigned mask = Point::leading(cursor.lanes);
  const unsigned mirrored = Point::trailing(cursor.lanes);
  for_each_iteration(call, cursor, [&, from = call.from.offsets[0], to = call.to.offsets[0]](const Iteration& at) {
    Point a = Point::template load<kFrom>(at.from, at.from + from, mask);
    Point b = Point::template load<kFrom>(at.from_second, at.from_second + from, mirrored);
    if (kFrom == Layout::Interleaved) b = b.reversed();
    operands.table = at.factors;
    Type::apply(a, b, operands);
    a.template store<kTo>(at.to, at.to + to, mask);
    (kTo == Layout::Interleaved ? b.reversed() : b).template store<kTo>(at.to_second, at.to_second + to, mirrored);
  });
}

}  // namespace
}  // namespace spfft::jit
