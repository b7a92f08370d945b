// The streaming filter. Running and resetting allocate nothing, not even to report an error.
#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/api/descriptor.hpp"
#include "src/jobs/filter/stream.hpp"

struct spfft_filter {
  spfft::Stream stream;
};

namespace {

constexpr const char* kNoFilter = "the filter is NULL: see why spfft_filter_create failed";

void check_filter(const void* taps, size_t count, unsigned flags) {
  constexpr unsigned kFilterFlags =
      SPFFT_REAL | SPFFT_DOUBLE | SPFFT_ESTIMATE | SPFFT_QUICK | SPFFT_PATIENT | SPFFT_WISDOM_ONLY | SPFFT_IN_PLACE;
  if ((flags & ~kFilterFlags) != 0) {
    spfft::refuse("the flags {:#x} mean nothing to a filter: it takes SPFFT_REAL, SPFFT_DOUBLE and a way to plan",
                  flags & ~kFilterFlags);
  }
  if (count == 0) spfft::refuse("`count` is 0: a filter needs at least 1 tap");
  if (count > SPFFT_MAX_TAPS)
    spfft::refuse("`count` is {}, which is past the limit of 2^26 ({}) taps", count, SPFFT_MAX_TAPS);
  if (taps == nullptr) spfft::refuse("`taps` is NULL");
}

}  // namespace

spfft_filter* spfft_filter_create(const void* taps, size_t count, size_t block, unsigned flags) {
  spfft_filter* filter = nullptr;
  const spfft_status status = spfft::guarded([&] {
    check_filter(taps, count, flags);
    const spfft_dimension axis{1, 0, 0};
    const spfft_descriptor transforms{
        .size = sizeof transforms, .flags = flags & ~SPFFT_IN_PLACE, .rank = 1, .axes = &axis};
    filter = new spfft_filter{{spfft::read_descriptor(&transforms).request, taps, static_cast<spfft::Count>(count),
                               static_cast<spfft::Count>(std::min<size_t>(block, spfft::kMaxSpanBytes)),
                               spfft::Log::current()}};
  });
  if (status == SPFFT_OUT_OF_MEMORY) spfft::explain_lack_of_memory(flags);
  return filter;
}

spfft_status spfft_filter_run(spfft_filter* filter, const void* in, void* out, size_t count) {
  if (filter == nullptr) return spfft::set_error(SPFFT_BAD_ARGUMENT, kNoFilter);
  if (count > 0 && (in == nullptr || out == nullptr))
    return spfft::set_error(SPFFT_BAD_ARGUMENT, in == nullptr ? "the input is NULL" : "the output is NULL");
  if (count > spfft::kMaxSpanBytes)
    return spfft::set_error(SPFFT_BAD_ARGUMENT, "`count` is past the limit of 2^46 samples");
  filter->stream.run(static_cast<const std::byte*>(in), static_cast<std::byte*>(out), static_cast<spfft::Count>(count));
  return SPFFT_OK;
}

spfft_status spfft_filter_reset(spfft_filter* filter) {
  if (filter == nullptr) return spfft::set_error(SPFFT_BAD_ARGUMENT, kNoFilter);
  filter->stream.reset();
  return SPFFT_OK;
}

void spfft_filter_destroy(spfft_filter* filter) { delete filter; }

const char* spfft_filter_describe(const spfft_filter* filter) {
  if (filter != nullptr) return filter->stream.description().c_str();
  spfft::set_error(SPFFT_BAD_ARGUMENT, kNoFilter);
  return "no filter";
}
