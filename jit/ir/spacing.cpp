#include "jit/ir/spacing.hpp"

#include <algorithm>
#include <limits>

namespace spfft::jit {
namespace {

constexpr std::size_t kWindow = 10;
constexpr int kSpareRegisters = 2;  // for constants
constexpr int kNotIssued = -1;

// In issue slots, of which a cycle has about three.
int latency_of(Op op) { return op == Op::Shuffle ? 6 : op == Op::MulAdd || op == Op::MulSub ? 12 : 9; }

class Spacer {
 public:
  Spacer(const LoopBody& loop_body, std::span<const NodeId> order, const Traits& traits)
      : nodes_(loop_body.nodes), room_(traits.registers - kSpareRegisters), values_(nodes_.size()) {
    for (const NodeId id : order) {
      const Node& node = nodes_[id];
      for_operands(node, [&](NodeId operand) { ++values_[operand].users; });
      if (!node.reads_memory()) waiting_.push_back(id);
      if (node.reads_memory() && !node.address.read_only()) data_loads_.push_back(id);
    }
    std::sort(data_loads_.rbegin(), data_loads_.rend());
    order_.reserve(order.size());
  }

  std::vector<NodeId> run() && {
    for (auto head = waiting_.begin(); head != waiting_.end(); ++head, ++now_) {
      auto best = head;
      int least = wait_of(*head);
      const auto end = head + std::min<std::ptrdiff_t>(kWindow, waiting_.end() - head);
      for (auto other = head + 1; other != end && least > 0; ++other) {
        if (const int wait = wait_of(*other); wait < least && may_overtake(*other)) {
          least = wait;
          best = other;
        }
      }
      std::rotate(head, best, best + 1);
      issue(*head, least);
    }
    return std::move(order_);
  }

 private:
  struct State {
    int ready = kNotIssued;
    int users = 0;  // that are still to come
  };

  // Each once.
  template <class Visit>
  static void for_operands(const Node& node, Visit visit) {
    for (auto operand = node.in.begin(); operand != node.in.end(); ++operand) {
      if (*operand != kNoNode && std::find(node.in.begin(), operand, *operand) == operand) visit(*operand);
    }
  }

  [[nodiscard]] int registers_of(NodeId id) const {
    const Node& node = nodes_[id];
    return node.has_result() && !(node.reads_memory() && node.address.base == Register::Constants) ? 1 : 0;
  }

  [[nodiscard]] int wait_of(NodeId id) const {
    int wait = 0;
    for (const NodeId operand : nodes_[id].in) {
      if (operand == kNoNode) break;
      if (values_[operand].ready == kNotIssued && !nodes_[operand].reads_memory())
        return std::numeric_limits<int>::max();
      wait = std::max(wait, values_[operand].ready - now_);
    }
    return wait;
  }

  // A store may not pass a load of the data, and nothing may cause a spill.
  [[nodiscard]] bool may_overtake(NodeId id) const {
    if (nodes_[id].op == Op::Store) return data_loads_.empty() || data_loads_.back() > id;
    int growth = registers_of(id);
    for_operands(nodes_[id], [&](NodeId operand) {
      const State& value = values_[operand];
      growth += registers_of(operand) * ((value.ready == kNotIssued ? 1 : 0) - (value.users == 1 ? 1 : 0));
    });
    return growth <= 0 || live_ + growth <= room_;
  }

  void append(NodeId id, int ready) {
    if (values_[id].ready != kNotIssued) return;
    values_[id].ready = ready;
    live_ += registers_of(id);
    order_.push_back(id);
  }

  void issue(NodeId id, int wait) {
    const Node& node = nodes_[id];
    for_operands(node, [&](NodeId operand) {
      append(operand, now_);
      if (--values_[operand].users == 0) live_ -= registers_of(operand);
    });
    for (; !data_loads_.empty(); data_loads_.pop_back()) {
      if (node.op == Op::Store && data_loads_.back() < id) append(data_loads_.back(), now_);
      if (values_[data_loads_.back()].ready == kNotIssued) break;
    }
    append(id, now_ + wait + latency_of(node.op));
  }

  const std::vector<Node>& nodes_;
  int room_;
  std::vector<State> values_;
  std::vector<NodeId> waiting_;     // all but reads, which come on demand
  std::vector<NodeId> data_loads_;  // those still to come, the earliest last
  std::vector<NodeId> order_;
  int now_ = 0;
  int live_ = 0;
};

}  // namespace

std::vector<NodeId> with_dependences_spaced(const LoopBody& loop_body, std::span<const NodeId> order,
                                            const Traits& traits) {
  return Spacer(loop_body, order, traits).run();
}

}  // namespace spfft::jit
