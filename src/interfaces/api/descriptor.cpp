#include "src/interfaces/api/descriptor.hpp"

#include <algorithm>
#include <cstring>

#include "src/problem/error.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"

namespace spfft {
namespace {

constexpr unsigned kKnownFlags = 2 * SPFFT_CENTERED - 1;
constexpr unsigned kEstimating = SPFFT_ESTIMATE | SPFFT_QUICK;
constexpr std::size_t kFirstDescriptorBytes = offsetof(spfft_descriptor, batch_rank);
constexpr std::size_t kMostDescriptorBytes = 4096;
// Bit-reversed order transposes twice where natural order does once, and pays only beyond the L1 cache.
constexpr Count kShortestBitReversed = 32768;

static_assert(SPFFT_MAX_LENGTH == kMaxLength && SPFFT_MAX_DIMENSIONS == kMaxDimensions &&
              SPFFT_MAX_THREADS == kMaxThreads);

void check_flags(unsigned flags) {
  const auto both = [&](unsigned pair) { return (flags & pair) == pair; };
  if ((flags & ~kKnownFlags) != 0)
    refuse("unknown flags {:#x}: use only the SPFFT_ flags of <spfft.h>", flags & ~kKnownFlags);
  if (both(SPFFT_NORMALIZE | SPFFT_ORTHO))
    refuse("the flags SPFFT_NORMALIZE and SPFFT_ORTHO contradict each other: choose one");
  if ((flags & kEstimating) != 0 && (flags & (SPFFT_PATIENT | SPFFT_WISDOM_ONLY)) != 0) {
    refuse("SPFFT_ESTIMATE and SPFFT_QUICK contradict SPFFT_PATIENT and SPFFT_WISDOM_ONLY: choose one way to plan");
  }
}

std::vector<Dimension> dimensions_of(const spfft_dimension* given, std::size_t count, std::string_view name) {
  check_list(given, count, name);
  std::vector<Dimension> dimensions;
  for (const spfft_dimension& dimension : std::span(given, count)) {
    if (name == "axes") validate_length(dimension.n);
    check_reach(dimension.n, {dimension.in_stride, dimension.out_stride});
    dimensions.push_back(dimension.n <= 1
                             ? Dimension{static_cast<Count>(dimension.n)}
                             : Dimension{static_cast<Count>(dimension.n), dimension.in_stride, dimension.out_stride});
  }
  return dimensions;
}

void read_frame(const spfft_descriptor& descriptor, Problem& problem) {
  const int output = value_of(descriptor.output, SPFFT_SPECTRUM, SPFFT_POWER, "spfft_output, which `output` must be");
  const char* const field = descriptor.window != nullptr    ? "window"
                            : descriptor.signal_length != 0 ? "signal_length"
                            : descriptor.bin_count != 0     ? "bin_count"
                            : output != SPFFT_SPECTRUM      ? "output"
                                                            : nullptr;
  if (field == nullptr) return;
  if (problem.axes.size() != 1)
    refuse("`{}` is for plans of rank 1, not {}; make the other axes batch dimensions", field, problem.axes.size());
  if (problem.domain == Domain::RealToReal || problem.job != Job::Transform)
    refuse("`{}` is for Fourier transforms, so it cannot go with `{}`", field,
           problem.job != Job::Transform ? "job" : "kinds");
  if (output != SPFFT_SPECTRUM && problem.direction == Direction::Backward)
    refuse("`output` must be SPFFT_SPECTRUM going backward, where the result is a signal");
  if (output != SPFFT_SPECTRUM && problem.domain == Domain::Real && problem.storage == Storage::Split)
    refuse("with this `output` both arrays are real, so SPFFT_SPLIT has nothing to split");
  const Count bins = problem.bin_count(0);
  if (descriptor.signal_length > static_cast<std::size_t>(problem.axes[0].n))
    refuse("`signal_length` is more than the transform's {} points", problem.axes[0].n);
  if (descriptor.bin_count > static_cast<std::size_t>(bins))
    refuse("`bin_count` is more than the transform's {} bins", bins);
  AtEnds& counts = problem.framing.counts.emplace_back();
  counts.at(problem.signal_end()) = static_cast<Count>(descriptor.signal_length);
  counts.at(problem.spectrum_end()) = static_cast<Count>(descriptor.bin_count);
  if (descriptor.window != nullptr) add_window(problem);
  if (output == SPFFT_MAGNITUDE) problem.framing.after.emplace_back(jit::Magnitude{});
  if (output == SPFFT_POWER) problem.framing.after.emplace_back(jit::Power{});
}

void read_counts(const spfft_descriptor& descriptor, const AxisCounts& given, Problem& problem) {
  if (given.in == nullptr && given.out == nullptr) return;
  if (descriptor.signal_length != 0 || descriptor.bin_count != 0)
    refuse("`signal_length` and `bin_count` cannot go with the counts of spfft_create_padded, which say the same");
  const auto count_in = [](const std::size_t* counts, std::size_t axis) {
    return counts == nullptr ? 0 : static_cast<Count>(std::min<std::size_t>(counts[axis], kMaxLength + 1));
  };
  problem.framing.counts.clear();
  for (std::size_t axis = 0; axis < problem.axes.size(); ++axis)
    problem.framing.counts.push_back({count_in(given.in, axis), count_in(given.out, axis)});
}

Problem problem_of(const spfft_descriptor& descriptor, const AxisCounts& counts) {
  const auto has = [&](unsigned flag) { return (descriptor.flags & flag) != 0; };
  Problem problem{.precision = has(SPFFT_DOUBLE) ? Precision::Double : Precision::Single,
                  .direction = has(SPFFT_BACKWARD) ? Direction::Backward : Direction::Forward,
                  .domain = has(SPFFT_REAL) ? Domain::Real : Domain::Complex,
                  .storage = has(SPFFT_SPLIT) ? Storage::Split : Storage::Interleaved,
                  .scaling = has(SPFFT_NORMALIZE) ? Scaling::Normalize
                             : has(SPFFT_ORTHO)   ? Scaling::Ortho
                                                  : Scaling::None,
                  .job = static_cast<Job>(value_of(descriptor.job, SPFFT_TRANSFORM, SPFFT_CORRELATE, "spfft_job")),
                  .placement = has(SPFFT_IN_PLACE) ? Placement::InPlace : Placement::Either,
                  .axes = dimensions_of(descriptor.axes, descriptor.rank, "axes"),
                  .batch = dimensions_of(descriptor.batch, descriptor.batch_rank, "batch")};
  if (descriptor.kinds != nullptr) {
    problem.domain = Domain::RealToReal;
    for (std::size_t at = 0; at < descriptor.rank; ++at) {
      problem.axes[at].kind =
          static_cast<Kind>(value_of(descriptor.kinds[at], SPFFT_DCT1, SPFFT_HARTLEY, "spfft_kind"));
    }
  }
  read_frame(descriptor, problem);
  read_counts(descriptor, counts, problem);
  settle_framing(problem);
  if (has(SPFFT_CENTERED)) center(problem);
  for (std::vector<Dimension>* dimensions : {&problem.axes, &problem.batch}) {
    for (Dimension& dimension : *dimensions) {
      dimension.in *= problem.element_scalars(End::Input);
      dimension.out *= problem.element_scalars(End::Output);
    }
  }
  std::erase_if(problem.batch, [](const Dimension& dimension) { return dimension.n == 1; });
  if (has(SPFFT_UNORDERED) && can_be_bit_reversed(problem) && problem.axes[0].n >= kShortestBitReversed)
    problem.order = Order::BitReversed;
  fill_dense_strides(problem);
  validate(problem);
  return problem;
}

Options options_of(const spfft_descriptor& descriptor) {
  Options options{.isa = runnable_isa(setting(descriptor.isa, "SPFFT_ISA"), host_cpu())};
  if ((descriptor.flags & kEstimating) != 0)
    options.effort = (descriptor.flags & SPFFT_QUICK) != 0 ? Effort::Quick : Effort::Estimate;
  if ((descriptor.flags & SPFFT_PATIENT) != 0) options.effort = Effort::Patient;
  if (const int context = value_of(descriptor.context, SPFFT_CONTEXT_DEFAULT, SPFFT_CONTEXT_2, "spfft_context");
      context != 0) {
    options.context_depth = context - SPFFT_CONTEXT_0;
  }
  if (descriptor.threads > kMaxThreads) refuse("{} threads are past the limit of {}", descriptor.threads, kMaxThreads);
  options.wisdom_only = (descriptor.flags & SPFFT_WISDOM_ONLY) != 0;
  options.threads = std::max(1, static_cast<int>(descriptor.threads));
  options.uses_pool = options.threads == 1 || descriptor.parallel_for == nullptr;
  if (!(descriptor.time_budget >= 0))
    refuse("the time budget is {}: give seconds, or 0 for the default", descriptor.time_budget);
  if (descriptor.time_budget > 0) options.budget = std::chrono::duration<double>(descriptor.time_budget);
  if (descriptor.path != nullptr)
    options.path = trimmed({descriptor.path, strnlen(descriptor.path, 2 * kMaxPathBytes)});
  return options;
}

// Released programs get a plan for these, so they cannot be refused.
std::string_view warning_about(const spfft_descriptor& descriptor) {
  if (descriptor.axes != nullptr && descriptor.rank == 0)
    return "`axes` is set but `rank` is 0, so the plan only copies: set `rank` to the number of axes";
  if (descriptor.batch != nullptr && descriptor.batch_rank == 0)
    return "`batch` is set but `batch_rank` is 0, so there is no batch: set `batch_rank` to the number of its "
           "dimensions";
  return {};
}

}  // namespace

void copy_descriptor(const void* given, std::span<std::byte> own, std::size_t least_bytes, std::string_view type) {
  if (given == nullptr) refuse("the descriptor is NULL");
  std::size_t size = 0;
  std::memcpy(&size, given, sizeof size);
  if (size < least_bytes || size > kMostDescriptorBytes || size % alignof(std::size_t) != 0)
    refuse("the descriptor's size is {}: set it to sizeof({})", size, type);
  std::memcpy(own.data(), given, std::min(size, own.size()));
  const auto* bytes = static_cast<const unsigned char*>(given);
  if (size > own.size() && std::any_of(bytes + own.size(), bytes + size, [](unsigned char byte) { return byte != 0; }))
    throw Failure(Fault::Unsupported, "the descriptor sets fields of a later release: upgrade the library");
}

void check_list(const void* dimensions, std::size_t count, std::string_view name) {
  if (count > kMaxDimensions) refuse("{} dimensions in `{}` are past the limit of {}", count, name, kMaxDimensions);
  if (count > 0 && dimensions == nullptr) refuse("`{}` is NULL, but its rank is {}", name, count);
}

void check_reach(std::size_t n, std::initializer_list<std::int64_t> strides) {
  const auto is_far = [](Offset stride) { return stride > kMaxSpanBytes || stride < -kMaxSpanBytes; };
  if (n > kMaxSpanBytes || (n > 1 && std::any_of(strides.begin(), strides.end(), is_far)))
    refuse("the shape overflows: an array is past the limit of 2^46 bytes");
}

Described read_planning(const spfft_descriptor& descriptor, unsigned own_flags, std::string_view job) {
  constexpr unsigned kPlanning = kEstimating | SPFFT_PATIENT | SPFFT_WISDOM_ONLY | SPFFT_PREFER_WISDOM;
  check_flags(descriptor.flags);
  if (const unsigned others = descriptor.flags & ~(kPlanning | own_flags); others != 0)
    refuse("{} has no use for the flags {:#x}: see its descriptor in <spfft.h>", job, others);
  return {{{},
           options_of(descriptor),
           setting(descriptor.wisdom_file, "SPFFT_WISDOM"),
           symbols_named(setting(descriptor.symbols, "SPFFT_SYMBOLS"))},
          {std::max(1, static_cast<int>(descriptor.threads)), descriptor.parallel_for, descriptor.parallel_user},
          descriptor.window != nullptr ? descriptor.window : descriptor.kernel,
          (descriptor.flags & SPFFT_PREFER_WISDOM) != 0 && (descriptor.flags & kEstimating) != 0,
          warning_about(descriptor)};
}

Described read_descriptor(const spfft_descriptor* given, const AxisCounts& counts) {
  const auto descriptor = at_full_size(given, kFirstDescriptorBytes, "spfft_descriptor");
  Described described = read_planning(descriptor, kKnownFlags, "a plan");
  described.request.problem = problem_of(descriptor, counts);
  const Problem& problem = described.request.problem;
  if ((problem.job == Job::Transform) != (descriptor.kernel == nullptr))
    refuse("`kernel` and a `job` of SPFFT_CONVOLVE or SPFFT_CORRELATE go together: set both or neither");
  return described;
}

}  // namespace spfft
