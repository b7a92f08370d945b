#pragma once

#include <doctest/doctest.h>

#include "tests/support/oracle.hpp"
#include "tests/support/second_thread.hpp"

namespace testing {

inline bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }
inline bool last_error_says(std::string_view part) { return contains(spfft_last_error(), part); }

inline void check_result(const Oracle& oracle, const PlanPointer& plan, Where where, Position position = {}) {
  const double error = oracle.error(plan.get(), where, position);
  const std::string about = plan ? spfft_describe(plan.get()) : spfft_last_error();
  CHECK_MESSAGE(error <= oracle.limit(), about,
                std::string(where == Where::InPlace        ? " in place"
                            : where == Where::OnTwoThreads ? " on two threads"
                                                           : ""));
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
