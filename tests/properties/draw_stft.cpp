#include "tests/properties/draw_stft.hpp"

#include "tests/properties/lengths.hpp"

namespace testing {
namespace {

constexpr std::size_t kPointsOfTwoTasks = 1 << 18;

class StftDraw {
 public:
  StftDraw(std::uint64_t seed, std::size_t most_points) : dice_(seed), most_points_(most_points) {}

  DrawnStft drawn() && {
    fields_.flags =
        dice_.flag_one_in(3, SPFFT_DOUBLE) | dice_.flag_one_in(4, SPFFT_BACKWARD) | (dice_.one_in(3) ? 0 : SPFFT_REAL);
    fields_.flags |= dice_.one_in(30) ? 0 : dice_.one_of({SPFFT_ESTIMATE, SPFFT_ESTIMATE, SPFFT_QUICK});
    draw_frames();
    draw_samples();
    if (!own_.has(SPFFT_BACKWARD)) draw_results();
    draw_call();
    const Hostility hostility{dice_.one_of({Poison::SignallingNan, Poison::Huge}),
                              dice_.one_of({Tasks::InTurn, Tasks::OnNewThreads, Tasks::OnThePool})};
    const bool takes_random_path = dice_.one_in(4);
    const std::vector<std::string> all = targets();
    own_.isa = all[dice_.below(60) % all.size()];
    return {own_, hostility, takes_random_path};
  }

 private:
  // From 1/8 to 2, in few enough digits for a float.
  double weight() { return static_cast<double>(dice_.between(1 << 20, 1 << 24)) * 0x1p-23; }

  void draw_frames() {
    const bool is_inverse = own_.has(SPFFT_BACKWARD);
    const std::size_t n = awkward_length(dice_, std::max<std::size_t>(most_points_ / (dice_.one_in(10) ? 16 : 400), 1));
    const std::size_t length = fields_.length = dice_.one_in(3) ? dice_.between(1, n) : n;
    fields_.n = length == n && dice_.one_in(2) ? 0 : n;
    const std::size_t shortest = length / (n > 200 ? 5 : 50) + 1;
    fields_.hop =
        dice_.one_of({std::size_t{0}, shortest, (length + 1) / 2, (length + 3) / 4, dice_.between(shortest, length),
                      is_inverse ? length : dice_.between(length, 3 * length)});
    fields_.centering = dice_.one_of({SPFFT_UNCENTERED, SPFFT_CENTER_ZEROS, SPFFT_CENTER_REFLECT});
    if (dice_.one_in(5)) fields_.bin_count = dice_.between(1, own_.bins());
    if (dice_.one_in(5)) return;
    while (own_.window.size() < length) own_.window.push_back(dice_.one_in(9) ? -weight() : weight());
    if (own_.hop() < length && dice_.one_in(2)) own_.window[0] = 0;  // as in Hann's
  }

  void draw_samples() {
    fields_.sample = static_cast<spfft_sample>(dice_.one_in(4)   ? SPFFT_SAMPLE_INT16
                                               : dice_.one_in(3) ? 0
                                                                 : dice_.below(7));
    fields_.stride = dice_.one_of({0, 0, 1, 2, 2, 3, -1, 20});
    if (fields_.sample == SPFFT_SAMPLE_UINT8 || dice_.one_in(10)) fields_.offset = dice_.one_of({127.5, 128.0, -3.0});
    if (dice_.one_in(3)) fields_.gain = dice_.one_of({0x1p-15, -0.37, 1e-3});
    fields_.layout = dice_.one_of({SPFFT_FRAMES_BY_BINS, SPFFT_BINS_BY_FRAMES});
  }

  void draw_results() {
    fields_.detrend = dice_.one_in(4) ? SPFFT_REMOVE_MEAN : SPFFT_KEEP_MEAN;
    fields_.output = dice_.one_of({SPFFT_SPECTRUM, SPFFT_MAGNITUDE, SPFFT_POWER, SPFFT_POWER});
    for (std::size_t left = dice_.one_in(3) ? own_.bins() : 0; left > 0; --left) own_.weights.push_back(weight());
    if (fields_.output == SPFFT_SPECTRUM) return;
    if (dice_.one_in(2)) draw_bands();
    fields_.piece = dice_.one_of<std::size_t>({0, 0, 1, SIZE_MAX});
    if (dice_.one_in(3)) fields_.layout = SPFFT_MEAN_OF_FRAMES;
    if (dice_.one_in(2)) return;
    fields_.logarithm = dice_.one_of({SPFFT_LN, SPFFT_LOG10, SPFFT_DECIBELS});
    fields_.floor = dice_.one_of({0.0, 1e-10, 0.5, 1000.0});
    fields_.log_gain = dice_.one_of({0.0, 0.0, 0.25, 3.0});
  }

  // Narrow, wide, empty or scattered.
  void draw_bands() {
    const std::size_t bins = own_.bins();
    for (std::size_t left = dice_.between(1, 40); left > 0; --left) {
      const std::size_t first = dice_.below(bins);
      const std::size_t width = dice_.below(dice_.one_in(8) ? bins + 1 : 12);
      const std::size_t step = dice_.one_in(6) ? 7 : 1;
      for (std::size_t bin = 0; bin < bins; ++bin)
        own_.bands.push_back(bin - first < width && bin % step == 0 ? weight() : 0);
    }
  }

  void draw_call() {
    const bool shares = most_points_ >= kPointsOfTwoTasks / 8 && own_.n() >= 32 &&
                        dice_.one_in(most_points_ < kPointsOfTwoTasks ? 40 : 12);
    fields_.threads = shares || dice_.one_in(10) ? dice_.one_of({2, 3, 8}) : 0;
    const std::size_t frames =
        shares ? kPointsOfTwoTasks * dice_.between(10, 17) / 10 / own_.n() + 3
               : dice_.below(std::min<std::size_t>(dice_.one_of({3, 20, 70}), 3 + most_points_ / 4 / own_.n()));
    own_.in_count =
        own_.has(SPFFT_BACKWARD) ? frames : frames * own_.hop() + dice_.below(dice_.one_in(2) ? 3 : fields_.length + 1);
    if (fields_.layout != SPFFT_MEAN_OF_FRAMES && dice_.one_in(3)) {
      const std::size_t most = own_.has(SPFFT_BACKWARD) ? 2 * fields_.length : 3;
      own_.more = static_cast<std::ptrdiff_t>(dice_.below(2 * most + 1)) - static_cast<std::ptrdiff_t>(most);
    }
    own_.input = dice_.one_in(2) ? Input::Noise : static_cast<Input>(dice_.below(8));
    own_.position = {dice_.one_in(2), dice_.one_in(2) ? 0 : dice_.below(64)};
    own_.seed = static_cast<unsigned>(dice_.below(1 << 30));
  }

  Dice dice_;
  std::size_t most_points_;
  StftCase own_;
  spfft_stft_descriptor& fields_ = own_.fields;
};

}  // namespace

DrawnStft draw_stft(std::uint64_t seed, std::size_t most_points) { return StftDraw(seed, most_points).drawn(); }

}  // namespace testing
