#include "src/jobs/stft/bands.hpp"

#include "src/jobs/stft/long_sum.hpp"

namespace spfft::stft {

using jit::kRunBins;

// A band's error is relative to the whole spectrum, so it can take more. The usual mel banks then need no settling.
constexpr Count kPlainBandTerms = 2 * kPlainTerms;

Bands::Bands(const Settings& settings, const FrameTransform& transform)
    : kit_(transform.kit()),
      count_(settings.band_count),
      logarithm_(settings.logarithm),
      mover_(transform, count_, kit_.scalar_bytes) {
  list_terms(settings, transform.problem().stored_length(End::Output));
  cut_into_stretches();
}

void Bands::list_terms(const Settings& settings, Count bins) {
  for (Count first = 0; first < bins; first += kRunBins) {
    const Count end = std::min(first + kRunBins, bins);
    jit::BinRun run{static_cast<std::int32_t>(first), 0};
    for (Count band = 0; band < count_; ++band) {
      Count bin = first;
      while (bin < end && settings.bands[band * bins + bin] == 0) ++bin;
      if (bin == end) continue;
      ++run.terms;
      const Count place = std::ssize(term_bands_) * kRunBins;
      term_bands_.push_back(static_cast<std::int32_t>(band));
      term_weights_.resize(static_cast<std::size_t>((place + kRunBins) * kit_.scalar_bytes));
      for (; bin < end; ++bin) {
        const double weight = settings.bands[band * bins + bin] * (settings.weights ? settings.weights[bin] : 1);
        set_real(term_weights_.data(), place + bin - first, weight, settings.bands.precision);
      }
    }
    if (run.terms > 0) runs_.push_back(run);
  }
}

void Bands::cut_into_stretches() {
  std::vector<Count> terms_of_band(static_cast<std::size_t>(count_));
  stretches_.push_back({{}, 0, {count_, 0}});
  Count first_term = 0;
  for (const jit::BinRun& run : runs_) {
    const auto bands =
        std::span(term_bands_).subspan(static_cast<std::size_t>(first_term), static_cast<std::size_t>(run.terms));
    if (std::any_of(bands.begin(), bands.end(), [&](Count band) { return terms_of_band[band] == kPlainBandTerms; })) {
      const Count next = stretches_.back().runs.end;
      stretches_.push_back({{next, next}, first_term, {count_, 0}});
      std::fill(terms_of_band.begin(), terms_of_band.end(), 0);
    }
    for (const Count band : bands) ++terms_of_band[band];
    Stretch& stretch = stretches_.back();
    ++stretch.runs.end;
    stretch.bands = {std::min<Count>(stretch.bands.first, bands.front()),
                     std::max<Count>(stretch.bands.end, bands.back() + 1)};
    first_term += run.terms;
  }
}

Count Bands::workspace_bytes() const { return LongSum::bytes_for(count_ * kit_.vector_bytes()); }

void Bands::write_of_rows(jit::Rows frames, const FrameArray& out, std::byte* workspace) const {
  const Count lanes = lanes_for(out.count);
  // What an earlier signal left in the spare rows could raise a floating-point flag.
  std::memset(frames.data + out.count * frames.stride, 0,
              static_cast<std::size_t>((lanes - out.count) * frames.stride));
  write(sum(kit_.stft.add_bands_of_rows[lanes == narrow_lanes() ? 0 : 1], frames, lanes, workspace), lanes, out);
}

void Bands::write_of_lanes(std::byte* bins, const FrameArray& out, std::byte* workspace) const {
  write(sum(kit_.stft.add_bands_of_lanes, {bins, kit_.vector_bytes()}, kit_.lanes, workspace), kit_.lanes, out);
}

void Bands::write(std::byte* sums, Count lanes, const FrameArray& out) const {
  if (logarithm_ && out.count == kit_.lanes && out.frame == kit_.scalar_bytes)
    return kit_.stft.write_logarithms(*logarithm_, sums, {out.data, out.bin}, count_);
  if (logarithm_) kit_.stft.take_logarithms(*logarithm_, sums, count_ * lanes);
  mover_({sums, out.count, kit_.scalar_bytes, lanes * kit_.scalar_bytes}, out);
}

std::byte* Bands::sum(jit::BandLoop loop, jit::Rows bins, Count lanes, std::byte* workspace) const {
  const Count band_bytes = lanes * kit_.scalar_bytes;
  const LongSum sums(kit_, workspace, count_ * band_bytes);
  const auto add = [&](const Stretch& stretch) {
    const jit::BandTerms terms{runs_.data() + stretch.runs.first, stretch.runs.count(),
                               term_bands_.data() + stretch.first_term,
                               term_weights_.data() + stretch.first_term * kRunBins * kit_.scalar_bytes};
    loop(terms, bins, sums.recent());
  };
  if (stretches_.size() == 1) {
    std::memset(sums.recent(), 0, static_cast<std::size_t>(count_ * band_bytes));
    add(stretches_[0]);
    return sums.recent();
  }
  sums.clear();
  for (const Stretch& stretch : stretches_) {
    add(stretch);
    sums.settle({stretch.bands.first * band_bytes, stretch.bands.end * band_bytes});
  }
  return sums.total();
}

}  // namespace spfft::stft
