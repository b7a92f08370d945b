// Checks a caller's descriptor and puts it in the library's terms.
#pragma once

#include <cstring>

#include "src/planner/wisdom/wisdom.hpp"
#include "src/problem/error.hpp"
#include "src/runtime/plan.hpp"

namespace spfft {

// C lets an enum hold any int, which C++ must not load as the enum.
template <class Enum>
int value_of(const Enum& field, int lowest, int highest, std::string_view name) {
  int value = 0;
  std::memcpy(&value, &field, sizeof value);
  if (value < lowest || value > highest) refuse("{} is no {}", value, name);
  return value;
}

void copy_descriptor(const void* given, std::span<std::byte> own, std::size_t least_bytes, std::string_view type);

// Fields that an older caller lacks are zero; those of a newer one must be. `least_bytes` is the size at its first
// release.
template <class Descriptor>
Descriptor at_full_size(const Descriptor* given, std::size_t least_bytes, std::string_view type) {
  Descriptor descriptor{};
  copy_descriptor(given, std::as_writable_bytes(std::span(&descriptor, 1)), least_bytes, type);
  return descriptor;
}

struct Described {
  Request request;
  Threading threading;
  const void* kernel;  // or window
  bool prefers_wisdom;
  std::string_view warning;  // about a field that is probably a mistake
};

// As spfft_create_padded has them.
struct AxisCounts {
  const std::size_t* in = nullptr;
  const std::size_t* out = nullptr;
};

// These throw a Failure that names the field at fault.
Described read_descriptor(const spfft_descriptor* descriptor, const AxisCounts& counts = {});
// All but the problem, for a job that takes those flags and the ways to plan.
Described read_planning(const spfft_descriptor& descriptor, unsigned own_flags, std::string_view job);
void check_list(const void* dimensions, std::size_t count, std::string_view name);
void check_reach(std::size_t n, std::initializer_list<std::int64_t> strides);

// The fields that say how to plan, which the descriptor of each job shares with that of a plan.
template <class Given>
spfft_descriptor planning_fields(const Given& given) {
  spfft_descriptor own{.size = sizeof own,
                       .flags = given.flags,
                       .isa = given.isa,
                       .time_budget = given.time_budget,
                       .wisdom_file = given.wisdom_file,
                       .threads = given.threads,
                       .parallel_for = given.parallel_for,
                       .parallel_user = given.parallel_user};
  if constexpr (requires { given.path; }) own.path = given.path;
  return own;
}

inline spfft_extent extent_of(const Span& span) {
  return {static_cast<std::size_t>(-span.lowest), static_cast<std::size_t>(span.scalars)};
}

// Calls `make` with the request, or first with one that takes only wisdom if the caller prefers that. Most programs
// have no wisdom at all, and they must not pay for an exception.
template <class Make>
auto planned(const Described& described, Make make) {
  const Request& wanted = described.request;
  if (described.prefers_wisdom && wanted.options.path.empty() &&
      may_have_wisdom(wanted.problem, wanted.options.isa, wanted.wisdom_file)) {
    Request request = wanted;
    request.options.effort = Effort::Measure;
    request.options.wisdom_only = true;
    try {
      return make(request);
    } catch (const Failure& failure) {
      if (failure.fault() != Fault::Unsupported) throw;
    }
  }
  return make(wanted);
}

}  // namespace spfft
