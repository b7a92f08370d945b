// What FFTW's interface does with a plan: execute, copy, destroy, print and cost it.
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "src/interfaces/fftw/functions.hpp"

using namespace spfft::fftw;

namespace {

constexpr const char* kPlanFormat = "(spfft %s)";

const char* description_of(void* handle) {
  const Plan* const plan = Plan::from(handle);
  return plan == nullptr ? "no plan" : plan->description();
}

double operations_of(void* handle) {
  const Plan* const plan = Plan::from(handle);
  return plan == nullptr ? 0 : plan->operations();
}

}  // namespace

FFTW_API void FFTW_NAME(execute)(void* handle) {
  if (Plan* const plan = Plan::from(handle)) plan->execute(plan->planned_arrays());
}
FFTW_API void FFTW_NAME(execute_dft)(void* plan, Complex* in, Complex* out) { execute(plan, {in, out}); }
FFTW_API void FFTW_NAME(execute_dft_r2c)(void* plan, Real* in, Complex* out) { execute(plan, {in, out}); }
FFTW_API void FFTW_NAME(execute_dft_c2r)(void* plan, Complex* in, Real* out) { execute(plan, {in, out}); }
FFTW_API void FFTW_NAME(execute_r2r)(void* plan, Real* in, Real* out) { execute(plan, {in, out}); }
FFTW_API void FFTW_NAME(execute_split_dft)(void* plan, Real* in_re, Real* in_im, Real* out_re, Real* out_im) {
  execute(plan, {in_re, out_re, in_im, out_im});
}
FFTW_API void FFTW_NAME(execute_split_dft_r2c)(void* plan, Real* in, Real* out_re, Real* out_im) {
  execute(plan, {in, out_re, nullptr, out_im});
}
FFTW_API void FFTW_NAME(execute_split_dft_c2r)(void* plan, Real* in_re, Real* in_im, Real* out) {
  execute(plan, {in_re, out, in_im});
}

FFTW_API void* FFTW_NAME(copy_plan)(void* handle) {
  Plan* const plan = Plan::from(handle);
  if (plan != nullptr) plan->hold();
  return plan;
}
FFTW_API void FFTW_NAME(destroy_plan)(void* handle) {
  if (Plan* const plan = Plan::from(handle)) plan->release();
}

FFTW_API void FFTW_NAME(fprint_plan)(void* plan, std::FILE* file) {
  std::fprintf(file, kPlanFormat, description_of(plan));
}
FFTW_API void FFTW_NAME(print_plan)(void* plan) { std::printf(kPlanFormat, description_of(plan)); }
FFTW_API char* FFTW_NAME(sprint_plan)(void* plan) {
  const char* const description = description_of(plan);
  const std::size_t bytes = std::strlen(kPlanFormat) + std::strlen(description);
  auto* const text = static_cast<char*>(std::malloc(bytes));
  if (text != nullptr) std::snprintf(text, bytes, kPlanFormat, description);
  return text;
}

// The nominal count of a radix-2 transform, in which three of five operations are additions.
FFTW_API void FFTW_NAME(flops)(void* plan, double* additions, double* products, double* fused) {
  *additions = 0.6 * operations_of(plan);
  *products = 0.4 * operations_of(plan);
  *fused = 0;
}
FFTW_API double FFTW_NAME(estimate_cost)(void* plan) { return operations_of(plan); }
FFTW_API double FFTW_NAME(cost)(void* plan) { return operations_of(plan); }
