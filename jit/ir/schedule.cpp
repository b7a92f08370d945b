#include "jit/ir/schedule.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "jit/ir/fill_pipes.hpp"

namespace spfft::jit {
namespace {

constexpr std::size_t kMostTunedNodes = 700;  // a longer loop body has no registers to spare

class Scheduler {
 public:
  explicit Scheduler(const std::vector<Node>& nodes)
      : nodes_(nodes), state_(nodes.size(), State::Dead), first_user_(nodes.size() + 1) {
    for (NodeId id = count() - 1; id >= 0; --id) {
      if (!nodes_[id].has_result()) state_[id] = State::Waiting;
      for_operands(id, [&](NodeId operand) {
        state_[operand] = State::Waiting;
        ++first_user_[operand];
      });
    }
    std::partial_sum(first_user_.begin(), first_user_.end(), first_user_.begin());
    users_.resize(first_user_.back());
    for (NodeId id = count() - 1; id >= 0; --id) {
      for_operands(id, [&](NodeId operand) { users_[--first_user_[operand]] = id; });
    }
  }

  std::vector<NodeId> run() && {
    order_.reserve(nodes_.size());
    for (NodeId id = 0; id < count(); ++id) {
      const Node& node = nodes_[id];
      if (node.op != Op::Prefetch && (node.placement == Placement::InOrder || node.op == Op::Store)) issue(id);
    }
    return std::move(order_);
  }

 private:
  enum class State : std::uint8_t { Dead, Waiting, Issuing, Issued };

  [[nodiscard]] NodeId count() const { return static_cast<NodeId>(nodes_.size()); }

  template <class Visit>
  void for_operands(NodeId id, Visit visit) const {
    if (state_[id] == State::Dead) return;
    for (const NodeId operand : nodes_[id].in) {
      if (operand != kNoNode) visit(operand);
    }
  }

  [[nodiscard]] bool is_table(NodeId id) const { return nodes_[id].reads_memory() && nodes_[id].address.read_only(); }

  [[nodiscard]] bool is_ready(NodeId id) const {
    bool ready = state_[id] == State::Waiting;
    for_operands(id, [&](NodeId operand) { ready = ready && (state_[operand] == State::Issued || is_table(operand)); });
    return ready;
  }

  void issue(NodeId id) {
    if (state_[id] != State::Waiting) return;
    state_[id] = State::Issuing;
    for_operands(id, [&](NodeId operand) { issue(operand); });
    const Node& node = nodes_[id];
    if (node.op == Op::Store) issue_loads_before(id);
    append(id);
    if (is_table(id)) return;
    // Shuffles come in pairs over the same two operands, which die once both are issued.
    if (node.op == Op::Shuffle && node.placement == Placement::OnDemand) issue_ready_users(node.in[0], node.placement);
    issue_ready_users(id, Placement::WhenReady);
  }

  void append(NodeId id) {
    order_.push_back(id);
    state_[id] = State::Issued;
  }

  void issue_ready_users(NodeId id, Placement placement) {
    if (is_table(id)) return;
    for (int at = first_user_[id]; at < first_user_[id + 1]; ++at) {
      if (nodes_[users_[at]].placement == placement && is_ready(users_[at])) issue(users_[at]);
    }
  }

  void issue_loads_before(NodeId store) {
    for (; loads_done_ < store; ++loads_done_) {
      const NodeId id = loads_done_;
      if (state_[id] == State::Waiting && nodes_[id].op == Op::Load && !is_table(id)) append(id);
    }
  }

  const std::vector<Node>& nodes_;
  std::vector<State> state_;
  std::vector<int> first_user_;
  std::vector<NodeId> users_;
  std::vector<NodeId> order_;
  NodeId loads_done_ = 0;
};

// Delays a store a little where that puts it next to the store of its neighbour in memory.
void pair_stores(const std::vector<Node>& nodes, std::vector<NodeId>& order) {
  constexpr Count kReach = 10;
  std::vector<bool> paired(nodes.size());
  for (Count at = 0; at < std::ssize(order); ++at) {
    const Node& store = nodes[order[at]];
    if (store.op != Op::Store || paired[order[at]]) continue;
    for (Count later = at + 1; later < std::min<Count>(at + kReach, std::ssize(order)); ++later) {
      const Node& other = nodes[order[later]];
      if (other.op != Op::Store || paired[order[later]]) continue;
      if (other.address != store.address.plus(store.vector_bytes) &&
          other.address != store.address.plus(-store.vector_bytes)) {
        continue;
      }
      paired[order[at]] = paired[order[later]] = true;
      std::rotate(order.begin() + at, order.begin() + at + 1, order.begin() + later);
      --at;
      break;
    }
  }
}

// A burst of prefetches would stall on the miss queue, so they are spread over the body.
std::vector<NodeId> with_prefetches(const std::vector<Node>& nodes, const std::vector<NodeId>& order) {
  std::vector<NodeId> prefetches;
  for (NodeId id = 0; id < std::ssize(nodes); ++id) {
    if (nodes[id].op == Op::Prefetch) prefetches.push_back(id);
  }
  std::vector<NodeId> merged;
  merged.reserve(order.size() + prefetches.size());
  // They end at the first store, which may be to one of their lines, unless that crowds them.
  const auto is_store = [&](NodeId id) { return nodes[id].op == Op::Store; };
  const std::size_t span =
      std::max<std::size_t>(std::find_if(order.begin(), order.end(), is_store) - order.begin(), order.size() / 2);
  std::size_t next = 0;
  for (std::size_t at = 0; at < order.size(); ++at) {
    while (next < prefetches.size() && next * span < (at + 1) * prefetches.size()) merged.push_back(prefetches[next++]);
    merged.push_back(order[at]);
  }
  return merged;
}

}  // namespace

std::vector<NodeId> depth_first_order(const LoopBody& loop_body) { return Scheduler(loop_body.nodes).run(); }

std::vector<NodeId> tuned(const LoopBody& loop_body, std::vector<NodeId> order, const Traits& traits) {
  if (traits.pipes.window != 0 && order.size() <= kMostTunedNodes) order = with_pipes_filled(loop_body, order, traits);
  if (traits.pairs_accesses) pair_stores(loop_body.nodes, order);
  return with_prefetches(loop_body.nodes, order);
}

}  // namespace spfft::jit
