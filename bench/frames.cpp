// Fused frames against a plain transform between two loops.
#include <spdlog/fmt/fmt.h>

#include <cmath>

#include "bench/race.hpp"
#include "bench/turns.hpp"

namespace bench {
namespace {

// This file is compiled so that both loops are vectorised.
void apply_window(const float* __restrict signal, const float* __restrict window, float* __restrict out,
                  std::size_t count) {
  for (std::size_t at = 0; at < count; ++at) out[at] = signal[at] * window[at];
}

void take_powers(const float* __restrict bins, float* __restrict out, std::size_t count) {
  for (std::size_t at = 0; at < count; ++at)
    out[at] = bins[2 * at] * bins[2 * at] + bins[2 * at + 1] * bins[2 * at + 1];
}

// For the portable engine, FFTW's plans are scalar.
Json race_spectrogram(std::size_t n, std::size_t length, std::size_t hop, const std::vector<Library>& peers,
                      const std::string& isa) {
  constexpr std::size_t kFrames = 100;
  const std::vector<float> window = hann(length);
  const std::size_t bins = n / 2 + 1;
  const spfft::Plan<float> fused({.axes = {{n, 1, 1}},
                                  .flags = SPFFT_REAL,
                                  .batch = {{kFrames, static_cast<std::int64_t>(hop), static_cast<std::int64_t>(bins)}},
                                  .isa = isa},
                                 spfft::Frame<float>{.window = window, .output = SPFFT_POWER});
  const auto signal = noise((kFrames - 1) * hop + length);
  const auto weights = aligned_zeros<float>(length);
  std::copy(window.begin(), window.end(), weights.get());
  const auto powers = aligned_zeros<float>(kFrames * bins);
  const auto frame = aligned_zeros<float>(n);
  const auto spectrum = aligned_zeros<float>(2 * bins);

  std::vector<std::function<void()>> contestants{[&] { spfft_execute(fused.get(), signal.get(), powers.get()); }};
  std::vector<Library> plain{Build().as_peer()};
  plain.insert(plain.end(), peers.begin(), peers.end());
  for (const Library& library : plain) {
    const Run transform =
        library.plan({"", {.axes = {{n, 1, 1}}, .flags = SPFFT_REAL, .isa = isa}}, {frame.get(), spectrum.get()});
    if (!transform) continue;
    contestants.emplace_back([&, transform] {
      for (std::size_t at = 0; at < kFrames; ++at) {
        apply_window(signal.get() + at * hop, weights.get(), frame.get(), length);
        transform(1);
        take_powers(spectrum.get(), powers.get() + at * bins, bins);
      }
    });
  }
  std::fill_n(frame.get(), n, 0.0F);  // the padding is written once
  contestants[0]();
  const std::vector<float> expected(powers.get(), powers.get() + kFrames * bins);
  const float largest = *std::max_element(expected.begin(), expected.end());
  for (const auto& contestant : contestants) {
    contestant();
    if (!std::equal(expected.begin(), expected.end(), powers.get(),
                    [&](float a, float b) { return std::abs(a - b) < 1e-5F * largest; }))
      throw std::runtime_error("the spectrograms disagree");
  }
  refuse_slowed_peers();
  const std::vector<double> results = race_in_turns(contestants);
  const double peer = results.size() > 2 ? *std::min_element(results.begin() + 2, results.end()) : NAN;
  const std::string name = fmt::format("{}, {}, {}", n, length, hop);
  fmt::print("{:<28} {:9.1f} {:6.2f} {:6.2f}  {}\n", name, results[0] / kFrames, results[1], peer,
             path_of(fused.describe()));
  return {{"name", name}, {"ns", results[0] / kFrames}, {"ratio", results[1]}, {"peer_ratio", peer}};
}

Json race_spectrograms(const std::vector<std::array<std::size_t, 3>>& shapes, const std::vector<Library>& peers,
                       const std::string& isa = "") {
  Json result;
  Json against_peers;
  for (const auto& [n, length, hop] : shapes) {
    result["jobs"].push_back(race_spectrogram(n, length, hop, peers, isa));
    against_peers["jobs"].push_back({{"ratio", result["jobs"].back()["peer_ratio"]}});
  }
  summarise(result);
  if (!peers.empty()) summarise(against_peers);
  return result;
}

enum class Cut { Signal, Bins };

Json race_pruned(std::size_t n, unsigned flags, Cut cut) {
  const bool is_real = (flags & SPFFT_REAL) != 0;
  const spfft::Plan<float> whole(n, flags);
  const spfft::Plan<float> pruned({{{n, 0, 0}}, flags}, cut == Cut::Signal
                                                            ? spfft::Frame<float>{.signal_length = n / 4}
                                                            : spfft::Frame<float>{.bin_count = n / (is_real ? 8 : 4)});
  const auto in = noise(2 * n);
  const auto out = aligned_zeros<float>(2 * n);
  const std::vector<double> results = race_in_turns({[&] { spfft_execute(pruned.get(), in.get(), out.get()); },
                                                     [&] { spfft_execute(whole.get(), in.get(), out.get()); }});
  const std::string name =
      fmt::format("{}{}, {}", n, is_real ? " real" : "", cut == Cut::Signal ? "padded" : "few bins");
  fmt::print("{:<28} {:9.1f} {:6.2f}         {}\n", name, results[0], results[1], path_of(pruned.describe()));
  return {{"name", name}, {"ns", results[0]}, {"ratio", results[1]}};
}

}  // namespace

Json frames(const std::vector<Library>& peers) {
  Json result;
  fmt::print(
      "power spectrograms: target geometric mean 1.25x our plain plan between two loops, and 2x the fastest "
      "peer's\n{:<28} {:>9} {:>6} {:>6}\n",
      "n, signal, hop", "ns each", "plain", "peer");
  result["spectrograms"] =
      race_spectrograms({{512, 400, 160}, {400, 400, 160}, {2048, 2048, 512}, {4096, 1024, 512}}, peers);
  result["neighbours"] = race_spectrograms(
      {{256, 200, 80}, {512, 441, 110}, {960, 960, 480}, {1024, 1024, 256}, {2048, 1102, 441}}, peers);
  fmt::print("\nthe portable engine: target 1.5x FFTW under FFTW_NO_SIMD\n");
  std::vector<Library> fftws = peers;
  std::erase_if(fftws, [](const Library& peer) { return !peer.name.ends_with("fftw"); });
  result["portable"] = race_spectrograms({{512, 400, 160}, {400, 400, 160}, {2048, 2048, 512}}, fftws, "portable");
  for (const Cut cut : {Cut::Signal, Cut::Bins}) {
    fmt::print("\n{}: target 1.15x the whole transform\n",
               cut == Cut::Signal ? "a quarter of the signal" : "a quarter of the bins");
    Json& group = result[cut == Cut::Signal ? "padded" : "few-bins"];
    for (const unsigned flags : {0U, SPFFT_REAL}) {
      for (const std::size_t n : {256, 1024, 2000, 4096, 16384, 65536})
        group["jobs"].push_back(race_pruned(n, flags, cut));
    }
    summarise(group);
  }
  return result;
}

}  // namespace bench
