#include "jit/ir/verify.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <map>

#include "jit/ir/print.hpp"

namespace spfft::jit {
namespace {

constinit std::atomic<bool> verifies_every_plan = false;

class Checks {
 public:
  Checks(const char* stage, const LoopBody& loop_body, const Target& target)
      : stage_(stage), loop_body_(loop_body), target_(target) {}

  void operator()(bool holds, NodeId id, const char* otherwise) const {
    if (!holds) fail(id, otherwise);
  }

 private:
  [[noreturn]] void fail(NodeId id, const char* what) const {
    const std::string node = id == kNoNode ? "" : " at `" + node_text(loop_body_, id, target_) + "`";
    throw BrokenInvariant(std::string("after ") + stage_ + node + ": " + what);
  }

  const char* stage_;
  const LoopBody& loop_body_;
  const Target& target_;
};

bool is_data_load(const Action& action) { return action.reads_memory() && !action.address.read_only(); }

void verify_access(const LoopBody& loop_body, NodeId id, const Traits& traits, const Checks& check) {
  const Node& node = loop_body.nodes[id];
  check(node.address.base <= Register::Constants, id, "the address is not from a pointer");
  if (node.op == Op::Prefetch) return;
  const int scalar = scalar_bytes(loop_body.precision);
  check(node.memory_bytes > 0 && node.memory_bytes <= node.vector_bytes && node.memory_bytes % scalar == 0, id,
        "the access is not some lanes of its vector");
  check(std::has_single_bit(node.memory_bytes) || (traits.masks && node.op != Op::Broadcast), id,
        "the access needs a mask");
  check(node.address.offset % scalar == 0, id, "the address is between two scalars");
  check(node.op != Op::Store || !node.address.read_only(), id, "it writes to a table");
  check(node.address.base != Register::Constants ||
            (node.address.offset >= 0 && node.address.offset + node.memory_bytes <= std::ssize(loop_body.constants)),
        id, "the constant lies outside the pool");
}

class AllocationWalk {
 public:
  AllocationWalk(const LoopBody& loop_body, std::span<const NodeId> order, const Allocation& allocation,
                 const Target& target)
      : nodes_(loop_body.nodes),
        rest_(order),
        allocation_(allocation),
        target_(target),
        check_("allocation", loop_body, target),
        registers_(std::min(allocation.frame.vector_registers, target.traits().registers)) {
    for (const NodeId id : order) {
      if (nodes_[id].op == Op::Carried) at(nodes_[id].slot) = {id, {}, kNoNode, nodes_[id].vector_bytes};
    }
  }

  void run() {
    for (const Instruction& instruction : allocation_.preheader) {
      check_(instruction.reads_memory() && instruction.address.base == Register::Constants, kNoNode,
             "the preheader does more than load constants");
      step(instruction);
    }
    const std::vector<Content> constants = registers_;
    for (const Instruction& instruction : allocation_.body) {
      step(instruction);
      check_(instruction.result == kNoOperand || !constants[instruction.result].read, current_,
             "a constant that the next iteration needs is overwritten");
    }
    check_(next_node() == kNoNode, current_, "it has no instruction");
    for (current_ = 0; current_ < std::ssize(nodes_); ++current_) {
      const Node& node = nodes_[current_];
      if (node.op == Op::Carry) check_(holds(at(node.slot), node.in[0]), current_, "its slot holds something else");
    }
  }

 private:
  // The result of a node, or what a read found.
  struct Content {
    NodeId node = kNoNode;
    std::optional<Action> read{};
    NodeId latest_store = kNoNode;  // of those before the read, in the order of their making
    int bytes = 0;                  // that have survived moves and spills
  };

  Content& at(VectorRegister reg) {
    check_(reg >= 0 && reg < std::ssize(registers_), current_, "a register is outside the frame's or the target's");
    return registers_[reg];
  }

