#include "src/planner/trial_arrays.hpp"

#include <algorithm>

#include "jit/host/cpu.hpp"

namespace spfft {
namespace {

// An allocator puts arrays of a round size a cache line or two apart in the page.
constexpr Count kOutputShift = Count{2} * jit::kMaxVectorBytes;

constexpr Count kMallocAlignment = 16;

// Whole pages, so that real and imaginary parts compete for cache sets, as two halves of one array do.
Count bytes_in_pages(const Problem& problem, End end) {
  return jit::round_up(span_of(problem, end).scalars * jit::scalar_bytes(problem.precision), kPageBytes);
}

}  // namespace

Count trial_bytes(const Problem& problem) {
  return bytes_in_pages(problem, End::Input) * (problem.is_split(End::Input) ? 2 : 1) +
         bytes_in_pages(problem, End::Output) * (problem.is_split(End::Output) ? 2 : 1) + kPageBytes +
         span_of_factors(problem).scalars * jit::scalar_bytes(problem.precision);
}

bool is_too_large_to_time(const Problem& problem) { return trial_bytes(problem) > Count{600} << 20; }

TrialArrays::TrialArrays(const Problem& problem) {
  const Count scalar = jit::scalar_bytes(problem.precision);
  const bool in_place = problem.placement == Placement::InPlace;
  // In place, either end's span may reach beyond the other's, on either side.
  const Count margin = in_place ? trial_bytes(problem) : 0;
  // A caller's arrays are unlikely to have huge pages.
  const Span factors = span_of_factors(problem);
  const Count factor_bytes = jit::round_up(factors.scalars * scalar, kPageBytes);
  memory_ = AlignedBuffer(trial_bytes(problem) + 3 * margin + (factor_bytes == 0 ? 0 : kPageBytes), Pages::Ordinary);
  std::byte* next = std::fill_n(memory_.data(), factor_bytes, std::byte{});
  const auto take = [&](End end) {
    return std::exchange(next, next + bytes_in_pages(problem, end)) - span_of(problem, end).lowest * scalar;
  };
  if (in_place) {
    arrays_ = {next + margin, next + margin};
    if (problem.is_split(End::Input)) arrays_.in_imaginary = next + 3 * margin;
    if (problem.is_split(End::Output)) arrays_.out_imaginary = next + 3 * margin;
  } else {
    arrays_.in = take(End::Input);
    if (problem.is_split(End::Input)) arrays_.in_imaginary = take(End::Input);
    // Pages that were only ever read would all be one page of zeros, and always in the cache.
    std::fill(memory_.data(), next, std::byte{});
    next += kOutputShift;
    arrays_.out = take(End::Output);
    if (problem.is_split(End::Output)) arrays_.out_imaginary = take(End::Output);
  }
  if (factor_bytes != 0) arrays_.own_tables = memory_.data() - factors.lowest * scalar;
}

Arrays TrialArrays::get(Caller caller) const {
  const auto shifted = [&](const void* array) -> void* {
    auto* const start = static_cast<std::byte*>(const_cast<void*>(array));
    return caller == Caller::Unaligned && array != nullptr ? start + kMallocAlignment : start;
  };
  return {shifted(arrays_.in), shifted(arrays_.out), shifted(arrays_.in_imaginary), shifted(arrays_.out_imaginary),
          shifted(arrays_.own_tables)};
}

void TrialArrays::evict() const { jit::evict(memory_.data(), static_cast<std::size_t>(memory_.size())); }

}  // namespace spfft
