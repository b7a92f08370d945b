// Follows the data from buffer to buffer, to find when the output array is free to serve as Mid.
#pragma once

#include "src/program/lower/program.hpp"

namespace spfft {

class DataFlow {
 public:
  // Give the steps in order. The pass of a large prime counts as one step, from its source to its target.
  void add(const jit::Step& step);

  // It is taken for granted that the output has room for Mid.
  [[nodiscard]] MidUse mid_use() const;

 private:
  struct Move {
    jit::Buffer from;
    jit::Buffer to;
    bool keeps_positions;  // each iteration writes just the positions that it has read
  };

  // Whether two buffers can be one piece of memory, which `earlier` uses first.
  [[nodiscard]] bool can_hand_over(jit::Buffer earlier, jit::Buffer later) const;

  std::vector<Move> moves_;
};

}  // namespace spfft
