// The pre-assembled back end: steps as lists of calls, inside the steps' loops.
#pragma once

#include "jit/preassembled/pass_calls.hpp"

namespace spfft::jit {

class Linked {
 public:
  // For Extent::Share all the steps must have one outermost loop.
  Linked(std::span<const Step> steps, Extent extent, Kits kits, const std::byte* tables);

  [[nodiscard]] Function function() const { return is_one_line_ ? calls_[0].line : run; }
  // What that function takes in the place of tables.
  [[nodiscard]] const void* argument() const { return is_one_line_ ? static_cast<const void*>(calls_.data()) : this; }
  [[nodiscard]] Count bytes() const;

 private:
  struct State;

  // The calls of a step, which take so many iterations at a time as fit the strip.
  struct CallList {
    std::size_t begin = 0;
    std::size_t end = 0;
    Count outer_at_once = 0;
    Count inner_at_once = 0;
    Walk walk{};
  };

  // One of a step's pointers moves with the loop at that depth.
  struct Move {
    int pointer;
    int depth;
    Offset bytes;
  };

  // Its calls run the pass's two innermost loops.
  struct LinkedStep {
    PerPointer<Binding> bindings;
    std::size_t first_move = 0;
    std::size_t end_of_moves = 0;
    Count outer = 1;
    Count inner = 1;
    int lane_bits = 0;
    int spare_lanes = 0;
    bool inner_is_lanes = false;  // each iteration of the inner loop takes the next vector of lanes
    bool is_in_tile = false;      // the loop over tiles says how many lanes there are
    CallList whole{};
    CallList partial{};  // for a last vector that is not full; empty if whole vectors may move
  };

  // A loop around the `body` nodes that follow it or, with no body, a step.
  struct Node {
    std::size_t body = 0;
    std::size_t step = 0;
    Count count = 1;
    Count tile = 0;
    Count last_tile = 0;
  };

  void add_nodes(std::span<const Step> steps, std::size_t depth, Kits kits);
  // So many of the step's loops are nodes already.
  void add_step(const Step& step, std::size_t outside, Kits kits);
  CallList list_for(const Pass& pass, Fill fill, const Walk& walk, Count inner, Kits kits);

  static int run(const void* in, void* out, const void* in_imaginary, void* out_imaginary, const void* self,
                 const Scratch* scratch);
  void run_nodes(const Node* node, const Node* end, int depth, State& state) const;
  void run_loop(const Node& loop, int depth, State& state) const;
  void run_step(const LinkedStep& step, bool is_shared, State& state) const;
  void run_list(const CallList& list, Count outer, Count inner, Cursor& cursor) const;

  Extent extent_;
  const std::byte* tables_;
  std::vector<Node> nodes_;
  std::vector<LinkedStep> steps_;
  std::vector<Move> moves_;
  std::vector<Call> calls_;
  CallMemory memory_;
  bool is_one_line_ = false;
};

}  // namespace spfft::jit
