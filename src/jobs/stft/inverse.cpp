// Back from spectra to samples, by overlap-add. Each frame is added to the samples that are pending, of which it
// completes the first hop. A thread gets its own pending samples by first running the frames that reach into its share.
#include <cstring>

#include "src/jobs/common/crew.hpp"
#include "src/jobs/stft/frame_mover.hpp"
#include "src/jobs/stft/long_sum.hpp"
#include "src/jobs/stft/overlap.hpp"
#include "src/jobs/stft/sample_writer.hpp"

namespace spfft::stft {
namespace {

constexpr Count kGatheredBytes = 272 << 10;

// The caller's array, which starts at that position of the frames. Samples outside it are dropped.
struct Sink {
  SampleArray array;
  Count first;

  [[nodiscard]] Range clipped(Range positions) const {
    const Count start = std::max(positions.first, first);
    return {start, std::max(start, std::min(positions.end, first + array.count))};
  }
  [[nodiscard]] SampleArray at(Range positions) const {
    return {array.data + (positions.first - first) * array.stride, positions.count(), array.stride};
  }
  [[nodiscard]] Sink from(Count position) const {
    const Range rest = clipped({position, first + array.count});
    return {rest.count() == 0 ? SampleArray{} : at(rest), rest.first};
  }
};

// 0 unless the plan usually reads the caller's array.
Count spectrum_bytes(const JobRequest& request) {
  const Problem& problem = request.frame.problem;
  if (request.settings.layout != Layout::FramesByBins) return 0;
  return span_of(problem, End::Input).scalars * jit::scalar_bytes(problem.precision);
}

class Inverse final : public Job {
 public:
  explicit Inverse(const JobRequest& request)
      : grid_(request.settings.grid),
        format_(request.settings.format),
        overlap_(request.settings),
        transform_(request, overlap_.synthesis_window(request.settings, request.frame.problem.axes[0].n),
                   spectrum_bytes(request)),
        crew_(request.threading, request.frame.problem.axes[0].n, parts_.bytes()) {}

  void run(SampleArray samples, FrameArray frames) const override {
    const Sink sink{samples, grid_.lead()};
    const Count needed = std::min(frames.count, jit::ceil_div(sink.first + samples.count, grid_.hop));
    const Count reaching = (grid_.length - 1) / grid_.hop;
    crew_.shift_for(needed, 4 * reaching).share(needed, [&](Range share, std::byte* workspace) {
      std::byte* const pending = workspace + pending_at_;
      std::memset(pending, 0, static_cast<std::size_t>(pending_bytes_));
      const Range added{std::max<Count>(share.first - reaching, 0), share.end};
      if (added.count() > 0)
        add(frames.part(added), added.first, pending, sink.from(share.first * grid_.hop), workspace);
      if (share.end == frames.count) write_rest(frames.count, pending, sink);
    });
  }

  void push(SampleArray samples, FrameArray frames) override {
    add(frames, live_frames_, live_pending_.data(), live_sink(samples), crew_.shift_alone().workspace());
    live_frames_ += frames.count;
  }

  void finish(SampleArray samples, FrameArray /*frames*/) override {
    write_rest(live_frames_, live_pending_.data(), live_sink(samples));
    std::memset(live_pending_.data(), 0, static_cast<std::size_t>(pending_bytes_));
    live_frames_ = 0;
  }

  [[nodiscard]] Count run_count(Count frames) const override { return grid_.samples_in(frames); }
  [[nodiscard]] Count push_count(Count frames) const override {
    return grid_.samples_complete_after(live_frames_ + frames) - live_samples();
  }
  [[nodiscard]] Count finish_count() const override { return grid_.samples_in(live_frames_) - live_samples(); }
  [[nodiscard]] std::string plan_text() const override { return transform_.text(); }

 private:
  [[nodiscard]] Count live_samples() const { return grid_.samples_complete_after(live_frames_); }
  [[nodiscard]] Sink live_sink(const SampleArray& samples) const { return {samples, grid_.lead() + live_samples()}; }

