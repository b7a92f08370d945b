// The streaming filter as a plug-in's host calls it. See docs/benchmarks.md.
// With SPFFT_OTHER_BUILD set to another libspfft-jit.so, the filters of one channel that it compares with are that
// one's.
#include <dlfcn.h>
#include <spdlog/fmt/fmt.h>

#include <bit>
#include <cmath>
#include <functional>
#include <numeric>
#include <random>
#include <spfft.hpp>

#include "src/interfaces/tool/stopwatch.hpp"

namespace {

using spfft::tool::median;
using spfft::tool::nanoseconds_of;
using Samples = std::vector<float>;
using Filter = spfft::Filter<float>;
using Job = std::function<void()>;

constexpr int kTurns = 9;

Samples noise(std::size_t count, unsigned seed = 0) {
  std::mt19937 random(seed);
  Samples samples(count);
  for (float& sample : samples) sample = std::uniform_real_distribution<float>(-1, 1)(random);
  return samples;
}

// In turns, so that all meet the same machine.
std::vector<double> median_ns(const std::vector<Job>& jobs) {
  std::vector<std::vector<double>> times(jobs.size());
  for (int turn = 0; turn < kTurns; ++turn) {
    for (std::size_t job = 0; job < jobs.size(); ++job) times[job].push_back(nanoseconds_of(jobs[job]));
  }
  std::vector<double> medians(jobs.size());
  std::transform(times.begin(), times.end(), medians.begin(), median);
  return medians;
}

Job in_calls(const Samples& taps, std::size_t block, std::size_t call, const Samples& in, Samples& out) {
  return [filter = std::make_shared<Filter>(taps, block), call, &in, &out] {
    for (std::size_t at = 0; at < in.size(); at += call) filter->run(&in[at], &out[at], std::min(call, in.size() - at));
  };
}

std::function<void(const float*, float*)> other_filter(const Samples& taps, std::size_t block) {
  const char* const file = std::getenv("SPFFT_OTHER_BUILD");
  void* const library = file == nullptr ? RTLD_DEFAULT : dlopen(file, RTLD_NOW | RTLD_DEEPBIND);
  if (file != nullptr && library == nullptr) throw std::runtime_error(dlerror());
  const auto named = [&]<class Function>(Function* /*type*/, const char* name) {
    return reinterpret_cast<Function*>(dlsym(library, name));
  };
  const std::shared_ptr<spfft_filter> filter(
      named(spfft_filter_create, "spfft_filter_create")(taps.data(), taps.size(), block, SPFFT_REAL),
      named(spfft_filter_destroy, "spfft_filter_destroy"));
  return [filter, block, run = named(spfft_filter_run, "spfft_filter_run")](const float* in, float* out) {
    run(filter.get(), in, out, block);
  };
}

class Room {
 public:
  Room(std::size_t channels, std::size_t taps)
      : channels_(channels), taps_(taps), numbers_(noise(channels * channels * taps)) {}

  [[nodiscard]] Filter::Responses responses() const {
    Filter::Responses list;
    for (std::size_t link = 0; link < channels_ * channels_; ++link)
      list.emplace_back(link / channels_, link % channels_, &numbers_[link * taps_], taps_);
    return list;
  }
  [[nodiscard]] Filter filter(std::size_t block) const { return {responses(), {channels_, channels_, 0, block}}; }

