#include "jit/ir/allocate.hpp"

#include <algorithm>
#include <bit>
#include <limits>

namespace spfft::jit {
namespace {

constexpr int kNever = std::numeric_limits<int>::max() / 4;
using RegisterSet = std::uint32_t;
constexpr int kMostRegisters = std::numeric_limits<RegisterSet>::digits;

constexpr RegisterSet only(VectorRegister reg) { return RegisterSet{1} << static_cast<unsigned>(reg); }
constexpr bool has_position(unsigned positions, int position) {
  return ((positions >> static_cast<unsigned>(position)) & 1U) != 0;
}

class Allocator {
 public:
  Allocator(const LoopBody& loop_body, const std::vector<NodeId>& order, const Target& target)
      : nodes_(loop_body.nodes),
        order_(order),
        target_(target),
        traits_(target.traits()),
        values_(nodes_.size()),
        use_after_(order.size()),
        free_(~RegisterSet{0} >> static_cast<unsigned>(kMostRegisters - traits_.registers)) {
    for (int at = static_cast<int>(order.size()) - 1; at >= 0; --at) {
      const Node& node = nodes_[order[at]];
      for_operands(node, [&](int position, State& value) { use_after_[at][position] = value.next_use; });
      for_operands(node, [&](int, State& value) {
        value.uses += value.next_use == at ? 0 : 1;
        value.next_use = at;
        value.last_use = std::max(value.last_use, at);
      });
      result_.frame.vector_bytes = std::max<int>(result_.frame.vector_bytes, node.vector_bytes);
    }
    find_homes();
    find_slots();
    result_.body.reserve(order.size() * 2);
  }

  void pin_constants() {
    expect((free_ & slots_) == 0, "a loop body carries a value that it was not given");
    std::vector<NodeId> constants;
    int live = 0;
    int peak = 0;
    for (int at = 0; at < std::ssize(order_); ++at) {
      const Node& node = nodes_[order_[at]];
      if (is_constant(order_[at])) {
        constants.push_back(order_[at]);
      } else if (node.has_result()) {
        peak = std::max(peak, ++live);
      }
      for (int position = 0; position < 3; ++position) {
        const NodeId id = node.in[position];
        const bool repeated = position > 0 && id == node.in[0];
        if (id != kNoNode && !repeated && !is_constant(id) && values_[id].last_use == at) --live;
      }
    }
    std::stable_sort(constants.begin(), constants.end(),
                     [&](NodeId a, NodeId b) { return values_[a].uses > values_[b].uses; });
    const Count spare = traits_.registers - peak - 1;
    constants.resize(std::clamp<Count>(spare < std::ssize(constants) ? spare - 1 : spare, 0, std::ssize(constants)));
    for (const NodeId id : constants) pinned_ |= only(fetch(id));
    result_.preheader.swap(result_.body);
  }

  Allocation run() && {
    for (now_ = 0; now_ < std::ssize(order_); ++now_) {
      const Node& node = nodes_[order_[now_]];
      if (node.op == Op::Carried) push(node, kNoOperand);
      if (!values_[order_[now_]].home && !node.is_hand_over()) place(order_[now_]);
    }
    carry_over();
    result_.frame.bytes = slot_users_.empty() ? 0 : slot_offset(std::ssize(slot_users_));
    return std::move(result_);
  }

 private:
  struct State {
    VectorRegister reg = kNoOperand;
    std::optional<Action> home;  // the load that brings the value back
    int next_use = kNever;
    int last_use = 0;
    int uses = 0;
    int born = 0;                      // when it came into its register
    VectorRegister slot = kNoOperand;  // where it, or what is computed in its place, must be at the end
  };

  struct LoneSpill {
    Count slot;
    int time;
    Count position;  // in the body, just after its store
  };

  template <class Visit>
  void for_operands(const Node& node, Visit visit) {
    for (int position = 0; position < 3; ++position) {
      if (node.in[position] != kNoNode) visit(position, values_[node.in[position]]);
    }
  }

  // Data can be read again until a store that was made later, and so may overwrite it, is issued.
  void find_homes() {
    std::vector<int> issued(nodes_.size(), kNever);
    for (int at = 0; at < std::ssize(order_); ++at) issued[order_[at]] = at;
    int first_store = kNever;
    for (auto id = static_cast<NodeId>(nodes_.size()); id-- > 0;) {
      const Node& node = nodes_[id];
      if (node.op == Op::Store) first_store = std::min(first_store, issued[id]);
      if (node.reads_memory() && issued[id] != kNever &&
          (node.address.read_only() || values_[id].last_use <= first_store))
        values_[id].home = node;
    }
  }

