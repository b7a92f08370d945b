#include "src/jobs/stft/analysis.hpp"

#include <bit>

namespace spfft::stft {
namespace {

constexpr Count kTileBytes = 272 << 10;      // sixteen rows of 4097 floats
constexpr Count kSummedRowsBytes = 9 << 10;  // which leave the first cache to the plan

bool unpacks(const JobRequest& request) {
  return jit::find<jit::Unpack>(request.frame.problem.framing.before) != nullptr;
}

// To the reader, a pair that the plan unpacks is one float, whose bits it must keep.
SampleFormat format_for_reader(const JobRequest& request) {
  return unpacks(request) ? SampleFormat{SampleType::Float} : request.settings.format;
}

// 0 unless the plan usually writes to the caller's array.
Count direct_row_bytes(const JobRequest& request) {
  const Problem& problem = request.frame.problem;
  if (request.settings.bands || request.settings.layout != Layout::FramesByBins) return 0;
  return span_of(problem, End::Output).scalars * jit::scalar_bytes(problem.precision);
}

std::optional<Bands> bands_of(const Settings& settings, const FrameTransform& transform) {
  if (!settings.bands) return std::nullopt;
  return Bands(settings, transform);
}

// Bands take a frame in each lane. Otherwise, a tile gives each bin a cache line of frames.
Count frames_of_tile(const std::optional<Bands>& bands, const jit::Kit& kit, Count pitch, Count bin_bytes) {
  const auto fitting =
      static_cast<Count>(std::bit_floor(static_cast<std::uint64_t>(std::max<Count>(kTileBytes / pitch, 1))));
  if (bands) return fitting >= kit.lanes ? kit.lanes : bands->lanes_for(1);
  return std::min(fitting, jit::kCacheLineBytes / bin_bytes);
}

}  // namespace

bool suits_unpacking(const Settings& settings, Precision precision) {
  return settings.format == SampleFormat{SampleType::Int16, 2} && precision == Precision::Single &&
         settings.detrend == Detrend::None && std::endian::native == std::endian::little;
}

Analysis::Analysis(const JobRequest& request)
    : fresh_bytes_(request.settings.fresh_bytes()),
      prefetched_(direct_row_bytes(request) > fresh_bytes_ ? End::Output : End::Input),
      transform_(request, analysis_window(request, unpacks(request) ? jit::Unpack::kGain : 1),
                 std::max(direct_row_bytes(request), fresh_bytes_)),
      format_(format_for_reader(request)),
      reader_(request.settings.grid, format_.in(transform_.problem().precision), kit_.stft),
      detrend_(request.settings.detrend),
      logarithm_(request.settings.logarithm),
      bands_(bands_of(request.settings, transform_)),
      weights_(request.settings.weights && !bands_ ? pitch_ : 0),
      mover_(transform_, bins_, bin_bytes_),
      tile_frames_(frames_of_tile(bands_, kit_, pitch_, bin_bytes_)) {
  const CallersReals& weights = request.settings.weights;
  for (Count at = 0; weights_.size() != 0 && at < row_scalars_; ++at)
    set_real(weights_.data(), at, weights[row_scalars_ == bins_ ? at : at / 2], weights.precision);
}

// A mean takes long to sum and little work, so it is removed a frame ahead, while the CPU is busy with a transform.
template <class Use>
void Analysis::for_next_frames(SampleReader::Cursor& cursor, Count count, std::byte* workspace, Use use) const {
  const auto detrended = [&](Count at) { return workspace + detrended_at_ + at % 2 * detrended_pitch_; };
  const auto remove_mean = [&](Count at) {
    if (at < count)
      kit_.stft.remove_mean[format_.parts - 1](cursor.next(), detrended(at), reader_.grid().length * format_.parts);
  };
  if (detrend_ == Detrend::Mean) remove_mean(0);
  for (Count at = 0; at < count; ++at) {
    const Ahead samples = cursor.later_samples();
    if (detrend_ == Detrend::Mean) remove_mean(at + 1);
    use(at, detrend_ == Detrend::Mean ? detrended(at) : cursor.next(), samples);
  }
}

void Analysis::fill_tile(SampleReader::Cursor& cursor, Count rows, std::byte* workspace) const {
  for_next_frames(cursor, rows, workspace, [&](Count row, const std::byte* frame, Ahead samples) {
    transform_(frame, workspace + tile_at_ + row * pitch_, Warmth::Cached, samples, workspace + plan_at_);
  });
}

void Analysis::write_directly(SampleReader::Cursor& cursor, const FrameArray& out, std::byte* workspace) const {
  const bool plan_fetches_input = prefetched_ == End::Input;
  for_next_frames(cursor, out.count, workspace, [&](Count at, const std::byte* frame, Ahead samples) {
    std::byte* const row = out.data + at * out.frame;
    const Ahead results = ahead_of(row, 2, out.frame);
    plan_fetches_input ? prefetch(results, {0, row_bytes_}) : prefetch(samples, {0, fresh_bytes_});
    transform_(frame, row, Warmth::Cold, plan_fetches_input ? samples : results, workspace + plan_at_);
    finish_row(row);
  });
}

void Analysis::finish_row(std::byte* row) const {
  if (weights_.size() != 0) kit_.stft.weigh(weights_.data(), row, row_scalars_);
  if (logarithm_) kit_.stft.take_logarithms(*logarithm_, row, row_scalars_);
}

void Analysis::write_tile(const FrameArray& out, std::byte* workspace) const {
  std::byte* const tile = workspace + tile_at_;
  if (bands_) return bands_->write_of_rows({tile, pitch_}, out, workspace + bands_at_);
  for (Count row = 0; row < out.count; ++row) finish_row(tile + row * pitch_);
  mover_({tile, out.count, pitch_, bin_bytes_}, out);
}

void Analysis::write(const Signal& signal, Range frames, const FrameArray& out, std::byte* workspace) const {
  SampleReader::Cursor cursor(reader_, signal, frames, workspace + span_at_);
  if (!bands_ && out.bin == bin_bytes_) return write_directly(cursor, out.part({0, frames.count()}), workspace);
  for (Count first = 0; first < frames.count(); first += tile_frames_) {
    const Range rows{first, std::min(first + tile_frames_, frames.count())};
    fill_tile(cursor, rows.count(), workspace);
    write_tile(out.part(rows), workspace);
  }
}

// The sum settles at the same frames wherever a call begins.
void Analysis::add(const Signal& signal, Range frames, const LongSum& sum, std::byte* workspace) const {
  SampleReader::Cursor cursor(reader_, signal, frames, workspace + span_at_);
  std::byte* const tile = workspace + tile_at_;
  const Count most = std::clamp<Count>(kSummedRowsBytes / pitch_, 1, tile_frames_);
  while (frames.count() > 0) {
    const Count rows = std::min({most, frames.count(), kPlainTerms - frames.first % kPlainTerms});
    fill_tile(cursor, rows, workspace);
    kit_.stft.add_rows({tile, pitch_}, rows, sum.recent(), row_scalars_);
    frames.first += rows;
    if (frames.first % kPlainTerms == 0) sum.settle();
  }
}

void Analysis::write_mean(const LongSum& sum, Count frames, const FrameArray& out, std::byte* workspace) const {
  sum.settle();
  const CallersReals total{sum.total(), transform_.problem().precision};
  for (Count at = 0; at < row_scalars_; ++at)
    set_real(workspace + tile_at_, at, total[at] / static_cast<double>(frames), total.precision);
  write_tile(out, workspace);
}

}  // namespace spfft::stft