  // `spectra` start with frame `first`.
  void add(const FrameArray& spectra, Count first, std::byte* pending, const Sink& sink, std::byte* workspace) const {
    for (Count done = 0; done < spectra.count; done += tile_frames_) {
      FrameArray rows = spectra.part({done, std::min(done + tile_frames_, spectra.count)});
      if (rows.bin != bin_bytes_) {
        const FrameArray tile{workspace + tile_at_, rows.count, pitch_, bin_bytes_};
        mover_(std::exchange(rows, tile), tile);
      }
      for (Count row = 0; row < rows.count; ++row) {
        const std::byte* const bins = rows.data + row * rows.frame;
        transform_(bins, workspace + frame_at_, Warmth::Cached, ahead_of(bins, 2, rows.frame), workspace + plan_at_);
        complete_hop(first + done + row, pending, sink, workspace);
      }
    }
  }

  void complete_hop(Count frame, std::byte* pending, const Sink& sink, std::byte* workspace) const {
    const Range positions{frame * grid_.hop, (frame + 1) * grid_.hop};
    const Range kept = sink.clipped(positions);
    const bool is_near_start = overlap_.is_near_start(positions.first);
    const bool is_direct =
        format_ == own_ && sink.array.stride == sample_bytes_ && kept.count() == grid_.hop && !is_near_start;
    std::byte* const hop = is_direct ? sink.at(kept).data : workspace + hop_at_;
    if (is_direct) prefetch(ahead_of(hop, 2, hop_bytes_), {0, hop_bytes_});
    kit_.stft.overlap_add[has_long_sums_ ? 1 : 0]({workspace + frame_at_, pending, pending + frame_pitch_},
                                                  grid_.length * own_.parts, hop, grid_.hop * own_.parts);
    if (is_direct || kept.count() == 0) return;
    std::byte* const samples = hop + (kept.first - positions.first) * sample_bytes_;
    if (is_near_start) overlap_.correct(samples, kept, frame + 1, own_);
    write_samples(samples, precision_, format_, sink.at(kept));
  }

  // After the last of so many frames.
  void write_rest(Count frames, std::byte* pending, const Sink& sink) const {
    const Range positions{frames * grid_.hop, frames == 0 ? 0 : (frames - 1) * grid_.hop + grid_.length};
    if (const Range kept = sink.clipped(positions); kept.count() > 0) {
      std::byte* const samples = pending + (kept.first - positions.first) * sample_bytes_;
      overlap_.correct(samples, kept, frames, own_);
      write_samples(samples, precision_, format_, sink.at(kept));
    }
    write_silence(format_, sink.from(positions.end).array);
  }

  FrameGrid grid_;
  SampleFormat format_;
  Overlap overlap_;
  FrameTransform transform_;
  const jit::Kit& kit_ = transform_.kit();
  Precision precision_ = transform_.problem().precision;
  SampleFormat own_ = format_.in(precision_);
  Count sample_bytes_ = own_.bytes();
  Count frame_pitch_ = WorkspaceParts::spaced(grid_.length * sample_bytes_);
  bool has_long_sums_ = grid_.length > kPlainTerms* grid_.hop;
  Count pending_bytes_ = (has_long_sums_ ? 2 : 1) * frame_pitch_;  // with their excess, if so
  Count hop_bytes_ = grid_.hop * sample_bytes_;
  Count bins_ = transform_.problem().stored_length(End::Input);
  Count bin_bytes_ = Count{2} * kit_.scalar_bytes;
  Count pitch_ = WorkspaceParts::spaced(bins_ * bin_bytes_);
  Count tile_frames_ = std::clamp<Count>(kGatheredBytes / pitch_, 1, jit::kCacheLineBytes / bin_bytes_);
  FrameMover mover_{transform_, bins_, bin_bytes_};

  WorkspaceParts parts_;
  Offset plan_at_ = parts_.take(transform_.workspace_bytes());
  Offset frame_at_ = parts_.take(grid_.length * sample_bytes_);
  Offset pending_at_ = parts_.take(pending_bytes_);
  Offset hop_at_ = parts_.take(hop_bytes_);
  Offset tile_at_ = parts_.take(tile_frames_ * pitch_);
  Crew crew_;

  AlignedBuffer live_pending_ = ready_memory(pending_bytes_);
  Count live_frames_ = 0;
};

}  // namespace

std::unique_ptr<Job> make_inverse(const JobRequest& request) { return std::make_unique<Inverse>(request); }

}  // namespace spfft::stft
