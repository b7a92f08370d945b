// Whole short-time jobs against our own bare transforms of their frames, and a radio's spectrum against the peers.
#include <spdlog/fmt/fmt.h>

#include "bench/race.hpp"
#include "bench/turns.hpp"

namespace bench {
namespace {

using Call = std::function<void()>;
using Options = spfft::ShortTimeOptions<float>;
using Pair = std::array<std::int16_t, 2>;

constexpr std::size_t kBatch = 16;

// Triangles on a scale that is linear below a sixteenth of the rate and logarithmic above, as mel bands are.
std::vector<std::vector<float>> triangles(std::size_t count, std::size_t bins) {
  const auto corner = [&](std::size_t at) {
    return static_cast<double>(bins - 1) / 8 *
           (std::pow(9, static_cast<double>(at) / static_cast<double>(count + 1)) - 1);
  };
  std::vector bands(count, std::vector<float>(bins));
  for (std::size_t band = 0; band < count; ++band) {
    for (std::size_t bin = 0; bin < bins; ++bin) {
      const double rise = (static_cast<double>(bin) - corner(band)) / (corner(band + 1) - corner(band));
      const double fall = (corner(band + 2) - static_cast<double>(bin)) / (corner(band + 2) - corner(band + 1));
      bands[band][bin] = static_cast<float>(std::max(0.0, std::min(rise, fall)));
    }
  }
  return bands;
}

enum class Spectra { Dropped, Kept };

// Plain transforms of those frames of a float signal, with no window. The second repeats one batch, in the cache.
// Going back, each frame is written to the same scratch.
std::array<Call, 2> bare_transforms(const Options& options, unsigned flags, std::size_t frames, Spectra spectra) {
  const std::size_t n = options.window.size();
  const std::size_t parts = (flags & SPFFT_REAL) != 0 ? 1 : 2;
  const std::size_t bins = parts == 1 ? n / 2 + 1 : n;
  const bool is_forward = (flags & SPFFT_BACKWARD) == 0;
  const auto hop = static_cast<std::int64_t>(options.hop);
  const std::size_t rows = std::clamp<std::size_t>(4096 / n, 1, kBatch);
  const spfft_dimension batch =
      is_forward ? spfft_dimension{rows, hop, static_cast<std::int64_t>(bins)} : spfft_dimension{rows, 0, 0};
  const auto plan =
      std::make_shared<spfft::Plan<float>>(spfft::Descriptor{.axes = {{n, 0, 0}}, .flags = flags, .batch = {batch}});
  const auto signal = noise((frames * options.hop + rows * n) * parts);
  const auto all_bins = noise(2 * bins * (spectra == Spectra::Kept ? frames : rows));
  const auto calls = [&](std::size_t signal_step, std::size_t bins_step) -> Call {
    return [=] {
      for (std::size_t frame = 0; frame + rows <= frames; frame += rows) {
        float* const samples = signal.get() + frame * signal_step;
        float* const row = all_bins.get() + frame * bins_step;
        spfft_execute(plan->get(), is_forward ? samples : row, is_forward ? row : samples);
      }
    };
  };
  return {calls(is_forward ? options.hop * parts : 0, spectra == Spectra::Kept ? 2 * bins : 0), calls(0, 0)};
}

Json report(const std::string& name, std::size_t frames, const std::vector<Call>& contestants,
            const std::string& description) {
  const std::vector<double> results = race_in_turns(contestants);
  const double peer = results.size() > 3 ? *std::min_element(results.begin() + 3, results.end()) : NAN;
  const double ns = results[0] / static_cast<double>(frames);
  fmt::print("{:<36} {:9.1f} {:6.2f} {:6.2f} {:6.2f}  {}\n", name, ns, 1 / results[1], 1 / results[2], peer,
             path_of(description));
  std::fflush(stdout);
  return {{"name", name},
          {"ns", ns},
          {"over_bare", 1 / results[1]},
          {"over_cached_bare", 1 / results[2]},
          {"peer_ratio", peer}};
}

template <class Sample, spfft_output kOutput>
Json race_forward(const std::string& job, const Options& options, std::size_t samples) {
  const spfft::ShortTime<Sample, kOutput> stft(options);
  const auto signal = noise<Sample>(samples, 1000);
  const std::size_t count = spfft_stft_run_count(stft.get(), samples);
  const auto out = aligned_zeros<float>(count * stft.bins() * (kOutput == SPFFT_SPECTRUM ? 2 : 1));
  const std::size_t frames = samples / options.hop;
  const auto [bare, cached] =
      bare_transforms(options, SPFFT_REAL, frames, kOutput == SPFFT_SPECTRUM ? Spectra::Kept : Spectra::Dropped);
  return report(fmt::format("{} {}, {}", job, options.window.size(), options.hop), frames,
                {[&] { spfft_stft_run(stft.get(), signal.get(), samples, out.get(), count); }, bare, cached},
                stft.describe());
}

Json race_inverse(const Options& options, std::size_t samples) {
  const spfft::InverseShortTime<float> inverse(options);
  const std::size_t frames = samples / options.hop;
  const auto spectra = noise(2 * frames * inverse.bins());
  const auto signal = aligned_zeros<float>(samples);
  const auto [bare, cached] = bare_transforms(options, SPFFT_REAL | SPFFT_BACKWARD, frames, Spectra::Kept);
  return report(fmt::format("inverse {}, {}", options.window.size(), options.hop), frames,
                {[&] { spfft_stft_run(inverse.get(), spectra.get(), frames, signal.get(), samples); }, bare, cached},
                inverse.describe());
}

// This file is compiled so that both loops are vectorised. The window has each weight twice.
void convert(const std::int16_t* __restrict parts, const float* __restrict window, float* __restrict out,
             std::size_t count) {
  for (std::size_t at = 0; at < count; ++at) out[at] = static_cast<float>(parts[at]) * window[at];
}

void add_powers(const float* __restrict bins, float* __restrict sums, std::size_t count) {
  for (std::size_t at = 0; at < count; ++at)
    sums[at] += bins[2 * at] * bins[2 * at] + bins[2 * at + 1] * bins[2 * at + 1];
}

Json race_radio(std::size_t n, const std::vector<Library>& peers) {
  constexpr std::size_t kSamples = 1 << 22;
  const std::size_t frames = kSamples / n;
  const Options options{.window = hann(n), .hop = n, .layout = SPFFT_MEAN_OF_FRAMES};
  const spfft::ShortTime<Pair, SPFFT_POWER> stft(options);
  const auto signal = noise<std::int16_t>(2 * kSamples, 4000);
  const auto mean = aligned_zeros<float>(n);
  const auto window = aligned_zeros<float>(2 * n);
  const auto frame = aligned_zeros<float>(2 * n);
  const auto spectrum = aligned_zeros<float>(2 * n);
  const auto [bare, cached] = bare_transforms(options, 0, frames, Spectra::Dropped);
  std::vector<Call> contestants{[&] { spfft_stft_run(stft.get(), signal.get(), kSamples, mean.get(), 1); }, bare,
                                cached};
  for (std::size_t at = 0; at < 2 * n; ++at) window.get()[at] = options.window[at / 2];
  contestants[0]();
  const std::vector<float> expected(mean.get(), mean.get() + n);
  const float largest = *std::max_element(expected.begin(), expected.end());
  for (const Library& peer : peers) {
    const Run transform = peer.plan({"", {.axes = {{n, 1, 1}}}}, {frame.get(), spectrum.get()});
    if (!transform) continue;
    contestants.emplace_back([&, transform] {
      std::fill_n(mean.get(), n, 0.0F);
      for (std::size_t at = 0; at < frames; ++at) {
        convert(signal.get() + 2 * n * at, window.get(), frame.get(), 2 * n);
        transform(1);
        add_powers(spectrum.get(), mean.get(), n);
      }
    })();
    if (!std::equal(expected.begin(), expected.end(), mean.get(), [&](float ours, float sum) {
          return std::abs(ours - sum / static_cast<float>(frames)) < 1e-4F * largest;
        }))
      throw std::runtime_error("the spectra disagree");
  }
  refuse_slowed_peers();
  return report(fmt::format("mean power of 16-bit I/Q {}", n), frames, contestants, stft.describe());
}

}  // namespace

Json short_time(const std::vector<Library>& peers) {
  constexpr std::size_t kSong = std::size_t{3} * 60 * 22050;
  constexpr std::size_t kTalk = std::size_t{10} * 60 * 16000;
  fmt::print(
      "our time over that of bare transforms: target at most 1.5. A peer's over ours: target 1.5\n{:<36} {:>9} {:>6} "
      "{:>6} {:>6}\n",
      "job, length, hop", "ns each", "bare", "cached", "peer");
  Json rows;
  const auto centred = [](std::size_t n, std::size_t hop) {
    return Options{.window = hann(n), .hop = hop, .centering = SPFFT_CENTER_REFLECT};
  };
  const auto mel = [&](std::size_t n, std::size_t hop, std::size_t bands) {
    Options options = centred(n, hop);
    options.bands = triangles(bands, n / 2 + 1);
    options.layout = SPFFT_BINS_BY_FRAMES;
    return options;
  };
  for (const std::size_t n : {1024, 2048, 4096})
    rows.push_back(race_forward<float, SPFFT_POWER>("mel", mel(n, n / 4, 128), kSong));
  for (const std::size_t n : {320, 400, 512}) {
    Options options = mel(n, 160, 80);
    options.logarithm = SPFFT_LOG10;
    rows.push_back(race_forward<std::int16_t, SPFFT_POWER>("log-mel of 16 bits", options, kTalk));
  }
  for (const std::size_t n : {256, 1000, 2048}) {
    rows.push_back(race_forward<float, SPFFT_SPECTRUM>("spectra", centred(n, n / 4), kSong));
    rows.push_back(race_inverse(centred(n, n / 4), kSong));
  }
  for (const std::size_t n : {256, 1024, 4096}) {
    const Options options{
        .window = hann(n), .hop = n / 2, .detrend = SPFFT_REMOVE_MEAN, .layout = SPFFT_MEAN_OF_FRAMES};
    rows.push_back(race_forward<float, SPFFT_POWER>("Welch, less the mean,", options, kSong));
  }
  for (const std::size_t n : {512, 1024, 2048, 4096, 8192, 16384}) rows.push_back(race_radio(n, peers));
  return rows;
}

}  // namespace bench
