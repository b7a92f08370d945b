// The streaming filter. Running, resetting and handing over allocate nothing, not even to report an error.
#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/api/filter_descriptor.hpp"
#include "src/jobs/filter/stream.hpp"

struct spfft_filter {
  spfft::filter::Stream stream;
  spfft::filter::Task task = stream.design()->task();
};

namespace spfft {
namespace {

constexpr const char* kNoFilter = "the filter is NULL: see why it could not be created";

// An spfft_taps is a voice by another name, so that handing it over leaves nothing to free.
filter::Voice* voice_of(spfft_taps* taps) { return reinterpret_cast<filter::Voice*>(taps); }

// spfft_filter_create was released with no check of its taps, and programs may rely on that.
enum class BadTaps : std::uint8_t { Refused, Taken };

spfft_filter* new_filter(const spfft_filter_descriptor& descriptor, BadTaps bad_taps) {
  const auto [task, request] = read_filter_descriptor(descriptor);
  filter::Taps taps = read_responses(task, descriptor.responses, descriptor.response_count);
  if (bad_taps == BadTaps::Refused) taps.check_finite();
  const Log log = Log::current();
  auto design = std::make_shared<const filter::Design>(task, request, log);
  std::unique_ptr<spfft_filter> made(
      new spfft_filter{filter::Stream(std::make_unique<filter::Voice>(std::move(design), std::move(taps)))});
  log.write(SPFFT_LOG_INFO, "planned {}", made->stream.description());
  return made.release();
}

// Null if they will do.
const char* fault_in_run(const spfft_filter* filter, const void* in, const void* out, std::size_t count) {
  if (filter == nullptr) return kNoFilter;
  if (count > 0 && (in == nullptr || out == nullptr)) return in == nullptr ? "the input is NULL" : "the output is NULL";
  return count > kMaxSpanBytes ? "`count` is past the limit of 2^46 samples" : nullptr;
}

template <class Action>
spfft_status with_filter(const spfft_filter* filter, Action action) {
  return filter == nullptr ? set_error(SPFFT_BAD_ARGUMENT, kNoFilter) : guarded(action);
}

}  // namespace
}  // namespace spfft

spfft_filter* spfft_filter_create(const void* taps, size_t count, size_t block, unsigned flags) {
  const spfft_response response{.taps = taps, .count = count};
  spfft_filter* filter = nullptr;
  const spfft_status status = spfft::guarded([&] {
    if (count == 0) spfft::refuse("`count` is 0: a filter needs at least 1 tap");
    filter = spfft::new_filter({.flags = flags, .responses = &response, .response_count = 1, .block = block},
                               spfft::BadTaps::Taken);
  });
  if (status == SPFFT_OUT_OF_MEMORY) spfft::explain_lack_of_memory(flags);
  return filter;
}

spfft_filter* spfft_filter_create_from(const spfft_filter_descriptor* descriptor) {
  spfft_filter* filter = nullptr;
  const spfft_status status = spfft::guarded([&] {
    filter =
        spfft::new_filter(spfft::at_full_size(descriptor, sizeof(spfft_filter_descriptor), "spfft_filter_descriptor"),
                          spfft::BadTaps::Refused);
  });
  if (status == SPFFT_OUT_OF_MEMORY && descriptor != nullptr) spfft::explain_lack_of_memory(descriptor->flags);
  return filter;
}

spfft_filter* spfft_filter_copy(spfft_filter* filter) {
  spfft_filter* copy = nullptr;
  spfft::with_filter(filter, [&] { copy = new spfft_filter{spfft::filter::Stream(filter->stream)}; });
  return copy;
}

void spfft_filter_destroy(spfft_filter* filter) { delete filter; }

spfft_status spfft_filter_run(spfft_filter* filter, const void* in, void* out, size_t count) {
  if (const char* const fault = spfft::fault_in_run(filter, in, out, count))
    return spfft::set_error(SPFFT_BAD_ARGUMENT, fault);
  const spfft::filter::Task& task = filter->task;
  if (in == out && count > 0 && task.outputs > task.inputs)
    return spfft::set_error(SPFFT_BAD_ARGUMENT,
                            "with more outputs than inputs, interleaved samples cannot be filtered in place");
  const spfft::Count sample = task.sample_bytes();
  spfft::filter::Input input{&in, sample, task.inputs * sample};
  spfft::filter::Output output{&out, sample, task.outputs * sample};
  filter->stream.run(input, output, static_cast<spfft::Count>(count));
  return SPFFT_OK;
}

spfft_status spfft_filter_run_planar(spfft_filter* filter, const void* const* in, void* const* out, size_t count) {
  if (const char* const fault = spfft::fault_in_run(filter, in, out, count))
    return spfft::set_error(SPFFT_BAD_ARGUMENT, fault);
  const spfft::filter::Task& task = filter->task;
  if (count > 0 &&
      (std::count(in, in + task.inputs, nullptr) != 0 || std::count(out, out + task.outputs, nullptr) != 0))
    return spfft::set_error(SPFFT_BAD_ARGUMENT, "the array of a channel is NULL");
  spfft::filter::Input input{in, task.sample_bytes()};
  spfft::filter::Output output{out, task.sample_bytes()};
  filter->stream.run(input, output, static_cast<spfft::Count>(count));
  return SPFFT_OK;
}

