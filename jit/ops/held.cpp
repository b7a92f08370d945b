#include "jit/ops/held.hpp"

#include <algorithm>

namespace spfft::jit {

void HeldBuffer::store(Offset first, Value value, int scalars) {
  expect(first >= 0, "a store falls before the start of a held buffer");
  scalars_.resize(std::max<Offset>(std::ssize(scalars_), first + scalars));
  for (int lane = 0; lane < scalars; ++lane) scalars_[first + lane] = {value.node, static_cast<std::int8_t>(lane)};
}

Value HeldBuffer::load(Builder& builder, Offset first, int scalars) const {
  expect(first >= 0, "a load falls before the start of a held buffer");
  const auto held = [&](int lane) { return first + lane < std::ssize(scalars_) ? scalars_[first + lane] : Value{}; };
  const int own_bytes = builder.vector_bytes();
  int bytes = own_bytes;
  std::vector<NodeId> sources;
  for (int lane = 0; lane < scalars; ++lane) {
    const Value scalar = held(lane);
    if (!scalar || std::find(sources.begin(), sources.end(), scalar.node) != sources.end()) continue;
    sources.push_back(scalar.node);
    bytes = std::max(bytes, builder.vector_bytes(scalar));
  }
  if (sources.empty()) return builder.zero();

  builder.set_vector_bytes(bytes);
  Value merged{sources[0]};
  Pattern pattern =
      make_pattern(scalars, [&](int lane) { return held(lane).node == merged.node ? held(lane).lane : kAnyLane; });
  for (std::size_t next = 1; next < sources.size(); ++next) {
    for (int lane = 0; lane < scalars; ++lane) {
      if (held(lane).node == sources[next]) pattern[lane] = static_cast<std::int8_t>(kMaxLanes + held(lane).lane);
    }
    merged = builder.shuffle(merged, {sources[next]}, pattern);
    pattern = make_pattern(scalars, [&](int lane) { return pattern[lane] == kAnyLane ? kAnyLane : lane; });
  }
  merged = builder.shuffle(merged, {}, pattern);
  builder.set_vector_bytes(own_bytes);
  return merged;
}

}  // namespace spfft::jit
