#include "jit/ir/print.hpp"

#include <cstdio>

namespace spfft::jit {
namespace {

std::string name_of(Register reg) {
  constexpr std::array kNames{"source",  "target",    "source2", "target2", "factors",
                              "indices", "constants", "counter", "stack"};
  return kNames.at(static_cast<std::size_t>(reg));
}

std::string signed_text(Offset value) { return (value < 0 ? "" : "+") + std::to_string(value); }

std::string address_text(const Address& address) {
  const std::string index = address.index == kNoIndex ? "" : "+index" + std::to_string(address.index);
  return "[" + name_of(address.base) + index + signed_text(address.offset) + "]";
}

std::string loop_text(const ByteLoop& loop, bool outermost) {
  std::string text = "loop " + (outermost ? name_of(Register::Counter) : std::to_string(loop.count)) + " times:";
  for (const Register pointer : kPointers) {
    if (loop.step[pointer] != 0) text += " " + name_of(pointer) + signed_text(loop.step[pointer]);
  }
  return text;
}

// In hexadecimal words, since a constant may be a number or the control of a shuffle.
std::string constant_text(const LoopBody& loop_body, const Node& load) {
  std::string text;
  for (Offset word = 0; word < load.memory_bytes; word += scalar_bytes(loop_body.precision)) {
    text += ' ';
    for (Offset at = word + scalar_bytes(loop_body.precision) - 1; at >= word; --at) {
      std::array<char, 3> digits{};
      std::snprintf(digits.data(), digits.size(), "%02x",
                    static_cast<unsigned>(loop_body.constants.at(load.address.offset + at)));
      text += digits.data();
    }
  }
  return text;
}

}  // namespace

std::string node_text(const LoopBody& loop_body, NodeId id, const Target& target) {
  const Node& node = loop_body.nodes.at(id);
  std::string text = node.has_result() ? "%" + std::to_string(id) + " = " : "";
  text.append(info_of(node.op).name).append(".").append(std::to_string(node.vector_bytes));
  if (node.op == Op::Shuffle) {
    text.append(" ").append(target.shuffle_name(node.shuffle));
    if (node.shuffle.immediate != 0) text += "#" + std::to_string(node.shuffle.immediate);
  }
  for (int position = 0; position < 3 && node.in[position] != kNoNode; ++position) {
    text += (position == 0 ? " %" : ", %") + std::to_string(node.in[position]);
    if (position == 1 && node.lane != kWholeVector) text += "[" + std::to_string(node.lane) + "]";
  }
  if (is_shift(node.op)) text += " by " + std::to_string(node.shuffle.immediate);
  if (node.is_hand_over()) text += " in slot " + std::to_string(node.slot);
  if (!node.has_address()) return text;
  text += " " + address_text(node.address);
  if (node.op != Op::Prefetch && node.memory_bytes != node.vector_bytes)
    text += " " + std::to_string(node.memory_bytes) + " bytes";
  return text;
}

std::vector<std::string> routine_lines(const Routine& routine, std::span<const NodeId> order, const Target& target) {
  std::vector<std::string> lines;
  lines.reserve(routine.loops.size() + order.size());
  for (const ByteLoop& loop : routine.loops) lines.push_back(loop_text(loop, lines.empty()));
  for (const NodeId id : order) {
    const Node& node = routine.loop_body.nodes[id];
    std::string& line = lines.emplace_back(node_text(routine.loop_body, id, target));
    if (node.reads_memory() && node.address.base == Register::Constants) line += constant_text(routine.loop_body, node);
  }
  return lines;
}

}  // namespace spfft::jit
