// Gives each table that a program's passes read a place, once.
#pragma once

#include "src/program/lower/program.hpp"

namespace spfft {

class TableLayout {
 public:
  explicit TableLayout(Program& program) : program_(program) {}

  // The stages of the line that comes next. Their radices decide the order of each chain's rows.
  void start_line(std::vector<const Stage*> stages) { line_ = std::move(stages); }

  // `outer` is the pass whose column the stage works on, if any.
  jit::Binding factors(const Stage& stage, const jit::Pass& outer = {});
  jit::Binding indices(const Stage& stage);
  [[nodiscard]] Table index_table(const Stage& stage) const;

 private:
  jit::Binding block_roots(const jit::Pass& pass, const jit::LaneRoots& roots);
  [[nodiscard]] std::vector<Count> row_digits(const Stage& innermost) const;
  jit::Binding place(Table table, Count bytes);

  Program& program_;
  std::vector<const Stage*> line_;
};

// Of one column's share of a table of factors.
Count factor_bytes(const jit::Pass& pass);

}  // namespace spfft
