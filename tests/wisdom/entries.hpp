#pragma once

#include "src/process/lock.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/process.hpp"

namespace testing {

const char* const kHeader = "spfft-wisdom 1\n";

inline std::string this_cpu() { return spfft::host_cpu().model.data(); }
// A core with FCMLA goes on using the wisdom that it wrote for plain NEON.
inline std::string this_family() { return targets()[0] == "neon-fcma" ? "neon" : targets()[0]; }
inline std::string entry(int n, const std::string& path) {
  return this_cpu() + " " + this_family() + " " + std::to_string(n) + ",complex,float,forward measured " + path + "\n";
}
inline spfft_status import_text(const std::string& text) { return spfft_wisdom_import(text.data(), text.size()); }

inline std::string exported() {
  std::string text(spfft_wisdom_export(nullptr, 0), ' ');
  spfft_wisdom_export(text.data(), text.size() + 1);
  return text;
}

inline std::string recalled(std::size_t n) {
  const PlanPointer plan = own(spfft_create(n, SPFFT_WISDOM_ONLY));
  return plan ? path_of(plan.get()) : "nothing";
}

inline spfft::Plan<float> plan_with(const std::string& file, std::size_t n) {
  return spfft::Plan<float>({.axes = {{n, 0, 0}}, .time_budget = 600, .wisdom_file = file});
}

}  // namespace testing