  [[nodiscard]] Content fetched(const Action& read) const {
    if (read.address.base != Register::Stack) return {kNoNode, read, latest_store_, read.vector_bytes};
    const auto slot = slots_.find(read.address.offset);
    check_(slot != slots_.end(), current_, "a spill slot is read before it is written");
    Content content = slot->second;
    content.bytes = std::min<int>(content.bytes, read.memory_bytes);
    return content;
  }

  void spill(const Instruction& store) {
    const Offset offset = store.address.offset;
    check_(offset >= kCounterBytes && offset + store.memory_bytes <= allocation_.frame.bytes, current_,
           "a spill lies outside its part of the frame");
    const auto first_met = slots_.upper_bound(offset - kMaxVectorBytes);
    for (auto slot = first_met; slot != slots_.end() && slot->first < offset + store.memory_bytes;)
      slot = slot->first + slot->second.bytes > offset ? slots_.erase(slot) : std::next(slot);
    Content& content = slots_[offset] = at(store.in[0]);
    content.bytes = std::min<int>(content.bytes, store.memory_bytes);
  }

  // Loads are made when and as often as the allocator likes; all else keeps the schedule's order.
  NodeId next_node() {
    while (!rest_.empty() && (nodes_[rest_.front()].reads_memory() || nodes_[rest_.front()].is_hand_over()))
      rest_ = rest_.subspan(1);
    if (rest_.empty()) return kNoNode;
    current_ = rest_.front();
    rest_ = rest_.subspan(1);
    return current_;
  }

  [[nodiscard]] bool holds(const Content& content, NodeId id) const {
    const Node& node = nodes_[id];
    if (content.bytes < node.vector_bytes) return false;
    if (!node.reads_memory()) return content.node == id;
    return content.read == node && (!is_data_load(node) || content.latest_store < id);
  }

  void compute(const Instruction& instruction) {
    check_(next_node() != kNoNode, kNoNode, "an instruction has no node");
    const Node& node = nodes_[current_];
    const Constraints constraints = target_.constraints(node);
    Action action = instruction;  // NOLINT(cppcoreguidelines-slicing): the registers are checked below
    if (!node.has_address()) action.address = node.address;
    check_(action == node, current_, "its instruction does something else");
    check_(std::count(instruction.in.begin(), instruction.in.end(), kMemoryOperand) <= 1, current_,
           "two operands are in memory");
    bool overwrites = constraints.result_overwrites_one_of == 0;
    for (unsigned position = 0; position < 3 && node.in[position] != kNoNode; ++position) {
      const VectorRegister reg = instruction.in[position];
      const bool in_memory = reg == kMemoryOperand;
      check_(!in_memory || ((constraints.may_be_memory >> position) & 1U) != 0, current_,
             "an operand may not be in memory");
      const Action read{.op = Op::Load,
                        .vector_bytes = node.vector_bytes,
                        .memory_bytes = node.vector_bytes,
                        .address = instruction.address};
      Content content = in_memory ? fetched(read) : at(reg);
      if (in_memory) content = as_wide_as(content, nodes_[node.in[position]], node);
      check_(holds(content, node.in[position]), current_, "an operand is not where its instruction reads it");
      overwrites |= reg == instruction.result && ((constraints.result_overwrites_one_of >> position) & 1U) != 0;
    }
    check_(overwrites, current_, "its result must overwrite an operand");
    if (node.has_result()) at(instruction.result) = {current_, {}, kNoNode, node.vector_bytes};
    if (node.op == Op::Store) latest_store_ = std::max(latest_store_, current_);
  }

  // An operand in memory is read at its user's width, which is all of it that matters.
  static Content as_wide_as(Content content, const Node& operand, const Node& user) {
    if (content.bytes < user.vector_bytes) return content;
    content.bytes = operand.vector_bytes;
    if (content.read) content.read->vector_bytes = operand.vector_bytes;
    return content;
  }

