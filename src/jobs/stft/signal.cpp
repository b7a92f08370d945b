#include "src/jobs/stft/signal.hpp"

#include <cstring>

namespace spfft::stft {
namespace {

constexpr Count kAheadBytes = 4 << 10;

// What frames share is moved to the start of the span at each refill, so a refill should bring in at least as much.
Count span_samples_of(const FrameGrid& grid, Count sample_bytes) {
  if (grid.hop > grid.length) return grid.length;
  return grid.length + std::max(kAheadBytes / sample_bytes - 1, grid.length - grid.hop) / grid.hop * grid.hop;
}

}  // namespace

SampleReader::SampleReader(const FrameGrid& grid, const SampleFormat& own, const jit::StftKit& kit)
    : grid_(grid), own_(own), kit_(kit), span_samples_(span_samples_of(grid, own.bytes())) {}

void SampleReader::convert(const Signal& signal, Count first, Count step, Count count, std::byte* to) const {
  const auto& [type, parts, offset] = signal.format;
  const std::byte* const from = signal.data + (first - signal.held.first) * signal.stride;
  kit_.read[static_cast<std::size_t>(type)]({from, step * signal.stride, parts, offset}, to, count);
}

// A signal that is shorter than the lead is reflected again and again, as by NumPy's `pad`.
void SampleReader::extend(const Signal& signal, Range samples, std::byte* to) const {
  const Count last = signal.held.end - 1;
  const bool reflects = grid_.centering == Centering::Reflection && last >= 0;
  const Count end = reflects ? std::min(samples.end, signal.held.end + grid_.lead()) : samples.first;
  while (samples.first < end) {
    const Count phase = last == 0 ? 0 : (samples.first % (2 * last) + 2 * last) % (2 * last);
    const bool rises = phase < last;
    const Count first = rises ? phase : 2 * last - phase;
    const Count count = std::clamp<Count>(rises ? last - first : first, 1, end - samples.first);
    convert(signal, first, rises ? 1 : -1, count, to);
    samples.first += count;
    to += count * own_.bytes();
  }
  std::memset(to, 0, static_cast<std::size_t>(samples.count() * own_.bytes()));
}

void SampleReader::read(const Signal& signal, Range samples, std::byte* to) const {
  const Range inside{std::clamp<Count>(0, samples.first, samples.end),
                     std::clamp(signal.held.end, samples.first, samples.end)};
  const auto place_of = [&](Count sample) { return to + (sample - samples.first) * own_.bytes(); };
  if (samples.first < inside.first) extend(signal, {samples.first, inside.first}, to);
  if (inside.count() > 0) convert(signal, inside.first, 1, inside.count(), place_of(inside.first));
  if (inside.end < samples.end) extend(signal, {inside.end, samples.end}, place_of(inside.end));
}

SampleReader::Cursor::Cursor(const SampleReader& reader, const Signal& signal, Range frames, std::byte* span)
    : reader_(reader),
      signal_(signal),
      span_(span),
      start_(reader.grid_.start_of(frames.first)),
      last_start_(reader.grid_.start_of(frames.end - 1)) {
  if (reader.can_skip(signal)) direct_ = {0, signal.held.end - length_ + 1};
}

void SampleReader::Cursor::refill(Count start) {
  const Count kept = std::max<Count>(spanned_.end - start, 0);
  if (kept > 0)
    std::memmove(span_, span_ + (start - spanned_.first) * sample_bytes_,
                 static_cast<std::size_t>(kept * sample_bytes_));
  const Count last_start = start < 0 && direct_.count() > 0 ? std::min<Count>(last_start_, 0) : last_start_;
  spanned_ = {start, std::min(start + reader_.span_samples_, last_start + length_)};
  reader_.read(signal_, {start + kept, spanned_.end}, span_ + kept * sample_bytes_);
}

}  // namespace spfft::stft