  void find_slots() {
    for (auto id = order_.rbegin(); id != order_.rend(); ++id) {
      const Node& node = nodes_[*id];
      if (node.op == Op::Carried) assign(*id, node.slot);
      if (node.op == Op::Carry) values_[node.in[0]].slot = node.slot;
      if (node.is_hand_over()) slots_ |= only(node.slot);
      if (is_fused(node.op) && values_[node.in[2]].last_use == order_.rend() - id - 1)
        values_[node.in[2]].slot = values_[*id].slot;
    }
  }

  void move(NodeId id, VectorRegister reg) {
    State& value = values_[id];
    value.reg == kNoOperand ? push(value.home.value(), reg)
                            : push({.op = Op::Move, .vector_bytes = nodes_[id].vector_bytes}, reg, value.reg);
    release(id);
    assign(id, reg);
  }

  // Brings each value that is carried into its slot. Where they stand in a ring, one steps aside.
  void carry_over() {
    std::vector<const Node*> left;
    for (const NodeId id : order_) {
      if (nodes_[id].op == Op::Carry && values_[nodes_[id].in[0]].reg != nodes_[id].slot) left.push_back(&nodes_[id]);
    }
    while (!left.empty()) {
      const auto next =
          std::find_if(left.begin(), left.end(), [&](const Node* carry) { return (free_ & only(carry->slot)) != 0; });
      if (next == left.end()) {
        expect((free_ & ~slots_) != 0, "no register is free beside the slots");
        move(holder_[left.back()->slot], take_register());
      } else {
        move((*next)->in[0], (*next)->slot);
        left.erase(next);
      }
    }
    if (!order_.empty() && nodes_[order_.back()].op == Op::Carry) push(nodes_[order_.back()], kNoOperand);
  }

  [[nodiscard]] bool is_constant(NodeId id) const {
    return nodes_[id].reads_memory() && nodes_[id].address.base == Register::Constants;
  }

  [[nodiscard]] Offset slot_offset(Count slot) const {
    return kCounterBytes + slot * result_.frame.vector_bytes * (traits_.pairs_accesses ? 2 : 1);
  }

  void push(const Action& action, VectorRegister result, VectorRegister operand = kNoOperand) {
    result_.body.push_back({action, result, {operand, kNoOperand, kNoOperand}});
  }

  // Where two stores merge into one, slots come in pairs, and a spill goes back in time to join the
  // one before it if its value existed by then.
  void spill(NodeId id) {
    const bool joins = lone_spill_ && values_[id].born < lone_spill_->time;
    if (!joins && free_slots_.empty()) {
      free_slots_.push_back(std::ssize(slot_users_));
      slot_users_.push_back(0);
    }
    const Count slot = joins ? lone_spill_->slot : free_slots_.back();
    if (!joins) free_slots_.pop_back();
    ++slot_users_[slot];
    const std::uint8_t bytes = nodes_[id].vector_bytes;
    Action access{.op = Op::Store,
                  .vector_bytes = bytes,
                  .memory_bytes = bytes,
                  .address = {Register::Stack, kNoIndex, slot_offset(slot) + (joins ? bytes : 0)}};
    std::vector<Instruction>& body = result_.body;
    body.insert(joins ? body.begin() + lone_spill_->position : body.end(),
                {access, kNoOperand, {values_[id].reg, kNoOperand, kNoOperand}});
    lone_spill_.reset();
    if (!joins && traits_.pairs_accesses) lone_spill_ = {slot, now_, std::ssize(body)};
    access.op = Op::Load;
    values_[id].home = access;
  }

  void leave_slot(Offset offset) {
    const Count slot = (offset - kCounterBytes) / (slot_offset(1) - kCounterBytes);
    if (--slot_users_[slot] > 0) return;
    free_slots_.push_back(slot);
    if (lone_spill_ && lone_spill_->slot == slot) lone_spill_.reset();
  }

