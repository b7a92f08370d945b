#include "jit/ir/fill_pipes.hpp"

#include <algorithm>
#include <limits>

namespace spfft::jit {
namespace {

constexpr int kSpareRegisters = 2;  // for constants
constexpr int kNotIssued = std::numeric_limits<int>::max() / 2;

Unit unit_of(const Node& node) {
  if (node.op == Op::Store) return Unit::Storer;
  if (node.op == Op::Shuffle) return node.shuffle.is_far ? Unit::FarShuffler : Unit::Shuffler;
  return is_fused(node.op) ? Unit::FusedMultiplier : node.op == Op::Mul ? Unit::Multiplier : Unit::Adder;
}

// A list scheduler, on a model of a core that issues in order.
class PipeFiller {
 public:
  PipeFiller(const LoopBody& loop_body, std::span<const NodeId> order, const Traits& traits)
      : nodes_(loop_body.nodes),
        pipes_(traits.pipes),
        room_(traits.registers - kSpareRegisters),
        values_(nodes_.size()),
        ready_(nodes_.size() + 1) {
    order_.reserve(order.size());
    waiting_.reserve(order.size());
    for (const NodeId id : order) {
      const Node& node = nodes_[id];
      for_operands(node, [&](NodeId operand) { ++values_[operand].users; });
      if (node.op == Op::Carried) append(id, 0);
      if (node.op == Op::Carry) carries_.push_back(id);
      if (node.reads_memory() && !node.address.read_only()) data_loads_.push_back(id);
      if (node.reads_memory() || node.is_hand_over()) continue;
      ready_at(id) = kNotIssued;
      waiting_.push_back({id, node.in, timing_of(unit_of(node)).pipe});
    }
    std::sort(data_loads_.rbegin(), data_loads_.rend());
  }

  std::vector<NodeId> run() && {
    for (auto head = waiting_.begin(); head != waiting_.end(); ++head, ++now_) {
      auto best = head;
      int earliest = start_of(*head);
      const auto end = head + std::min<std::ptrdiff_t>(pipes_.window, waiting_.end() - head);
      for (auto other = head + 1; other < end && earliest > now_; ++other) {
        if (const int start = start_of(*other); start < earliest && may_overtake(other->id)) {
          earliest = start;
          best = other;
        }
      }
      std::rotate(head, best, best + 1);
      issue(head->id, std::max(earliest, now_));
    }
    for (const NodeId id : carries_) {
      append(nodes_[id].in[0], now_);
      append(id, now_);
    }
    return std::move(order_);
  }

 private:
  struct State {
    bool is_issued = false;
    int users = 0;  // that are still to come
  };

  struct Waiting {
    NodeId id;
    std::array<NodeId, 3> in;
    int pipe;
  };

  // Each once.
  template <class Visit>
  static void for_operands(const Node& node, Visit visit) {
    for (auto operand = node.in.begin(); operand != node.in.end(); ++operand) {
      if (*operand != kNoNode && std::find(node.in.begin(), operand, *operand) == operand) visit(*operand);
    }
  }

  [[nodiscard]] const Pipes::Timing& timing_of(Unit unit) const {
    return pipes_.timings[static_cast<std::size_t>(unit)];
  }
  // A missing operand is always ready, and so is a read, which comes on demand.
  int& ready_at(NodeId id) { return ready_[id + 1]; }

  [[nodiscard]] int registers_of(NodeId id) const {
    const Node& node = nodes_[id];
    return node.has_result() && !(node.reads_memory() && node.address.base == Register::Constants) ? 1 : 0;
  }

  int start_of(const Waiting& item) {
    return std::max({pipe_free_[item.pipe], ready_at(item.in[0]), ready_at(item.in[1]), ready_at(item.in[2])});
  }

  // A store may not pass a load of the data, and nothing may cause a spill.
  [[nodiscard]] bool may_overtake(NodeId id) const {
    if (nodes_[id].op == Op::Store) return data_loads_.empty() || data_loads_.back() > id;
    int growth = registers_of(id);
    for_operands(nodes_[id], [&](NodeId operand) {
      const State& value = values_[operand];
      growth += registers_of(operand) * ((value.is_issued ? 0 : 1) - (value.users == 1 ? 1 : 0));
    });
    return growth <= 0 || live_ + growth <= room_;
  }

  void append(NodeId id, int ready) {
    if (std::exchange(values_[id].is_issued, true)) return;
    ready_at(id) = ready;
    live_ += registers_of(id);
    order_.push_back(id);
  }

  void occupy(Unit unit, int slots) {
    int& free = pipe_free_[timing_of(unit).pipe];
    free = std::max(free, now_) + slots;
  }

  void issue(NodeId id, int start) {
    const Node& node = nodes_[id];
    for_operands(node, [&](NodeId operand) {
      append(operand, now_);
      if (--values_[operand].users == 0) live_ -= registers_of(operand);
    });
    for (; !data_loads_.empty(); data_loads_.pop_back()) {
      if (node.op == Op::Store && data_loads_.back() < id) append(data_loads_.back(), now_);
      if (!values_[data_loads_.back()].is_issued) break;
    }
    const Unit unit = unit_of(node);
    occupy(unit, timing_of(unit).interval);
    if (unit == Unit::Storer) occupy(Unit::Multiplier, pipes_.store_toll);
    append(id, start + timing_of(unit).latency);
  }

  const std::vector<Node>& nodes_;
  const Pipes& pipes_;
  int room_;
  std::vector<State> values_;
  std::vector<int> ready_;
  std::vector<Waiting> waiting_;
  std::vector<NodeId> data_loads_;  // those still to come, the earliest last
  std::vector<NodeId> carries_;
  std::vector<NodeId> order_;
  std::array<int, std::tuple_size_v<decltype(Pipes::timings)>> pipe_free_{};
  int now_ = 0;
  int live_ = 0;
};

}  // namespace

std::vector<NodeId> with_pipes_filled(const LoopBody& loop_body, std::span<const NodeId> order, const Traits& traits) {
  return PipeFiller(loop_body, order, traits).run();
}

}  // namespace spfft::jit
