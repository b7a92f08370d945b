#include "jit/ir/pipeline.hpp"

#include <algorithm>

namespace spfft::jit {
namespace {

constexpr Count kShortestHead = 8;
// The code is twice as long, and must still fit the cache of decoded instructions.
constexpr Count kLongestBody = 1000;

// Where to cut an order, and the values that are alive there.
class Cut {
 public:
  Cut(const LoopBody& loop_body, std::span<const NodeId> order, const Traits& traits)
      : nodes_(loop_body.nodes), order_(order), last_use_(nodes_.size()), first_store_(std::ssize(order)) {
    for (Count at = 0; at < std::ssize(order); ++at) {
      if (nodes_[order[at]].op == Op::Store) first_store_ = std::min(first_store_, at);
      for (const NodeId operand : nodes_[order[at]].in) {
        if (operand != kNoNode) last_use_[operand] = at;
      }
    }
    // The head stores nothing, so memory is written in the order that it was.
    const Count latest = std::min<Count>(first_store_, std::ssize(order) * 7 / 10);
    std::vector<int> deaths(order.size());
    const int most = traits.registers / 2;  // the others are for the head of the next iteration
    for (int at = 0, live = 0; at < latest; ++at) {
      if (needs_register(order[at])) ++live, ++deaths[last_use_[order[at]]];
      live -= deaths[at];
      if (live <= most && !nodes_[order[at]].reads_memory()) length_ = at + 1;
    }
    for (const NodeId id : head()) {
      if (needs_register(id) && last_use_[id] >= length_) carried_.push_back(id);
    }
  }

  [[nodiscard]] std::span<const NodeId> head() const { return order_.first(length_); }
  [[nodiscard]] std::span<const NodeId> tail() const { return order_.subspan(length_); }
  [[nodiscard]] const std::vector<NodeId>& carried() const { return carried_; }

 private:
  // The others can be read again.
  [[nodiscard]] bool needs_register(NodeId id) const {
    return !nodes_[id].reads_memory() || (!nodes_[id].address.read_only() && last_use_[id] > first_store_);
  }

  const std::vector<Node>& nodes_;
  std::span<const NodeId> order_;
  std::vector<Count> last_use_;
  Count first_store_;
  Count length_ = 0;
  std::vector<NodeId> carried_;
};

// Copies parts of a loop body into a new one, whose order is that of its making.
class Copier {
 public:
  Copier(const LoopBody& original, const Cut& cut)
      : nodes_(original.nodes), cut_(cut), copies_(nodes_.size(), kNoNode) {
    result_.loop_body.precision = original.precision;
    result_.loop_body.constants = original.constants;
    result_.loop_body.nodes.reserve(nodes_.size() + 3 * cut.carried().size());
  }

  Copier&& tail() && {
    std::int8_t slot = 0;
    for (const NodeId id : cut_.carried())
      copies_[id] = add({{.op = Op::Carried, .vector_bytes = nodes_[id].vector_bytes, .slot = slot++}});
    for (const NodeId id : cut_.tail()) copy(id);
    return std::move(*this);
  }

  // That of the iteration so many bytes on.
  Copier&& head(const PerPointer<Offset>& ahead) && {
    ahead_ = ahead;
    for (NodeId id = 0; id < std::ssize(nodes_); ++id) {
      if (!nodes_[id].reads_memory() || nodes_[id].address.base != Register::Constants) copies_[id] = kNoNode;
    }
    for (const NodeId id : cut_.head()) {
      if (!nodes_[id].reads_memory()) copy(id);
    }
    for (const NodeId id : cut_.carried()) copy(id);
    std::int8_t slot = 0;
    for (const NodeId id : cut_.carried())
      add({{.op = Op::Carry, .vector_bytes = nodes_[id].vector_bytes, .slot = slot++},
           {copies_[id], kNoNode, kNoNode}});
    return std::move(*this);
  }

  Copier&& prefetches() && {
    for (const Node& node : nodes_) {
      if (node.op == Op::Prefetch) result_.loop_body.nodes.push_back(node);
    }
    return std::move(*this);
  }

  OrderedBody finish() && { return std::move(result_); }

 private:
  NodeId add(const Node& node) {
    result_.loop_body.nodes.push_back(node);
    return result_.order.emplace_back(static_cast<NodeId>(result_.loop_body.nodes.size() - 1));
  }

  NodeId copy(NodeId id) {
    if (id == kNoNode || copies_[id] != kNoNode) return id == kNoNode ? id : copies_[id];
    Node node = nodes_[id];
    for (NodeId& operand : node.in) operand = copy(operand);
    if (Address& address = node.address; node.has_address() && address.base <= Register::Indices) {
      address.offset += ahead_[address.base];
      if (address.index != kNoIndex)
        address.index += static_cast<int>(ahead_[Register::Indices] / Offset{sizeof(std::int32_t)});
    }
    return copies_[id] = add(node);
  }

  const std::vector<Node>& nodes_;
  const Cut& cut_;
  std::vector<NodeId> copies_;
  PerPointer<Offset> ahead_{};
  OrderedBody result_;
};

// Spreads the shorter of the tail and the head evenly over the other's end, or start. One frees registers as the other
// takes them, and the stores come apart.
void interleave(OrderedBody& kernel, Count tail_end) {
  const std::vector<Node>& nodes = kernel.loop_body.nodes;
  std::vector<NodeId> order;
  order.reserve(kernel.order.size());
  std::array<std::vector<NodeId>, 2> parts;
  std::vector<NodeId> carries;
  for (const NodeId id : kernel.order) {
    const Node& node = nodes[id];
    if (node.reads_memory() && node.address.read_only()) continue;
    (node.op == Op::Carried ? order : node.op == Op::Carry ? carries : parts[id < tail_end ? 0 : 1]).push_back(id);
  }
  std::vector<bool> is_read(nodes.size());
  const auto append = [&](NodeId id) {
    for (const NodeId operand : nodes[id].in) {
      if (operand == kNoNode || !nodes[operand].reads_memory() || !nodes[operand].address.read_only() ||
          is_read[operand])
        continue;
      is_read[operand] = true;
      order.push_back(operand);
    }
    order.push_back(id);
  };
  const auto& [tail, head] = parts;
  const Count shared = std::min(std::ssize(tail), std::ssize(head));
  Count next = 0;
  for (Count at = 0; at < std::ssize(tail); ++at) {
    append(tail[at]);
    for (; next * shared < (at + 1 + shared - std::ssize(tail)) * std::ssize(head); ++next) append(head[next]);
  }
  order.insert(order.end(), carries.begin(), carries.end());
  kernel.order = std::move(order);
}

}  // namespace

std::optional<Pipeline> pipelined(const LoopBody& loop_body, std::span<const NodeId> order, const ByteLoop& loop,
                                  const Traits& traits) {
  if (loop.count < kManyIterations || std::ssize(order) > kLongestBody) return std::nullopt;
  const Cut cut(loop_body, order, traits);
  if (std::ssize(cut.head()) < kShortestHead || cut.carried().empty()) return std::nullopt;
  Pipeline result{Copier(loop_body, cut).head({}).finish(),
                  Copier(loop_body, cut).tail().head(loop.step).prefetches().finish(),
                  Copier(loop_body, cut).tail().finish()};
  interleave(result.kernel, std::ssize(result.epilogue.order));
  return result;
}

}  // namespace spfft::jit