  void evict_one() {
    NodeId victim = kNoNode;
    int best = -1;
    for (VectorRegister reg = 0; reg < static_cast<VectorRegister>(traits_.registers); ++reg) {
      if (((pinned_ | locked_) & only(reg)) != 0) continue;
      const State& value = values_[holder_[reg]];
      // A value that is in memory already leaves without a store.
      const int score = (value.next_use - now_) * (value.home ? 3 : 1);
      if (score > best) {
        best = score;
        victim = holder_[reg];
      }
    }
    expect(victim != kNoNode, "one instruction needs more registers than the target has");
    if (!values_[victim].home) spill(victim);
    release(victim);
  }

  void release(NodeId id) {
    VectorRegister& reg = values_[id].reg;
    if (reg == kNoOperand || (pinned_ & only(reg)) != 0) return;
    free_ |= only(reg);
    reg = kNoOperand;
  }

  // A slot is best left for the value that must end there.
  VectorRegister take_register(VectorRegister slot = kNoOperand) {
    if (free_ == 0) evict_one();
    const RegisterSet others = (free_ & ~slots_) != 0 ? free_ & ~slots_ : free_;
    const auto reg =
        slot != kNoOperand && (free_ & only(slot)) != 0 ? slot : static_cast<VectorRegister>(std::countr_zero(others));
    claim(reg);
    return reg;
  }

  void claim(VectorRegister reg) {
    free_ &= ~only(reg);
    result_.frame.vector_registers = std::max(result_.frame.vector_registers, reg + 1);
  }

  void assign(NodeId id, VectorRegister reg) {
    values_[id].reg = reg;
    values_[id].born = now_;
    holder_[reg] = id;
    claim(reg);
  }

  VectorRegister fetch(NodeId id) {
    State& value = values_[id];
    if (value.reg == kNoOperand && value.home && traits_.pairs_accesses) {
      fetch_with_neighbour(id);
    } else if (value.reg == kNoOperand && value.home) {
      assign(id, take_register());
      push(*value.home, value.reg);
    }
    expect(value.reg != kNoOperand, "a value is used before it is computed, or after it has died");
    return value.reg;
  }

  // The two loads then merge. A neighbour that is needed at once is worth a register even if one must be freed for it,
  // so long as that comes before both.
  void fetch_with_neighbour(NodeId id) {
    constexpr int kSoon = 12;
    constexpr int kAtOnce = 4;
    const Action home = values_[id].home.value();
    const VectorRegister reg = take_register();
    assign(id, reg);
    const auto is_neighbour = [&](const State& other) {
      return other.reg == kNoOperand && other.home && other.next_use - now_ <= (free_ == 0 ? kAtOnce : kSoon) &&
             (other.home->address == home.address.plus(home.vector_bytes) ||
              other.home->address == home.address.plus(-home.vector_bytes));
    };
    NodeId neighbour = kNoNode;
    for (int at = now_;
         at < std::min<Count>(now_ + kSoon, std::ssize(order_)) && neighbour == kNoNode && !is_constant(id); ++at) {
      for (const NodeId operand : nodes_[order_[at]].in) {
        if (operand != kNoNode && is_neighbour(values_[operand])) neighbour = operand;
      }
    }
    locked_ |= only(reg);
    if (neighbour != kNoNode && (free_ != 0 || std::popcount(pinned_ | locked_) + 3 < traits_.registers))
      assign(neighbour, take_register());
    push(home, reg);
    if (neighbour != kNoNode && values_[neighbour].reg != kNoOperand)
      push(*values_[neighbour].home, values_[neighbour].reg);
  }

  [[nodiscard]] bool dies_now(NodeId id) const {
    const State& value = values_[id];
    return value.last_use == now_ && (value.reg == kNoOperand || (pinned_ & only(value.reg)) == 0);
  }

  // The position of an operand that is best read straight from memory, or -1.
  [[nodiscard]] int operand_from_memory(const Node& node, unsigned positions) const {
    for (int position = 2; position >= 0; --position) {
      const NodeId id = node.in[position];
      if (id == kNoNode || !has_position(positions, position)) continue;
      const State& value = values_[id];
      if (value.reg != kNoOperand || !value.home || std::count(node.in.begin(), node.in.end(), id) > 1) continue;
      if (value.home->op != Op::Load || value.home->memory_bytes != node.vector_bytes) continue;
      if (value.last_use == now_ || free_ == 0 || (is_constant(id) && std::popcount(free_) < 4)) return position;
    }
    return -1;
  }

