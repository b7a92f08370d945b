// Puts the steps of one column inside the loops of the pass that they stand for.
#pragma once

#include "src/program/lower/program.hpp"

namespace spfft {

class ColumnLoops {
 public:
  // `outer` is the step that `pass` would be, if its butterfly fitted in registers. New loops are named from
  // `next_loop` on.
  ColumnLoops(const jit::Step& outer, const jit::Pass& pass, const Needs& needs, int& next_loop);

  // Binds the step of a stage of the column, whose own tables are bound already.
  void bind(jit::Step& step, const Stage& stage) const;

 private:
  // The step's `pointer` starts where the outer step's `leader` does, and moves with it.
  void follow(jit::Step& step, jit::Register pointer, jit::Register leader) const;

  const jit::Step& outer_;
  const jit::Pass& pass_;
  Offset work_start_;
  std::vector<jit::Repeat> nest_;
};

// The pointer of a step that leads to the array of this location, which is in Source or Target.
inline jit::Register pointer_to(const Location& location) {
  return jit::kPointers[(location.place == Place::Source ? 0 : 1) + (location.imaginary ? 2 : 0)];
}

}  // namespace spfft
