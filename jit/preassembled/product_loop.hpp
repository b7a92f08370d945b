// The loop of the operation Product, whose factors lie in the caller's array. It scales by the call's constant too.
#pragma once

#include "jit/preassembled/iterations.hpp"
#include "jit/preassembled/points.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces)

// So many reals, `stride` bytes apart. No others are read.
template <class V>
typename V::Vector reals_apart(const std::byte* first, Offset stride, int count) {
  return V::of([&](int lane) { return lane < count ? V::scalar_at(first + lane * stride) : 0; });
}

template <class V, Layout kFrom, Layout kTo>
[[gnu::flatten]] void product_loop(const Call& call, const Cursor& cursor) {
  using Point = SplitPoint<V>;
  constexpr Offset kScalar = sizeof(typename V::Scalar);
  const int lanes = cursor.lanes;
  const Offset lane = call.lane;
  const unsigned mask = Point::leading(lanes);
  const auto run = [&](auto times) {
    for_each_iteration(
        call, cursor,
        [&, points = call.points, from = call.from.offsets, to = call.to.offsets, next = call.factor_stride,
         scale = static_cast<typename V::Scalar>(call.constant)](const Iteration& at) {
          for (int point = 0; point < points; ++point) {
            const Point x = Point::template load<kFrom>(at.from + from[point], at.from_second + from[point], mask);
            times(x * scale, at.factors + point * next)
                .template store<kTo>(at.to + to[point], at.to_second + to[point], mask);
          }
        });
  };
  const auto by_reals = [](const Point& x, typename V::Vector reals) { return x.weighted({reals, reals}); };
  const bool is_real = call.factor_type == FactorType::Real;
  if (lane == 0 && is_real) return run([](const Point& x, const std::byte* at) { return x * V::scalar_at(at); });
  if (lane == 0) return run([](const Point& x, const std::byte* at) { return x.times(Point::entry(at, 0, true)); });
  const bool is_dense = lanes == V::kLanes && lane == (is_real ? 1 : 2) * kScalar;
  if (is_dense && is_real) return run([&](const Point& x, const std::byte* at) { return by_reals(x, V::load(at)); });
  if (is_dense)
    return run([](const Point& x, const std::byte* at) {
      return x.times(Point::unzipped(V::load(at), V::load(at + V::kSize)));
    });
  run([&](const Point& x, const std::byte* at) {
    const typename V::Vector reals = reals_apart<V>(at, lane, lanes);
    return is_real ? by_reals(x, reals) : x.times({reals, reals_apart<V>(at + kScalar, lane, lanes)});
  });
}

}  // namespace
}  // namespace spfft::jit
