// The short-time transform. Only creating one allocates, even to report an error.
#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/api/stft_descriptor.hpp"
#include "src/jobs/stft/job.hpp"

struct spfft_stft {
  std::unique_ptr<spfft::stft::Job> job;
  spfft::Direction direction;
  spfft::stft::Layout layout;
  spfft::Offset stride;
  spfft::Count hop;
  spfft::Count sample_bytes;
  spfft::Count bins;
  spfft::Count bin_bytes;
  std::string description;
};

namespace spfft {
namespace {

constexpr const char* kNoStft = "the short-time transform is NULL: see why spfft_stft_create failed";
constexpr const char* kTooLong =
    "a count or a stride is too large: an array, and the signal that its frames span, must be within 2^46 bytes";

spfft_stft* new_stft(const DescribedStft& described, const Request& frame, const Log& log) {
  const stft::Settings& settings = described.settings;
  const Problem& problem = frame.problem;
  const auto make = problem.direction == Direction::Backward ? stft::make_inverse
                    : settings.layout == stft::Layout::Mean  ? stft::make_average
                                                             : stft::make_spectrogram;
  std::unique_ptr<stft::Job> job = make({settings, frame, described.frame.threading, log});
  std::string description = described.steps + ": " + job->plan_text();
  log.write(SPFFT_LOG_INFO, "planned {}", description);
  return new spfft_stft{std::move(job),
                        problem.direction,
                        settings.layout,
                        settings.stride,
                        settings.grid.hop,
                        settings.format.bytes(),
                        settings.bands ? settings.band_count : problem.stored_length(problem.spectrum_end()),
                        Count{problem.element_scalars(problem.spectrum_end())} * jit::scalar_bytes(problem.precision),
                        std::move(description)};
}

// One call's arrays, as the caller gave them.
class StftCall {
 public:
  StftCall(const spfft_stft& stft, const void* in, std::size_t in_count, void* out, std::size_t out_count)
      : stft_(stft), in_{const_cast<void*>(in), in_count}, out_{out, out_count} {}

  // Null if the arrays will do.
  [[nodiscard]] const char* fault(const spfft_stft_strides& strides) const {
    if (in_.count > 0 && in_.data == nullptr) return "the input is NULL";
    if (out_.count > 0 && out_.data == nullptr) return "the output is NULL";
    if (in_.count > 0 && out_.count > 0 && in_.data == out_.data) return "a short-time transform cannot work in place";
    const auto bins = static_cast<std::size_t>(stft_.bins);
    if (!fits(samples().count, strides.sample, stft_.sample_bytes) ||
        !fits(frames().count, strides.frame, stft_.bin_bytes) ||
        !fits(frames().count == 0 ? 0 : bins, strides.bin, stft_.bin_bytes) || !fits(frames().count, stft_.hop, 1))
      return kTooLong;
    return outputs_collide(strides) ? "outputs collide: the larger output stride must step over all that the smaller "
                                      "one covers, and neither may be 0"
                                    : nullptr;
  }

  [[nodiscard]] spfft_stft_strides usual_strides() const {
    if (stft_.layout != stft::Layout::BinsByFrames) return {stft_.stride, stft_.bins, 1};
    return {stft_.stride, 1, static_cast<Offset>(std::min<std::size_t>(frames().count, kMaxSpanBytes))};
  }

  template <class Action>
  spfft_status make(const spfft_stft_strides& strides, Action action) const {
    // A stride that is never taken may be anything.
    const auto in_bytes = [](std::size_t count, Offset stride, Count unit) { return count > 1 ? stride * unit : unit; };
    const auto& [signal, sample_count] = samples();
    const auto& [rows, frame_count] = frames();
    try {
      action(stft::SampleArray{static_cast<std::byte*>(signal), static_cast<Count>(sample_count),
                               in_bytes(sample_count, strides.sample, stft_.sample_bytes)},
             stft::FrameArray{
                 static_cast<std::byte*>(rows), static_cast<Count>(frame_count),
                 in_bytes(frame_count, strides.frame, stft_.bin_bytes),
                 in_bytes(frame_count == 0 ? 0 : static_cast<std::size_t>(stft_.bins), strides.bin, stft_.bin_bytes)});
      return SPFFT_OK;
    } catch (...) {
      return set_error_from_exception();
    }
  }

  void write_only(std::size_t count) { out_.count = count; }

 private:
  struct Array {
    void* data;
    std::size_t count;
  };

  [[nodiscard]] bool is_forward() const { return stft_.direction == Direction::Forward; }
  [[nodiscard]] const Array& samples() const { return is_forward() ? in_ : out_; }
  [[nodiscard]] const Array& frames() const { return is_forward() ? out_ : in_; }

  static bool fits(std::size_t count, Offset stride, Count unit) {
    return count <= 1 || static_cast<double>(count - 1) * std::max(std::abs(static_cast<double>(stride)), 1.0) *
                                 static_cast<double>(unit) <=
                             static_cast<double>(kMaxSpanBytes);
  }

  [[nodiscard]] bool outputs_collide(const spfft_stft_strides& strides) const {
    if (!is_forward()) return out_.count > 1 && strides.sample == 0;
    const auto count = static_cast<Count>(out_.count);
    if (count == 0) return false;
    if (count == 1 || stft_.bins == 1) return (count > 1 && strides.frame == 0) || (stft_.bins > 1 && strides.bin == 0);
    const Offset frame = std::abs(strides.frame);
    const Offset bin = std::abs(strides.bin);
    return std::min(frame, bin) == 0 || (frame <= (stft_.bins - 1) * bin && bin <= (count - 1) * frame);
  }

