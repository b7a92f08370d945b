// What each kind of short-time transform does for its caller. include/spfft.h says what the calls mean.
#pragma once

#include <memory>

#include "src/jobs/stft/settings.hpp"
#include "src/runtime/threads.hpp"

namespace spfft::stft {

struct JobRequest {
  const Settings& settings;
  const Request& frame;  // for the plan of one, or of a tile with a frame in each lane
  Threading threading;
  const Log& log;
};

class Job {
 public:
  Job() = default;
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  virtual ~Job() = default;

  // The samples are the input going forward, and the frames going back. `push` gets room for what it completes.
  // These throw std::bad_alloc only if another caller has the job's own workspace.
  virtual void run(SampleArray samples, FrameArray frames) const = 0;
  virtual void push(SampleArray samples, FrameArray frames) = 0;
  virtual void finish(SampleArray samples, FrameArray frames) = 0;

  [[nodiscard]] virtual Count run_count(Count in_count) const = 0;
  [[nodiscard]] virtual Count push_count(Count in_count) const = 0;
  [[nodiscard]] virtual Count finish_count() const = 0;

  [[nodiscard]] virtual std::string plan_text() const = 0;
};

// The result of every frame; their mean; and the signal that has such spectra.
std::unique_ptr<Job> make_spectrogram(const JobRequest& request);
std::unique_ptr<Job> make_average(const JobRequest& request);
std::unique_ptr<Job> make_inverse(const JobRequest& request);

}  // namespace spfft::stft
