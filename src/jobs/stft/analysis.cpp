#include "src/jobs/stft/analysis.hpp"

#include <bit>

namespace spfft::stft {
namespace {

constexpr Count kTileBytes = 272 << 10;      // sixteen rows of 4097 floats
constexpr Count kSummedRowsBytes = 9 << 10;  // which leave the first cache to the plan

bool unpacks(const Order& order) { return jit::find<jit::Unpack>(order.frame.problem.framing.before) != nullptr; }

// To the reader, a pair that the plan unpacks is one float, whose bits it must keep.
SampleFormat format_for_reader(const Order& order) {
  return unpacks(order) ? SampleFormat{SampleType::Float} : order.settings.format;
}

std::vector<double> analysis_window(const Order& order) {
  const Settings& settings = order.settings;
  if (!order.frame.problem.has_window()) return {};
  std::vector<double> window(static_cast<std::size_t>(settings.grid.length),
                             settings.gain / (unpacks(order) ? jit::Unpack::kGain : 1));
  for (Count at = 0; settings.window && at < settings.grid.length; ++at) window[at] *= settings.window[at];
  return window;
}

std::optional<Bands> bands_of(const Settings& settings, Count bins, const jit::Kit& kit) {
  if (!settings.bands) return std::nullopt;
  return Bands(settings, bins, kit);
}

// Bands take a frame in each lane. Otherwise, a tile gives each bin a cache line of frames.
Count frames_of_tile(const std::optional<Bands>& bands, const jit::Kit& kit, Count pitch, Count bin_bytes) {
  const auto fitting =
      static_cast<Count>(std::bit_floor(static_cast<std::uint64_t>(std::max<Count>(kTileBytes / pitch, 1))));
  if (bands) return fitting >= kit.lanes ? kit.lanes : bands->lanes_for(1);
  return std::min(fitting, jit::kCacheLineBytes / bin_bytes);
}

}  // namespace

// Overlapping frames would convert each sample again.
bool suits_unpacking(const Settings& settings, Precision precision) {
  return settings.format == SampleFormat{SampleType::Int16, 2} && precision == Precision::Single &&
         settings.detrend == Detrend::None && std::endian::native == std::endian::little;
}

Analysis::Analysis(const Order& order)
    : transform_(order, analysis_window(order)),
      format_(format_for_reader(order)),
      reader_(order.settings.grid, format_.in(transform_.problem().precision), kit_.stft),
      detrend_(order.settings.detrend),
      logarithm_(order.settings.logarithm),
      bands_(bands_of(order.settings, bins_, kit_)),
      weights_(order.settings.weights && !bands_ ? pitch_ : 0),
      mover_(transform_, bands_ ? bands_->count() : bins_, bin_bytes_),
      tile_frames_(frames_of_tile(bands_, kit_, pitch_, bin_bytes_)) {
  const Reals& weights = order.settings.weights;
  for (Count at = 0; weights_.size() != 0 && at < row_scalars_; ++at)
    set_real(weights_.data(), at, weights[row_scalars_ == bins_ ? at : at / 2], weights.precision);
}

void Analysis::transform_next(SampleReader::Cursor& cursor, std::byte* row, Warmth warmth, std::byte* workspace) const {
  const std::byte* frame = cursor.next();
  if (detrend_ == Detrend::Mean) {
    kit_.stft.remove_mean[format_.parts - 1](frame, workspace + detrended_at_, reader_.grid().length * format_.parts);
    frame = workspace + detrended_at_;
  }
  transform_(frame, row, warmth, workspace + plan_at_);
}

void Analysis::finish_row(std::byte* row) const {
  if (weights_.size() != 0) kit_.stft.weigh(weights_.data(), row, row_scalars_);
  if (logarithm_) kit_.stft.take_logarithms(*logarithm_, row, row_scalars_);
}

void Analysis::write_tile(const FrameArray& out, std::byte* workspace) const {
  std::byte* const tile = workspace + tile_at_;
  if (!bands_) {
    for (Count row = 0; row < out.count; ++row) finish_row(tile + row * pitch_);
    return mover_({tile, out.count, pitch_, bin_bytes_}, out);
  }
  // What an earlier signal left in the spare rows could raise a floating-point flag.
  const Count lanes = bands_->lanes_for(out.count);
  std::memset(tile + out.count * pitch_, 0, static_cast<std::size_t>((lanes - out.count) * pitch_));
  std::byte* const sums = bands_->apply({tile, pitch_}, lanes, workspace + bands_at_);
  if (logarithm_) kit_.stft.take_logarithms(*logarithm_, sums, bands_->count() * lanes);
  mover_({sums, out.count, bin_bytes_, lanes * bin_bytes_}, out);
}

void Analysis::write(const Signal& signal, Range frames, const FrameArray& out, std::byte* workspace) const {
  SampleReader::Cursor cursor(reader_, signal, frames, workspace + span_at_);
  if (!bands_ && out.bin == bin_bytes_) {
    for (Count at = 0; at < frames.count(); ++at) {
      transform_next(cursor, out.data + at * out.frame, Warmth::Cold, workspace);
      finish_row(out.data + at * out.frame);
    }
    return;
  }
  for (Count first = 0; first < frames.count(); first += tile_frames_) {
    const Range rows{first, std::min(first + tile_frames_, frames.count())};
    for (Count row = 0; row < rows.count(); ++row)
      transform_next(cursor, workspace + tile_at_ + row * pitch_, Warmth::Cached, workspace);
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
    for (Count row = 0; row < rows; ++row) transform_next(cursor, tile + row * pitch_, Warmth::Cached, workspace);
    kit_.stft.add_rows({tile, pitch_}, rows, sum.recent(), row_scalars_);
    frames.first += rows;
    if (frames.first % kPlainTerms == 0) sum.settle();
  }
}

void Analysis::write_mean(const LongSum& sum, Count frames, const FrameArray& out, std::byte* workspace) const {
  sum.settle();
  const Reals total{sum.total(), transform_.problem().precision};
  for (Count at = 0; at < row_scalars_; ++at)
    set_real(workspace + tile_at_, at, total[at] / static_cast<double>(frames), total.precision);
  write_tile(out, workspace);
}

}  // namespace spfft::stft
