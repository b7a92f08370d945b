// The result of every frame.
#include "src/jobs/stft/analysis.hpp"
#include "src/jobs/stft/history.hpp"
#include "src/jobs/stft/lane_analysis.hpp"

namespace spfft::stft {
namespace {

template <class Way>
class Spectrogram final : public Job {
 public:
  explicit Spectrogram(const JobRequest& request)
      : analysis_(request),
        crew_(request.threading, request.frame.problem.axes[0].n, analysis_.workspace_bytes()),
        history_(analysis_.reader(), analysis_.tile_frames()) {}

  void run(SampleArray samples, FrameArray frames) const override {
    const Signal signal = analysis_.signal_of(samples);
    crew_.shift_for(frames.count).share(frames.count, [&](Range share, std::byte* workspace) {
      analysis_.write(signal, share, frames.part(share), workspace);
    });
  }

  void push(SampleArray samples, FrameArray frames) override {
    const Crew::Shift shift = crew_.shift_alone();
    const Count before = history_.frames_done();
    history_.take_in(analysis_.signal_of(samples), [&](const Signal& signal, Range due) {
      analysis_.write(signal, due, frames.part({due.first - before, due.end - before}), shift.workspace());
    });
  }

  void finish(SampleArray /*samples*/, FrameArray frames) override {
    const Count before = history_.frames_done();
    analysis_.write(history_.signal(), {before, before + frames.count}, frames, crew_.shift_alone().workspace());
    history_.clear();
  }

  [[nodiscard]] Count run_count(Count samples) const override { return analysis_.reader().grid().frames_in(samples); }
  [[nodiscard]] Count push_count(Count samples) const override { return history_.frames_due_after(samples); }
  [[nodiscard]] Count finish_count() const override { return history_.frames_left(); }
  [[nodiscard]] std::string plan_text() const override { return analysis_.transform().text(); }

 private:
  Way analysis_;
  Crew crew_;
  History history_;
};

}  // namespace

std::unique_ptr<Job> make_spectrogram(const JobRequest& request) {
  if (request.frame.problem.batch.empty()) return std::make_unique<Spectrogram<Analysis>>(request);
  return std::make_unique<Spectrogram<LaneAnalysis>>(request);
}

}  // namespace spfft::stft
