// The two loops that every call runs.
#pragma once

#include "jit/preassembled/call.hpp"

namespace spfft::jit {
namespace {  // NOLINT(cert-dcl59-cpp,google-build-namespaces): see vectors.hpp

// A call's streams at one iteration.
struct Iteration {
  std::byte* from;
  std::byte* from_second;
  std::byte* to;
  std::byte* to_second;
  std::byte* factors;
  std::byte* indices;

  [[nodiscard]] Offset index(int number) const { return reinterpret_cast<const std::int32_t*>(indices)[number]; }
};

inline auto mover_by(const Call& call, const Offset* steps) {
  const auto of = [&](const Stream& stream) { return steps[static_cast<int>(stream.base)]; };
  return [from = of(call.from.first), from_second = of(call.from.second), to = of(call.to.first),
          to_second = of(call.to.second), factors = of(call.factors), indices = of(call.indices)](Iteration& at) {
    at = {at.from + from,           at.from_second + from_second, at.to + to,
          at.to_second + to_second, at.factors + factors,         at.indices + indices};
  };
}

// The outer loop: `body` gets the first iteration of each run of the inner one.
template <class Body>
void for_each_run(const Call& call, const Cursor& cursor, Body body) {
  const auto start = [&](const Stream& stream) { return cursor.bases[static_cast<int>(stream.base)] + stream.start; };
  Iteration first{start(call.from.first), start(call.from.second), start(call.to.first),
                  start(call.to.second),  start(call.factors),     start(call.indices)};
  for (Count runs = cursor.outer;; mover_by(call, cursor.walk->outer)(first)) {
    body(first);
    if (--runs == 0) return;
  }
}

template <class Body>
void for_each_iteration(const Call& call, const Cursor& cursor, Body body) {
  for_each_run(call, cursor, [&, step = mover_by(call, cursor.walk->inner), inner = cursor.inner](Iteration at) {
    for (Count left = inner;; step(at)) {
      body(at);
      if (--left == 0) return;
    }
  });
}

}  // namespace
}  // namespace spfft::jit
