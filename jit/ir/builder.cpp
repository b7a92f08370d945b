#include "jit/ir/builder.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace spfft::jit {
namespace {

constexpr std::size_t kFirstBucketCount = 2048;

std::size_t hash_of(const Node& node) {
  auto hash = static_cast<std::uint64_t>(node.op) + node.shuffle.immediate * std::uint64_t{16};
  for (const Offset part :
       {Offset{node.in[0]}, Offset{node.in[1]}, Offset{node.in[2]}, node.address.offset, Offset{node.address.index}}) {
    hash = (hash + static_cast<std::uint64_t>(part)) * 0x9E3779B97F4A7C15U;
  }
  return hash >> 32U;
}

NodeId& bucket_of(std::vector<NodeId>& buckets, const std::vector<Node>& nodes, const Node& node) {
  for (std::size_t at = hash_of(node);; ++at) {
    NodeId& id = buckets[at & (buckets.size() - 1)];
    if (id == kNoNode) return id;
    if (nodes[id].in == node.in && static_cast<const Action&>(nodes[id]) == node) return id;
  }
}

int leading_piece(int scalars) { return static_cast<int>(std::bit_floor(static_cast<unsigned>(scalars))); }

}  // namespace

Builder::Builder(const Target& target, Precision precision)
    : target_(target),
      traits_(target.traits()),
      vector_bytes_(traits_.vector_bytes),
      buckets_(kFirstBucketCount, kNoNode) {
  loop_body_.precision = precision;
  loop_body_.nodes.reserve(kFirstBucketCount / 4);
}

Node Builder::blank(Op op) const {
  Node node;
  node.op = op;
  node.vector_bytes = static_cast<std::uint8_t>(vector_bytes_);
  node.placement = placement_;
  return node;
}

Value Builder::intern(const Node& node) {
  std::vector<Node>& nodes = loop_body_.nodes;
  if (nodes.size() * 2 > buckets_.size()) {
    buckets_.assign(buckets_.size() * 4, kNoNode);
    for (NodeId id = 0; id < std::ssize(nodes); ++id) bucket_of(buckets_, nodes, nodes[id]) = id;
  }
  NodeId& id = bucket_of(buckets_, nodes, node);
  if (id == kNoNode) {
    nodes.push_back(node);
    id = static_cast<NodeId>(nodes.size() - 1);
  }
  return {id};
}

Value Builder::arithmetic(Op op, Value a, Value b, Value c) {
  expect(a.lane == kWholeVector && c.lane == kWholeVector, "one lane of a register is used, but not as a multiplier");
  if (b.lane == kRealParts)
    return arithmetic(op == Op::MulSub ? Op::MulSubReal : Op::MulAddReal, a, {b.node}, c ? c : zero());
  Node node = blank(op);
  if (op == Op::Add && b.node < a.node) std::swap(a, b);
  node.in = {a.node, b.node, c.node};
  node.lane = b.lane;
  return intern(node);
}

Value Builder::shift(Op op, Value a, int bits) {
  Node node = blank(op);
  node.in[0] = a.node;
  node.shuffle.immediate = static_cast<std::uint8_t>(bits);
  return intern(node);
}

// Every target keeps the low byte first.
Value Builder::in_each_lane(std::uint64_t bits) {
  Bytes bytes{};
  for (int at = 0; at < vector_bytes_; ++at) bytes[at] = static_cast<std::byte>(bits >> (8 * (at % scalar_size())));
  return constant_bytes(bytes);
}

Value Builder::negated(Value value) {
  const Node node = loop_body_.nodes[value.node];
  const auto [a, b, c] = node.in;
  if (node.vector_bytes == vector_bytes_) {
    if (node.op == Op::Sub) return sub({b}, {a});
    if (node.op == Op::MulSub && traits_.negates_addend) return arithmetic(Op::MulLess, {a}, {b, node.lane}, {c});
  }
  return mul(value, multiplier(-1, -1));
}

Value Builder::read(Op op, Address address, int bytes) {
  Node node = blank(op);
  node.address = address;
  node.memory_bytes = static_cast<std::uint8_t>(bytes);
  node.placement = Placement::OnDemand;
  return intern(node);
}

bool Builder::is_one_access(int scalars) const { return traits_.masks || leading_piece(scalars) == scalars; }

Value Builder::load(Address address, int scalars) {
  if (is_one_access(scalars)) return read(Op::Load, address, scalars * scalar_size());
  const int low = leading_piece(scalars);
  const Value head = load(address, low);
  const Value rest = load(address.plus(Offset{low} * scalar_size()), scalars - low);
  return shuffle(head, rest,
                 make_pattern(2 * low, [&](int lane) { return lane < low ? lane : kMaxLanes + lane - low; }));
}

void Builder::store(Address address, Value value, int scalars) {
  if (!is_one_access(scalars)) {
    const int low = leading_piece(scalars);
    store(address, value, low);
    store(address.plus(Offset{low} * scalar_size()),
          shuffle(value, {}, make_pattern(scalars - low, [&](int lane) { return low + lane; })), scalars - low);
    return;
  }
  Node node = blank(Op::Store);
  node.address = address;
  node.memory_bytes = static_cast<std::uint8_t>(scalars * scalar_size());
  node.in[0] = value.node;
  intern(node);
}