  const spfft_stft& stft_;
  Array in_;
  Array out_;
};

spfft_status refused(const char* message) { return set_error(SPFFT_BAD_ARGUMENT, message); }

// Unlike frames, a mean cannot go on.
const char* fault_of_mean(const spfft_stft& stft, std::size_t out_count, std::size_t natural) {
  if (stft.layout != stft::Layout::Mean || out_count <= natural) return nullptr;
  return natural == 0 ? "the signal is shorter than a frame, so it has no mean"
                      : "the mean is one frame, so `out_count` must be 1";
}

template <class CountOf>
std::size_t checked_count(const spfft_stft* stft, std::size_t in_count, CountOf count_of) {
  if (stft == nullptr) return refused(kNoStft), 0;
  const Count most = stft->direction == Direction::Forward ? kMaxSpanBytes : kMaxSpanBytes / stft->hop + 1;
  if (in_count > static_cast<std::size_t>(most)) return refused(kTooLong), 0;
  return static_cast<std::size_t>(count_of(*stft->job, static_cast<Count>(in_count)));
}

}  // namespace
}  // namespace spfft

spfft_stft* spfft_stft_create(const spfft_stft_descriptor* descriptor) {
  spfft_stft* stft = nullptr;
  const spfft_status status = spfft::guarded([&] {
    const spfft::Log log = spfft::Log::current();
    const spfft::DescribedStft described = spfft::read_stft_descriptor(descriptor);
    stft = spfft::planned(described.frame,
                          [&](const spfft::Request& frame) { return spfft::new_stft(described, frame, log); });
  });
  if (status == SPFFT_OUT_OF_MEMORY && descriptor != nullptr) spfft::explain_lack_of_memory(descriptor->flags);
  return stft;
}

void spfft_stft_destroy(spfft_stft* stft) { delete stft; }

const char* spfft_stft_describe(const spfft_stft* stft) {
  if (stft != nullptr) return stft->description.c_str();
  spfft::refused(spfft::kNoStft);
  return "no short-time transform";
}

size_t spfft_stft_bins(const spfft_stft* stft) {
  return spfft::checked_count(stft, 0,
                              [&](const spfft::stft::Job& /*job*/, spfft::Count /*none*/) { return stft->bins; });
}

size_t spfft_stft_run_count(const spfft_stft* stft, size_t in_count) {
  return spfft::checked_count(stft, in_count,
                              [](const spfft::stft::Job& job, spfft::Count count) { return job.run_count(count); });
}

size_t spfft_stft_push_count(const spfft_stft* stft, size_t in_count) {
  return spfft::checked_count(stft, in_count,
                              [](const spfft::stft::Job& job, spfft::Count count) { return job.push_count(count); });
}

size_t spfft_stft_finish_count(const spfft_stft* stft) {
  return spfft::checked_count(stft, 0,
                              [](const spfft::stft::Job& job, spfft::Count /*none*/) { return job.finish_count(); });
}

spfft_status spfft_stft_run_strided(const spfft_stft* stft, const void* in, size_t in_count, void* out,
                                    size_t out_count, spfft_stft_strides strides) {
  if (stft == nullptr) return spfft::refused(spfft::kNoStft);
  const spfft::StftCall call(*stft, in, in_count, out, out_count);
  const char* fault = call.fault(strides);
  if (fault == nullptr) fault = spfft::fault_of_mean(*stft, out_count, spfft_stft_run_count(stft, in_count));
  if (fault != nullptr) return spfft::refused(fault);
  if (out_count == 0) return SPFFT_OK;
  return call.make(strides, [&](auto samples, auto frames) { stft->job->run(samples, frames); });
}

spfft_status spfft_stft_run(const spfft_stft* stft, const void* in, size_t in_count, void* out, size_t out_count) {
  if (stft == nullptr) return spfft::refused(spfft::kNoStft);
  return spfft_stft_run_strided(stft, in, in_count, out, out_count,
                                spfft::StftCall(*stft, in, in_count, out, out_count).usual_strides());
}

spfft_status spfft_stft_push(spfft_stft* stft, const void* in, size_t in_count, void* out, size_t capacity,
                             size_t* written) {
  if (written != nullptr) *written = 0;
  if (stft == nullptr) return spfft::refused(spfft::kNoStft);
  spfft::StftCall call(*stft, in, in_count, out, capacity);
  const spfft_stft_strides strides = call.usual_strides();
  const size_t due = spfft_stft_push_count(stft, in_count);
  if (capacity < due) return spfft::refused("`capacity` is less than spfft_stft_push_count, so nothing was taken in");
  call.write_only(due);
  if (const char* const fault = call.fault(strides)) return spfft::refused(fault);
  const spfft_status status = call.make(strides, [&](auto samples, auto frames) { stft->job->push(samples, frames); });
  if (written != nullptr && status == SPFFT_OK) *written = due;
  return status;
}

spfft_status spfft_stft_finish(spfft_stft* stft, void* out, size_t out_count) {
  if (stft == nullptr) return spfft::refused(spfft::kNoStft);
  const spfft::StftCall call(*stft, nullptr, 0, out, out_count);
  const char* fault = call.fault(call.usual_strides());
  if (fault == nullptr) fault = spfft::fault_of_mean(*stft, out_count, spfft_stft_finish_count(stft));
  if (fault != nullptr) return spfft::refused(fault);
  return call.make(call.usual_strides(), [&](auto samples, auto frames) { stft->job->finish(samples, frames); });
}