spfft_status spfft_filter_reset(spfft_filter* filter) {
  if (filter == nullptr) return spfft::set_error(SPFFT_BAD_ARGUMENT, spfft::kNoFilter);
  filter->stream.reset();
  return SPFFT_OK;
}

spfft_taps* spfft_filter_prepare(spfft_filter* filter, const spfft_response* responses, size_t count) {
  spfft::filter::Voice* voice = nullptr;
  spfft::with_filter(filter, [&] {
    filter->stream.mailbox().collect();
    spfft::filter::Taps taps = spfft::read_responses(filter->task, responses, count);
    taps.check_finite();
    voice = new spfft::filter::Voice(filter->stream.design(), std::move(taps));
  });
  return reinterpret_cast<spfft_taps*>(voice);
}

void spfft_taps_destroy(spfft_taps* taps) { delete spfft::voice_of(taps); }

spfft_status spfft_filter_hand_over(spfft_filter* filter, spfft_taps* taps, size_t fade) {
  spfft::filter::Voice* const voice = spfft::voice_of(taps);
  const char* const fault = filter == nullptr  ? spfft::kNoFilter
                            : voice == nullptr ? "the taps are NULL: see why spfft_filter_prepare failed"
                            : voice->design != filter->stream.design() ? "these taps were prepared for another filter"
                            : fade > spfft::kMaxSpanBytes              ? "`fade` is past the limit of 2^46 samples"
                                                                       : nullptr;
  if (fault != nullptr) return spfft::set_error(SPFFT_BAD_ARGUMENT, fault);
  voice->fade = static_cast<spfft::Count>(fade);
  filter->stream.mailbox().post(std::unique_ptr<spfft::filter::Voice>(voice));
  return SPFFT_OK;
}

spfft_status spfft_filter_catch_up(spfft_filter* filter) {
  return spfft::with_filter(filter, [&] { filter->stream.catch_up(); });
}

spfft_status spfft_filter_collect(spfft_filter* filter) {
  return spfft::with_filter(filter, [&] { filter->stream.mailbox().collect(); });
}

spfft_status spfft_filter_read_facts(const spfft_filter* filter, spfft_filter_facts* facts) {
  if (filter == nullptr) return spfft::set_error(SPFFT_BAD_ARGUMENT, spfft::kNoFilter);
  if (facts == nullptr || facts->size < sizeof *facts)
    return spfft::set_error(SPFFT_BAD_ARGUMENT,
                            "the facts are NULL, or their `size` is not sizeof(spfft_filter_facts)");
  const spfft::filter::Task& task = filter->task;
  *facts = {facts->size, static_cast<size_t>(task.inputs), static_cast<size_t>(task.outputs),
            static_cast<size_t>(task.taps), static_cast<size_t>(fade_delay(filter->stream.design()->ladder()))};
  return SPFFT_OK;
}

const char* spfft_filter_describe(const spfft_filter* filter) {
  if (filter != nullptr) return filter->stream.description().c_str();
  spfft::set_error(SPFFT_BAD_ARGUMENT, spfft::kNoFilter);
  return "no filter";
}

size_t spfft_filter_fade_left(spfft_filter* filter) {
  return filter == nullptr ? 0 : static_cast<size_t>(filter->stream.until_steady());
}

spfft_status spfft_filter_read_history(const spfft_filter* filter, void* samples) {
  return spfft::with_filter(filter, [&] {
    const spfft::filter::Task& task = filter->task;
    if (samples == nullptr && task.taps > 1) spfft::refuse("`samples` is NULL");
    filter->stream.copy_history(task.taps - 1, {&samples, task.sample_bytes(), task.inputs * task.sample_bytes()});
  });
}

spfft_status spfft_filter_read_taps(spfft_filter* filter, spfft_moment moment, size_t input, size_t output, void* taps,
                                    size_t* count) {
  return spfft::with_filter(filter, [&] {
    if (taps == nullptr || count == nullptr) spfft::refuse("`taps` or `count` is NULL");
    const spfft::filter::Link link = spfft::read_link(filter->task, input, output);
    const bool is_now = spfft::value_of(moment, SPFFT_HEARD_NOW, SPFFT_AFTER_FADE, "spfft_moment") == SPFFT_HEARD_NOW;
    const spfft::filter::Response response = is_now ? filter->stream.heard(link) : filter->stream.latest(link);
    std::copy(response.taps.begin(), response.taps.end(), static_cast<std::byte*>(taps));
    *count = static_cast<size_t>(response.count);
  });
}
