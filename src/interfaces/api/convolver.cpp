// Linear convolution and correlation.
#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/api/descriptor.hpp"
#include "src/jobs/convolution/choice.hpp"

struct spfft_convolver {
  std::unique_ptr<spfft::convolution::Convolver> job;  // null if there are no results
  spfft::convolution::Spans spans;
  std::string description;
  bool has_kernel = false;
};

namespace spfft {
namespace {

using convolution::GivenDimension;

constexpr const char* kNoConvolver = "the convolver is NULL: see why spfft_convolver_create failed";

convolution::Mode mode_of(const spfft_mode& mode) {
  return static_cast<convolution::Mode>(value_of(mode, SPFFT_FULL, SPFFT_VALID, "spfft_mode"));
}

std::vector<GivenDimension> convolved_dimensions(const spfft_convolver_dimension* given, std::size_t count, int unit,
                                                 std::string_view name) {
  check_list(given, count, name);
  std::vector<GivenDimension> dimensions;
  for (const auto& [n, kernel_n, in, out, kernel] : std::span(given, count)) {
    check_reach(n, {in, out});
    check_reach(kernel_n, {kernel, out});
    // A stride that is never taken may be anything, but it still says that the arrays are not dense.
    const auto in_scalars = [&](std::size_t length, Offset stride) { return length > 1 ? stride * unit : stride != 0; };
    dimensions.push_back({static_cast<Count>(n), static_cast<Count>(kernel_n), in_scalars(n, in),
                          in_scalars(std::max(n, kernel_n), out), in_scalars(kernel_n, kernel)});
  }
  return dimensions;
}

convolution::Given given_by(const spfft_convolver_descriptor& descriptor) {
  const bool is_real = (descriptor.flags & SPFFT_REAL) != 0;
  const int job = value_of(descriptor.job, SPFFT_TRANSFORM, SPFFT_CORRELATE, "spfft_job");
  convolution::Given given{(descriptor.flags & SPFFT_DOUBLE) != 0 ? Precision::Double : Precision::Single,
                           is_real ? Domain::Real : Domain::Complex,
                           job == SPFFT_CORRELATE ? Job::Correlate : Job::Convolve, mode_of(descriptor.mode)};
  given.axes = convolved_dimensions(descriptor.axes, descriptor.rank, is_real ? 1 : 2, "axes");
  given.batch = convolved_dimensions(descriptor.batch, descriptor.batch_rank, is_real ? 1 : 2, "batch");
  if (descriptor.rank == 0 && descriptor.axes != nullptr) refuse("`axes` is set but `rank` is 0");
  if (descriptor.batch_rank == 0 && descriptor.batch != nullptr) refuse("`batch` is set but `batch_rank` is 0");
  for (std::size_t axis = 0; descriptor.tile != nullptr && axis < descriptor.rank; ++axis) {
    if (descriptor.tile[axis] != 0) validate_length(descriptor.tile[axis]);
    given.axes[axis].length = static_cast<Count>(descriptor.tile[axis]);
  }
  return given;
}

std::unique_ptr<spfft_convolver> new_convolver(const spfft_convolver_descriptor& descriptor, const Log& log) {
  const Described described = read_planning(planning_fields(descriptor), SPFFT_REAL | SPFFT_DOUBLE, "a convolver");
  convolution::Given given = given_by(descriptor);
  auto convolver = std::make_unique<spfft_convolver>();
  convolver->spans = convolution::settle(given);
  if (!convolution::is_empty(given)) {
    const auto recall = described.prefers_wisdom ? convolution::Recall::Preferred : convolution::Recall::ByEffort;
    convolver->job = plan_convolver(geometry_of(given), described.request, recall, described.threading, log);
    if (descriptor.kernel != nullptr) convolver->job->set_kernel(descriptor.kernel);
    convolver->has_kernel = descriptor.kernel != nullptr;
  }
  convolver->description = text_of(given) + ": " + (convolver->job ? convolver->job->text() : "nothing to do");
  log.write(SPFFT_LOG_INFO, "planned {}", convolver->description);
  return convolver;
}

template <class Action>
spfft_status unless_empty(const spfft_convolver* convolver, const char* fault, Action action) {
  if (convolver == nullptr) return set_error(SPFFT_BAD_ARGUMENT, kNoConvolver);
  if (!convolver->job) return SPFFT_OK;
  if (fault != nullptr) return set_error(SPFFT_BAD_ARGUMENT, fault);
  try {
    action();
    return SPFFT_OK;
  } catch (...) {
    return set_error_from_exception();
  }
}

}  // namespace
}  // namespace spfft

size_t spfft_convolved_length(size_t n, size_t kernel_n, spfft_mode mode) {
  spfft::Count length = 0;
  spfft::guarded([&] {
    spfft::check_reach(std::max(n, kernel_n), {});
    length = result_length(static_cast<spfft::Count>(n), static_cast<spfft::Count>(kernel_n), spfft::mode_of(mode));
  });
  return static_cast<size_t>(length);
}

spfft_convolver* spfft_convolver_create(const spfft_convolver_descriptor* descriptor) {
  std::unique_ptr<spfft_convolver> convolver;
  const spfft_status status = spfft::guarded([&] {
    convolver = spfft::new_convolver(
        spfft::at_full_size(descriptor, sizeof(spfft_convolver_descriptor), "spfft_convolver_descriptor"),
        spfft::Log::current());
  });
  if (status == SPFFT_OUT_OF_MEMORY && descriptor != nullptr) spfft::explain_lack_of_memory(descriptor->flags);
  return convolver.release();
}

void spfft_convolver_destroy(spfft_convolver* convolver) { delete convolver; }

spfft_status spfft_convolver_run(const spfft_convolver* convolver, const void* in, void* out) {
  const char* const fault = in == nullptr || out == nullptr ? "the input or the output is NULL"
                            : in == out                     ? "a convolver cannot work in place"
                            : convolver != nullptr && !convolver->has_kernel
                                ? "the convolver has no kernel yet: call spfft_convolver_set_kernel"
                                : nullptr;
  return spfft::unless_empty(convolver, fault, [&] { convolver->job->run(in, out); });
}

spfft_status spfft_convolver_set_kernel(spfft_convolver* convolver, const void* kernel) {
  return spfft::unless_empty(convolver, kernel == nullptr ? "the kernel is NULL" : nullptr, [&] {
    convolver->job->set_kernel(kernel);
    convolver->has_kernel = true;
  });
}

const char* spfft_convolver_describe(const spfft_convolver* convolver) {
  if (convolver != nullptr) return convolver->description.c_str();
  spfft::set_error(SPFFT_BAD_ARGUMENT, spfft::kNoConvolver);
  return "no convolver";
}

size_t spfft_convolver_bytes(const spfft_convolver* convolver) {
  return convolver == nullptr || !convolver->job ? 0 : static_cast<size_t>(convolver->job->bytes());
}

spfft_status spfft_convolver_extents(const spfft_convolver* convolver, spfft_extent* input, spfft_extent* kernel,
                                     spfft_extent* output) {
  if (convolver == nullptr || input == nullptr || kernel == nullptr || output == nullptr)
    return spfft::set_error(SPFFT_BAD_ARGUMENT, "the convolver or an extent is NULL");
  *input = spfft::extent_of(convolver->spans.in);
  *kernel = spfft::extent_of(convolver->spans.kernel);
  *output = spfft::extent_of(convolver->spans.out);
  return SPFFT_OK;
}
