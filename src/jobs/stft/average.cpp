// Welch's method: the mean over all frames, which is one frame of output. Each thread sums its own share.
#include "src/jobs/stft/analysis.hpp"
#include "src/jobs/stft/history.hpp"

namespace spfft::stft {
namespace {

class Average final : public Job {
 public:
  explicit Average(const JobRequest& request)
      : analysis_(request),
        crew_(request.threading, request.frame.problem.axes[0].n, analysis_.workspace_bytes() + analysis_.sum_bytes()),
        history_(analysis_.reader(), kPlainTerms),
        live_memory_(ready_memory(analysis_.sum_bytes())) {}

  void run(SampleArray samples, FrameArray out) const override {
    if (out.count == 0) return;
    const Signal signal = analysis_.signal_of(samples);
    const Count frames = analysis_.reader().grid().frames_in(samples.count);
    const Crew::Shift shift = crew_.shift_for(frames);
    shift.share(frames, [&](Range share, std::byte* workspace) {
      sum_of(workspace).clear();
      analysis_.add(signal, share, sum_of(workspace), workspace);
    });
    const LongSum sum = sum_of(shift.workspace());
    for (int task = 1; task < shift.tasks(); ++task) sum.absorb(sum_of(shift.workspace(task)));
    analysis_.write_mean(sum, frames, out, shift.workspace());
  }

  void push(SampleArray samples, FrameArray /*out*/) override {
    const Crew::Shift shift = crew_.shift_alone();
    history_.take_in(analysis_.signal_of(samples), [&](const Signal& signal, Range due) {
      analysis_.add(signal, due, live_sum_, shift.workspace());
    });
  }

  void finish(SampleArray /*samples*/, FrameArray out) override {
    if (out.count != 0) {
      const Crew::Shift shift = crew_.shift_alone();
      analysis_.add(history_.signal(), {history_.frames_done(), live_frames()}, live_sum_, shift.workspace());
      analysis_.write_mean(live_sum_, live_frames(), out, shift.workspace());
    }
    live_sum_.clear();
    history_.clear();
  }

  [[nodiscard]] Count run_count(Count samples) const override {
    return std::min<Count>(analysis_.reader().grid().frames_in(samples), 1);
  }
  [[nodiscard]] Count push_count(Count /*samples*/) const override { return 0; }
  [[nodiscard]] Count finish_count() const override { return std::min<Count>(live_frames(), 1); }
  [[nodiscard]] std::string plan_text() const override { return analysis_.transform().text(); }

 private:
  [[nodiscard]] LongSum sum_of(std::byte* workspace) const {
    return analysis_.sum_in(workspace + analysis_.workspace_bytes());
  }
  [[nodiscard]] Count live_frames() const { return history_.frames_done() + history_.frames_left(); }

  Analysis analysis_;
  Crew crew_;
  History history_;
  AlignedBuffer live_memory_;
  LongSum live_sum_ = analysis_.sum_in(live_memory_.data());
};

}  // namespace

std::unique_ptr<Job> make_average(const JobRequest& request) { return std::make_unique<Average>(request); }

}  // namespace spfft::stft