  // Makes sure that one of the `positions` holds a register that the result may overwrite.
  VectorRegister expendable_operand(const Node& node, Instruction& instruction, unsigned positions) {
    int copied = -1;
    for (int position = 2; position >= 0; --position) {
      if (!has_position(positions, position) || instruction.in[position] < 0) continue;
      if (dies_now(node.in[position])) return instruction.in[position];
      if (copied < 0) copied = position;
    }
    expect(copied >= 0, "every operand that the result may overwrite is in memory");
    const VectorRegister copy = take_register(values_[order_[now_]].slot);
    const State& value = values_[node.in[copied]];
    // Where a move takes a vector pipe, loading again is the cheaper copy.
    if (value.home && traits_.pairs_accesses) {
      push(*value.home, copy);
    } else {
      push({.op = Op::Move, .vector_bytes = node.vector_bytes}, copy, instruction.in[copied]);
    }
    return instruction.in[copied] = copy;
  }

  // Such an operand is read for the result alone, and its other users read it again.
  [[nodiscard]] bool is_overwritten_in_memory(const Node& node, int position, const Constraints& constraints) const {
    const State& value = values_[node.in[position]];
    return position == 2 && constraints.result_overwrites_one_of == 0b100 && value.reg == kNoOperand && value.home &&
           value.last_use != now_;
  }

  void retire_operands(const Node& node) {
    for (int position = 0; position < 3; ++position) {
      const NodeId id = node.in[position];
      if (id == kNoNode) continue;
      State& value = values_[id];
      value.next_use = use_after_[now_][position];
      if (value.next_use != kNever) continue;
      release(id);
      if (value.home && value.home->address.base == Register::Stack) leave_slot(value.home->address.offset);
      value.home.reset();
    }
    locked_ = 0;
  }

  void place(NodeId id) {
    const Node& node = nodes_[id];
    const Constraints constraints = target_.constraints(node);
    Instruction instruction{node};
    for_operands(node, [&](int, State& value) { locked_ |= value.reg == kNoOperand ? 0 : only(value.reg); });
    const int in_memory = operand_from_memory(node, constraints.may_be_memory);
    for_operands(node, [&](int position, State& value) {
      if (position == in_memory) {
        instruction.in[position] = kMemoryOperand;
        instruction.address = value.home->address;
      } else if (is_overwritten_in_memory(node, position, constraints)) {
        instruction.result = instruction.in[position] = take_register();
        locked_ |= only(instruction.result);
        push(*value.home, instruction.result);
      } else {
        instruction.in[position] = fetch(node.in[position]);
        locked_ |= only(value.reg);
      }
    });
    if (constraints.result_overwrites_one_of != 0) {
      if (instruction.result == kNoOperand)
        instruction.result = expendable_operand(node, instruction, constraints.result_overwrites_one_of);
    } else if (node.has_result() && free_ == 0 && !frees_register(node)) {
      evict_one();  // while the operands, and the slot of one in memory, are still held
    }
    retire_operands(node);
    if (node.has_result()) {
      if (instruction.result == kNoOperand) instruction.result = take_register(values_[id].slot);
      assign(id, instruction.result);
    }
    result_.body.push_back(instruction);
  }

  [[nodiscard]] bool frees_register(const Node& node) const {
    return std::any_of(node.in.begin(), node.in.end(),
                       [&](NodeId id) { return id != kNoNode && values_[id].reg != kNoOperand && dies_now(id); });
  }

  const std::vector<Node>& nodes_;
  const std::vector<NodeId>& order_;
  const Target& target_;
  Traits traits_;
  std::vector<State> values_;
  std::vector<std::array<int, 3>> use_after_;
  std::array<NodeId, kMostRegisters> holder_{};
  RegisterSet free_;
  RegisterSet pinned_ = 0;
  RegisterSet locked_ = 0;
  RegisterSet slots_ = 0;  // of the values that are carried
  std::vector<Count> free_slots_;
  std::vector<int> slot_users_;
  std::optional<LoneSpill> lone_spill_;
  int now_ = 0;
  Allocation result_;
};

}  // namespace

Allocation allocate(const Routine& routine, const std::vector<NodeId>& order, const Target& target) {
  const int registers = target.traits().registers;
  expect(registers > 0 && registers <= kMostRegisters, "the allocator's sets cannot hold the target's registers");
  Allocator allocator(routine.loop_body, order, target);
  if (!routine.loops.empty()) allocator.pin_constants();
  return std::move(allocator).run();
}

}  // namespace spfft::jit