void Builder::prefetch(Address address) {
  Node node = blank(Op::Prefetch);
  node.address = address;
  intern(node);
}

Value Builder::broadcast(Address address, int scalars) {
  if (scalars == lanes()) return load(address, scalars);
  if (scalars > 1 || !traits_.multiplies_by_lane) return read(Op::Broadcast, address, scalars * scalar_size());
  const Offset inside = address.offset % vector_bytes_;
  return {load(address.plus(-inside), lanes()).node, static_cast<std::int8_t>(inside / scalar_size())};
}

void Builder::encode(Wide number, std::byte* out) const {
  const auto single = static_cast<float>(number.high);
  const double wide = number.high;
  if (loop_body_.precision == Precision::Single) {
    std::memcpy(out, &single, sizeof single);
  } else {
    std::memcpy(out, &wide, sizeof wide);
  }
}

Offset Builder::reserve_constant(const Bytes& bytes) {
  std::vector<std::byte>& pool = loop_body_.constants;
  const Offset offset = (std::ssize(pool) + vector_bytes_ - 1) / vector_bytes_ * vector_bytes_;
  pool.resize(offset + vector_bytes_);
  std::memcpy(&pool[offset], bytes.data(), vector_bytes_);
  return offset;
}

Value Builder::constant_bytes(const Bytes& bytes) {
  const auto [entry, added] = constant_offsets_.try_emplace({vector_bytes_, bytes});
  if (added) entry->second = reserve_constant(bytes);
  return load({Register::Constants, kNoIndex, entry->second}, lanes());
}

Value Builder::constant(std::span<const Wide> lanes) {
  Bytes bytes{};
  for (int lane = 0; lane < this->lanes(); ++lane) {
    encode(lanes[lane % lanes.size()], &bytes[static_cast<std::size_t>(lane) * scalar_size()]);
  }
  return constant_bytes(bytes);
}

Value Builder::zero() { return constant_bytes({}); }

Value Builder::multiplier_in_lane(Wide number) {
  const auto [entry, added] = lane_offsets_.try_emplace(number.high);
  if (added) {
    if (next_lane_offset_ % vector_bytes_ == 0) next_lane_offset_ = reserve_constant({});
    entry->second = next_lane_offset_;
    encode(number, &loop_body_.constants[next_lane_offset_]);
    next_lane_offset_ += scalar_size();
  }
  return broadcast({Register::Constants, kNoIndex, entry->second}, 1);
}

Value Builder::multiplier(Wide even, Wide odd) {
  if (even.high == odd.high && traits_.multiplies_by_lane) return multiplier_in_lane(even);
  return constant(std::array{even, odd});
}

Pattern Builder::in_words(const Pattern& pattern) const {
  if (loop_body_.precision == Precision::Single) return pattern;
  return make_pattern(2 * lanes(), [&](int word) {
    const int source = pattern[word / 2];
    return source == kAnyLane ? kAnyLane : (source & kMaxLanes) + 2 * (source % kMaxLanes) + word % 2;
  });
}

std::optional<int> Builder::shuffle_cost(const Pattern& pattern) const {
  const auto choice = target_.select_shuffle(in_words(pattern), vector_bytes_);
  return choice ? std::optional(choice->cost) : std::nullopt;
}

Value Builder::shuffle(Value a, Value b, Pattern pattern) {
  std::array<bool, 2> used{};
  for (std::int8_t& source : pattern) {
    if (source == kAnyLane) continue;
    if (a.node == b.node) source %= kMaxLanes;
    if (source < kMaxLanes ? a : b) {
      used[source / kMaxLanes] = true;
    } else {
      source = kAnyLane;
    }
  }
  if (!used[0]) return used[1] ? shuffle(b, {}, with_operands_swapped(pattern)) : Value{};
  if (pattern_matches(pattern, lanes(), [](int lane) { return lane; })) return a;
  if (!used[1]) b = a;

  auto choice = target_.select_shuffle(in_words(pattern), vector_bytes_);
  if (used[1] && (!choice || choice->control)) {
    const auto other = target_.select_shuffle(in_words(with_operands_swapped(pattern)), vector_bytes_);
    if (other && (!choice || other->cost < choice->cost)) {
      choice = other;
      std::swap(a, b);
    }
  }
  expect(choice || (used[1] && !is_blend(pattern, lanes())), "the target lacks a permutation or a blend");
  if (!choice) return shuffle_in_steps(a, b, pattern);

  Node node = blank(Op::Shuffle);
  node.shuffle = choice->code;
  node.shuffle_cost = static_cast<std::uint8_t>(choice->cost);
  node.in = {a.node, b.node, choice->control ? constant_bytes(std::bit_cast<Bytes>(*choice->control)).node : kNoNode};
  return intern(node);
}

Value Builder::shuffle_in_steps(Value a, Value b, const Pattern& pattern) {
  const Value from_a = shuffle(a, {}, pattern);
  const Value from_b = shuffle({}, b, pattern);
  return shuffle(from_a, from_b, make_pattern(lanes(), [&](int lane) {
                   return pattern[lane] == kAnyLane ? kAnyLane : (pattern[lane] & kMaxLanes) + lane;
                 }));
}

}  // namespace spfft::jit