  void step(const Instruction& instruction) {
    if (instruction.is_hand_over()) return;
    if (instruction.reads_memory()) {
      at(instruction.result) = fetched(instruction);
    } else if (instruction.op == Op::Move) {
      at(instruction.result) = at(instruction.in[0]);
    } else if (instruction.op == Op::Store && instruction.address.base == Register::Stack) {
      spill(instruction);
    } else {
      compute(instruction);
    }
  }

  const std::vector<Node>& nodes_;
  std::span<const NodeId> rest_;
  const Allocation& allocation_;
  const Target& target_;
  Checks check_;
  std::vector<Content> registers_;
  std::map<Offset, Content> slots_;
  NodeId latest_store_ = kNoNode;
  NodeId current_ = kNoNode;
};

}  // namespace

void verify_loop_body(const LoopBody& loop_body, const Target& target) {
  const Checks check("generation", loop_body, target);
  const Traits traits = target.traits();
  for (NodeId id = 0; id < std::ssize(loop_body.nodes); ++id) {
    const Node& node = loop_body.nodes[id];
    check(node.op != Op::Move, id, "only the allocator moves values");
    check(std::has_single_bit(node.vector_bytes) && node.vector_bytes >= 16 && node.vector_bytes <= traits.vector_bytes,
          id, "the target has no such vector");
    for (int position = 0; position < 3; ++position) {
      const NodeId operand = node.in[position];
      const bool is_control = node.op == Op::Shuffle && position == 2;
      check(is_control || (operand != kNoNode) == (position < info_of(node.op).operands), id,
            "it has the wrong number of operands");
      check(operand == kNoNode || (operand >= 0 && operand < id && loop_body.nodes[operand].has_result()), id,
            "an operand is not an earlier result");
    }
    check((traits.has_complex_ops || !is_complex(node.op)) && (traits.negates_addend || node.op != Op::MulLess), id,
          "the target has no such instruction");
    check(node.op != Op::FromInteger || loop_body.precision == Precision::Single, id, "it needs single precision");
    const bool multiplies = node.op == Op::Mul || (is_fused(node.op) && !is_complex(node.op));
    check(node.lane == kWholeVector || (multiplies && traits.multiplies_by_lane && node.lane >= 0 &&
                                        node.lane < node.vector_bytes / scalar_bytes(loop_body.precision)),
          id, "it cannot take that lane of its operand");
    if (node.has_address()) verify_access(loop_body, id, traits, check);
  }
}

void verify_schedule(const LoopBody& loop_body, std::span<const NodeId> order, const Target& target) {
  const Checks check("scheduling", loop_body, target);
  std::vector<bool> issued(loop_body.nodes.size());
  NodeId latest_store = kNoNode;  // in the order in which they were made
  for (const NodeId id : order) {
    check(id >= 0 && id < std::ssize(loop_body.nodes), kNoNode, "a node is not the loop body's");
    const Node& node = loop_body.nodes[id];
    check(!issued[id], id, "it is issued twice");
    for (const NodeId operand : node.in) check(operand == kNoNode || issued[operand], id, "an operand comes after it");
    check(!is_data_load(node) || latest_store < id, id, "a store that was made later may have overwritten its data");
    if (node.op == Op::Store) latest_store = std::max(latest_store, id);
    issued[id] = true;
  }
  for (NodeId id = 0; id < std::ssize(loop_body.nodes); ++id)
    check(issued[id] || loop_body.nodes[id].has_result(), id, "it is never issued");
}

void verify_allocation(const LoopBody& loop_body, std::span<const NodeId> order, const Allocation& allocation,
                       const Target& target) {
  AllocationWalk(loop_body, order, allocation, target).run();
}

void verify_every_plan() { verifies_every_plan = true; }
bool is_every_plan_verified() { return verifies_every_plan.load(std::memory_order_relaxed); }

}  // namespace spfft::jit
