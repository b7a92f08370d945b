// The public interface leaves small unordered plans in natural order, which is faster, so the paper's
// setting is reached from inside.
#include "src/interfaces/api/boundary.hpp"
#include "src/problem/problem_text.hpp"

extern "C" spfft_plan* paper_plan(std::size_t n, const char* path) {
  spfft_plan* plan = nullptr;
  spfft::guarded([&] {
    const spfft::Request request{spfft::parse_problem(std::to_string(n) + ",split,bit-reversed"),
                                 {.isa = spfft::Isa::Neon, .effort = spfft::Effort::Estimate, .path = path}};
    plan = new spfft_plan{{request, {}, {}, {}}};
  });
  return plan;
}
