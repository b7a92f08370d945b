#pragma once

#include <doctest/doctest.h>

#include "tests/support/oracle.hpp"
#include "tests/support/second_thread.hpp"

namespace testing {

inline bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }
inline bool last_error_says(std::string_view part) { return contains(spfft_last_error(), part); }

inline void check_result(const Oracle& oracle, const PlanPointer& plan, Where where, Position position = {},
                         Stimulus stimulus = {}) {
  const double error = oracle.error(plan.get(), where, position, stimulus);
  const std::string about = plan ? spfft_describe(plan.get()) : spfft_last_error();
  const double limit = oracle.limit_for(plan.get(), stimulus);
  CHECK_MESSAGE(error <= limit, about,
                std::string(where == Where::InPlace        ? " in place"
                            : where == Where::OnTwoThreads ? " on two threads"
                                                           : ""),
                ", on ", name_of(stimulus.input),
                std::string(stimulus.level == Level::Largest    ? " that is huge"
                            : stimulus.level == Level::Smallest ? " that is tiny"
                                                                : ""));
}

inline void check_every_input(const Oracle& oracle, const PlanPointer& plan, Where where = Where::OutOfPlace) {
  for (const Stimulus stimulus : kStimuli) check_result(oracle, plan, where, {}, stimulus);
}

// For a long series of plans, where all inputs would take too long.
inline void check_one_input(const Oracle& oracle, const PlanPointer& plan, Where where, std::size_t turn) {
  check_result(oracle, plan, where, {}, kStimuli[turn % kStimuli.size()]);
}

// Out of place against a guard page at either end, and in place.
inline void check_placements(const Oracle& oracle, const PlanPointer& plan) {
  check_result(oracle, plan, Where::OutOfPlace);
  check_result(oracle, plan, Where::OutOfPlace, {.flush_with_end = true});
  check_result(oracle, plan, Where::InPlace);
}

inline void check_on_every_target(const Shape& shape) {
  const Oracle oracle(shape);
  for (const std::string& isa : targets()) check_placements(oracle, oracle.plan(isa));
}

}  // namespace testing