 private:
  std::size_t channels_;
  std::size_t taps_;
  Samples numbers_;
};

void race_stereo(std::size_t taps, std::size_t block) {
  const std::size_t samples = (1 << 18) / block * block;
  const Samples in = noise(2 * samples);
  Samples out(in.size());
  Samples part(block);
  Filter matrix = Room(2, taps).filter(block);
  const std::array four{other_filter(noise(taps, 1), block), other_filter(noise(taps, 2), block),
                        other_filter(noise(taps, 3), block), other_filter(noise(taps, 4), block)};
  const Job as_one = [&] {
    for (std::size_t at = 0; at < samples; at += block)
      matrix.run(std::array{&in[at], &in[samples + at]}.data(), std::array{&out[at], &out[samples + at]}.data(), block);
  };
  const Job as_four = [&] {
    for (std::size_t at = 0; at < samples; at += block) {
      for (const std::size_t output : {0, 1}) {
        float* const sum = &out[output * samples + at];
        four[output](&in[at], sum);
        four[2 + output](&in[samples + at], part.data());
        std::transform(part.begin(), part.end(), sum, sum, std::plus());
      }
    }
  };
  const std::vector<double> ns = median_ns({as_one, as_four});
  fmt::print("{:8} {:6} {:9.1f} {:7.2f}\n", taps, block, ns[0] / static_cast<double>(samples), ns[1] / ns[0]);
}

// Of each call after a reset, as its median over the turns. New taps come at each of `changes`.
std::vector<double> call_ns(Filter& filter, const Room& room, std::size_t block, std::size_t calls,
                            const std::vector<std::size_t>& changes = {}, std::size_t fade = 0) {
  const Samples in = noise(block * filter.facts().inputs);
  Samples out(in.size());
  std::vector<std::vector<double>> times(calls, std::vector<double>(kTurns));
  for (int turn = 0; turn < kTurns; ++turn) {
    std::vector<spfft::PreparedTaps> taps(changes.size());
    for (spfft::PreparedTaps& own : taps) own = filter.prepare(room.responses());
    filter.reset();
    // The first calls find the caches as the reset left them.
    for (std::size_t call = 0; call < calls / 2; ++call) filter.run(in.data(), out.data(), block);
    for (std::size_t call = 0, next = 0; call < calls; ++call) {
      times[call][turn] = nanoseconds_of([&] {
        if (next < changes.size() && changes[next] == call) filter.hand_over(std::move(taps[next++]), fade);
        filter.run(in.data(), out.data(), block);
      });
    }
  }
  std::vector<double> medians(calls);
  std::transform(times.begin(), times.end(), medians.begin(), median);
  return medians;
}

void time_slowest(std::size_t channels, std::size_t taps, std::size_t block) {
  const Room room(channels, taps);
  Filter filter = room.filter(block);
  const std::size_t delay = filter.facts().fade_delay / block + 1;
  const std::size_t calls = std::max<std::size_t>(12 * delay, 400);
  const std::vector<double> steady = call_ns(filter, room, block, calls);
  const double mean = std::reduce(steady.begin(), steady.end()) / static_cast<double>(calls);
  // The second and the fourth come during a fade, and each at another point of the longest partition's block.
  const std::vector<double> changing = call_ns(
      filter, room, block, calls, {calls / 24, calls / 6, calls * 53 / 100, calls * 67 / 100}, calls * block / 5);
  const std::string text = filter.describe();
  const std::size_t parts = text.find(": ") + 2;
  fmt::print("{:8} {:8} {:6} {:9.1f} {:8.2f} {:9.2f} {:6}  {}\n", channels, taps, block,
             mean / static_cast<double>(block), *std::max_element(steady.begin(), steady.end()) / mean,
             *std::max_element(changing.begin(), changing.end()) / mean, filter.facts().fade_delay,
             text.substr(parts, text.find(" (") - parts));
  std::fflush(stdout);
}

void time_denormals(std::size_t taps, std::size_t block) {
  const Samples loud = noise(1 << 18);
  Samples tail = loud;
  for (std::size_t at = 0; at < tail.size(); ++at)
    tail[at] *=
        static_cast<float>(std::pow(10, -34 - 11.0 * static_cast<double>(at) / static_cast<double>(tail.size())));
  Samples out(loud.size());
  const std::vector<double> ns =
      median_ns({in_calls(noise(taps), block, block, loud, out), in_calls(noise(taps), block, block, tail, out)});
  fmt::print("{:8} {:6} {:7.2f}\n", taps, block, ns[1] / ns[0]);
}

void time_short_calls(std::size_t taps, std::size_t block, std::size_t call) {
  const Samples in = noise(1 << 18);
  Samples out(in.size());
  const std::vector<double> ns =
      median_ns({in_calls(noise(taps), block, call, in, out), in_calls(noise(taps), 0, call, in, out)});
  fmt::print("{:8} {:6} {:6} {:9.1f} {:7.2f}\n", taps, block, call, ns[0] / static_cast<double>(in.size()),
             ns[0] / ns[1]);
}

// A host that now and then splits its block, as it does where a parameter changes.
void time_ragged_calls(std::size_t taps, std::size_t block, unsigned one_in) {
  const Samples in = noise((1 << 19) / block * block);
  Samples out(in.size());
  Filter filter(noise(taps), block);
  const Job ragged = [&] {
    std::mt19937 random(taps);
    for (std::size_t at = 0; at < in.size();) {
      const std::size_t count = std::min(random() % one_in == 0 ? 1 + random() % block : block, in.size() - at);
      filter.run(&in[at], &out[at], count);
      at += count;
    }
  };
  const std::vector<double> ns = median_ns({ragged, in_calls(noise(taps), block, block, in, out)});
  fmt::print("{:8} {:6} {:6} {:9.1f} {:7.2f}\n", taps, block, one_in, ns[0] / static_cast<double>(in.size()),
             ns[0] / ns[1]);
}

void time_whole_file(std::size_t taps) {
  const Samples in = noise(4'000'000);
  Samples out(in.size());
  std::vector<Job> jobs;
  for (const std::size_t block : {0, 128}) jobs.push_back(in_calls(noise(taps), block, in.size(), in, out));
  for (std::size_t block = std::bit_ceil(std::max<std::size_t>(taps / 4, 512));
       block <= 16 * taps + 4096 && block < in.size(); block *= 2)
    jobs.push_back(in_calls(noise(taps), block, block, in, out));
  const std::vector<double> ns = median_ns(jobs);
  const double best = *std::min_element(ns.begin() + 2, ns.end());
  fmt::print("{:8} {:9.1f} {:7.2f} {:10.2f}\n", taps, ns[0] / 1e6, ns[0] / best, ns[1] / best);
  std::fflush(stdout);
}

using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;

void group_stereo() {
  fmt::print("True stereo, against four filters. Target: 1.3\n    taps  block  ns/frame   ratio\n");
  for (const auto& [taps, block] :
       Pairs{{144000, 128}, {132300, 64}, {96000, 256}, {240000, 128}, {144000, 480}, {512, 128}})
    race_stereo(taps, block);
}

void group_slowest() {
  fmt::print(
      "The slowest call over the mean. Targets: 4, and 6 during a change of taps\n"
      "channels     taps  block  ns/frame  slowest  changing  delay  partitions\n");
  for (const auto& [taps, block] : Pairs{{144000, 128}, {96000, 32}, {240000, 441}, {512, 64}})
    time_slowest(2, taps, block);
  for (const auto& [taps, block] : Pairs{{100, 16},
                                         {300, 17},
                                         {1000, 31},
                                         {4096, 16},
                                         {4096, 1024},
                                         {20000, 100},
                                         {48000, 16},
                                         {48000, 509},
                                         {144000, 128},
                                         {150000, 24},
                                         {480000, 16},
                                         {480000, 4096},
                                         {1500000, 16},
                                         {4800000, 64}})
    time_slowest(1, taps, block);
}

void group_denormals() {
  fmt::print("A tail in denormal numbers, over noise. Target: 1.2\n    taps  block   ratio\n");
  for (const auto& [taps, block] : Pairs{{32, 64}, {4096, 64}, {144000, 128}}) time_denormals(taps, block);
}

void group_short() {
  fmt::print("Calls shorter than the block, over a block of 0. Target: 2\n    taps  block   call ns/sample   ratio\n");
  for (const std::size_t taps : {500, 5000, 48000, 300000}) {
    for (const auto& [block, call] : Pairs{{4096, 32}, {512, 7}, {1920, 100}, {16384, 480}})
      time_short_calls(taps, block, call);
  }
}

void group_ragged() {
  fmt::print(
      "One call in so many has a random length, over calls of the block\n    taps  block one in ns/sample   ratio\n");
  for (const auto& [taps, block] : Pairs{{500, 512}, {5000, 128}, {48000, 512}, {48000, 4096}, {144000, 128}}) {
    for (const unsigned one_in : {1, 10, 100}) time_ragged_calls(taps, block, one_in);
  }
}

void group_whole() {
  fmt::print(
      "4 million samples in one call, over the best block. Target: 1.3\n    taps        ms block 0  block 128\n");
  for (const std::size_t taps : {16, 100, 1000, 4096, 10000, 48000, 144000, 480000}) time_whole_file(taps);
}

}  // namespace

int main(int count, char** words) try {
  const std::vector<std::pair<std::string, void (*)()>> groups{
      {"stereo", group_stereo}, {"slowest", group_slowest}, {"denormals", group_denormals},
      {"short", group_short},   {"ragged", group_ragged},   {"whole", group_whole}};
  for (const auto& [name, run] : groups) {
    if (count == 1 || std::count(words + 1, words + count, name) != 0) run();
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "spfft_filter_calls: %s\n", error.what());
  return 1;
}
