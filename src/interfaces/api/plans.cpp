// Creating plans, and asking about them.
#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/api/descriptor.hpp"
#include "src/planner/interruption.hpp"

using spfft::Count;

spfft_plan* spfft_create_padded(const spfft_descriptor* descriptor, const size_t* in_counts, const size_t* out_counts) {
  spfft_plan* plan = nullptr;
  const spfft_status status = spfft::guarded([&] {
    const spfft::Log log = spfft::Log::current();
    try {
      const spfft::Described described = spfft::read_descriptor(descriptor, {in_counts, out_counts});
      if (!described.warning.empty()) log.write(SPFFT_LOG_WARNING, "{}", described.warning);
      plan = spfft::planned(described, [&](const spfft::Request& request) {
        return new spfft_plan{{request, described.threading, described.kernel, log}};
      });
      if (!described.warning.empty()) spfft::set_error(SPFFT_OK, described.warning);
    } catch (const spfft::Failure& failure) {
      // A program that came through the FFTW drop-in has no other way to learn the cause.
      if (failure.fault() == spfft::Fault::BadArgument) log.write(SPFFT_LOG_WARNING, "no plan: {}", failure.what());
      throw;
    }
  });
  if (status == SPFFT_OUT_OF_MEMORY && descriptor != nullptr) spfft::explain_lack_of_memory(descriptor->flags);
  return plan;
}

spfft_plan* spfft_create_from(const spfft_descriptor* descriptor) {
  return spfft_create_padded(descriptor, nullptr, nullptr);
}

spfft_plan* spfft_create(size_t n, unsigned flags) {
  const spfft_dimension axis{n, 0, 0};
  const spfft_descriptor descriptor{.size = sizeof descriptor, .flags = flags, .rank = 1, .axes = &axis};
  return spfft_create_from(&descriptor);
}

void spfft_set_interrupt_check(spfft_interrupt_check check, void* user) { spfft::set_interrupt_check(check, user); }

void spfft_destroy(spfft_plan* plan) { delete plan; }

const char* spfft_describe(const spfft_plan* plan) {
  if (plan != nullptr) return plan->plan.description().c_str();
  spfft::set_error(SPFFT_BAD_ARGUMENT, "the plan is NULL");
  return "no plan";
}

size_t spfft_workspace_size(const spfft_plan* plan) {
  return plan == nullptr ? 0 : static_cast<size_t>(plan->plan.workspace_bytes());
}

size_t spfft_next_fast_size(size_t n) {
  if (n > SPFFT_MAX_LENGTH) {
    spfft::set_error(SPFFT_BAD_ARGUMENT, "the size is past the limit of 2^27 points");
    return 0;
  }
  return static_cast<size_t>(spfft::next_fast_size(static_cast<Count>(n)));
}

spfft_status spfft_spectrum_order(const spfft_plan* plan, size_t* bins, size_t count) {
  return spfft::guarded([&] {
    if (plan == nullptr || bins == nullptr) spfft::refuse("the plan or the array of bins is NULL");
    const spfft::Problem& problem = plan->plan.problem();
    if (problem.axes.empty()) spfft::refuse("a plan of rank 0 has no spectrum");
    const Count n = problem.stored_length(problem.spectrum_end());
    if (count != static_cast<size_t>(n)) spfft::refuse("the spectrum has {} bins, not {}", n, count);
    const std::vector<Count> digits =
        problem.order == spfft::Order::Natural ? std::vector{n} : spfft::jit::prime_factors(n);
    const Count origin = problem.origins.empty() ? 0 : problem.origins.back().at(problem.spectrum_end());
    const Count whole = problem.whole_length(problem.axes.size() - 1, problem.spectrum_end());
    for (Count at = 0; at < n; ++at)
      bins[at] = static_cast<size_t>((spfft::jit::reverse_digits(at, digits) + whole - origin) % whole);
  });
}

spfft_status spfft_array_extents(const spfft_plan* plan, spfft_extent* input, spfft_extent* output) {
  return spfft::guarded([&] {
    if (plan == nullptr || input == nullptr || output == nullptr) spfft::refuse("the plan or an extent is NULL");
    *input = spfft::extent_of(spfft::span_of(plan->plan.problem(), spfft::End::Input));
    *output = spfft::extent_of(spfft::span_of(plan->plan.problem(), spfft::End::Output));
  });
}
