#include "tests/properties/draw_operator.hpp"

#include <numeric>

#include "tests/properties/lengths.hpp"

namespace testing {
namespace {

enum class Overlap { Never, Perhaps };

class OperatorDraw {
 public:
  OperatorDraw(std::uint64_t seed, std::size_t most_points)
      : dice_(seed),
        is_long_(dice_.one_in(25)),
        room_(std::min<std::size_t>(most_points, is_long_ ? 1 << 18 : dice_.one_of({300, 1500, 9000}))),
        rank_(dice_.one_of({1, 1, 2, 2, 2, 3, 3, 4})),
        lengths_(rank_ + dice_.one_of({0, 0, 0, 1, 1, 2})) {
    std::size_t left = lengths_.size();
    const bool is_even = dice_.one_in(2);
    for (std::size_t& n : lengths_) {
      const auto share = static_cast<std::size_t>(std::pow(room_, 1.0 / static_cast<double>(left--)));
      n = is_even ? dice_.between(share / 2 + 1, share + share / 2) : awkward_length(dice_, room_);
      room_ = std::max<std::size_t>(room_ / n, 1);
    }
    dice_.shuffle(lengths_);
  }

  DrawnConvolver convolver() && {
    DrawnConvolver drawn{{.shape = {.mode = dice_.one_of({SPFFT_FULL, SPFFT_SAME, SPFFT_VALID}),
                                    .job = dice_.one_of({SPFFT_CONVOLVE, SPFFT_CORRELATE})}}};
    spfft::ConvolverShape& shape = drawn.own.shape;
    const bool is_kernel_longer = !is_long_ && dice_.one_in(6);
    const bool forces_tiles = dice_.one_in(2);
    std::vector<std::size_t> taps;
    std::vector<std::size_t> results;
    for (std::size_t at = 0; at < lengths_.size(); ++at) {
      std::size_t& n = lengths_[at];
      if (at >= rank_) {
        taps.push_back(dice_.one_in(2) ? 1 : n);
        results.push_back(n);
        continue;
      }
      std::size_t& k = taps.emplace_back(awkward_length(dice_, dice_.one_in(2) ? n : n / 4 + 1));
      if (shape.mode == SPFFT_VALID ? is_kernel_longer : is_kernel_longer && dice_.one_in(2)) std::swap(n, k);
      results.push_back(spfft_convolved_length(n, k, shape.mode));
      if (forces_tiles) shape.tile.push_back(dice_.one_in(5) ? 0 : k + k / 4 + awkward_length(dice_, n + 4) - 1);
    }
    const bool is_dense = dice_.one_in(2);
    const std::vector<std::int64_t> in = strides_for(lengths_, Overlap::Perhaps, is_dense);
    const std::vector<std::int64_t> out = strides_for(results, Overlap::Never, is_dense);
    const std::vector<std::int64_t> kernel = strides_for(taps, Overlap::Perhaps, is_dense);
    for (std::size_t at = 0; at < lengths_.size(); ++at)
      (at < rank_ ? shape.axes : shape.batch).push_back({lengths_[at], taps[at], in[at], out[at], kernel[at]});
    drawn.own.options = options(drawn.hostility);
    drawn.own.position = position(drawn.own.options);
    return drawn;
  }

  DrawnMultiplier multiplier() && {
    DrawnMultiplier drawn{{.factors = dice_.one_of({SPFFT_COMPLEX_FACTORS, SPFFT_REAL_FACTORS})}};
    MultiplierCase& own = drawn.own;
    own.options = options(drawn.hostility);
    own.position = position(own.options);
    own.is_in_place = dice_.one_in(3);
    if (own.is_in_place) own.options.flags |= dice_.flag_one_in(2, SPFFT_IN_PLACE);
    drawn.takes_random_path = own.options.time_budget == 0 && dice_.one_in(2);
    const bool is_dense = dice_.one_in(3);
    const std::vector<std::int64_t> out = strides_for(lengths_, Overlap::Never, is_dense);
    const std::vector<std::int64_t> in = own.is_in_place ? out : strides_for(lengths_, Overlap::Perhaps, is_dense);
    const std::vector<std::int64_t> factors = strides_for(lengths_, Overlap::Perhaps, is_dense);
    for (std::size_t at = 0; at < lengths_.size(); ++at)
      (at < rank_ ? own.shape.axes : own.shape.batch)
          .push_back({lengths_[at], in[at], out[at], dice_.one_in(5) ? 0 : factors[at]});
    return drawn;
  }

 private:
  // The dimensions nest in their own order or in any, with gaps and either sign.
  std::vector<std::int64_t> strides_for(const std::vector<std::size_t>& counts, Overlap overlap, bool is_dense) {
    std::vector<std::int64_t> strides(counts.size());
    if (is_dense) return strides;
    std::vector<std::size_t> order(counts.size());
    std::iota(order.rbegin(), order.rend(), 0);
    std::rotate(order.begin(), order.end() - static_cast<std::ptrdiff_t>(rank_), order.end());
    if (dice_.one_in(2)) dice_.shuffle(order);
    const bool may_overlap = overlap == Overlap::Perhaps && dice_.one_in(4);
    std::int64_t step = dice_.one_of({1, 1, 1, 2, 3});
    for (const std::size_t at : order) {
      strides[at] = dice_.one_in(6) ? -step : step;
      step = step * static_cast<std::int64_t>(counts[at]) + dice_.one_of({0, 0, 0, 1, 2, 5});
      // A signal that stands still along an axis would be no noise.
      if (may_overlap && dice_.one_in(2)) step = static_cast<std::int64_t>(dice_.between(step / 2 + 1, step + 1));
    }
    return strides;
  }

  spfft::JobOptions options(Hostility& hostility) {
    spfft::JobOptions own{.flags = dice_.flag_one_in(2, SPFFT_REAL)};
    own.flags |= dice_.flag_one_in(2, SPFFT_DOUBLE);
    const std::vector<std::string> names = targets();
    own.isa = dice_.one_in(5) ? names.back() : names[dice_.below(std::max<std::size_t>(names.size() - 1, 1))];
    if (dice_.one_in(20)) {
      own.time_budget = 0.02;
    } else {
      own.flags |= dice_.one_of({SPFFT_QUICK, SPFFT_ESTIMATE});
    }
    if (is_long_ || dice_.one_in(4)) own.threads = dice_.one_of({2U, 3U, 7U});
    hostility.tasks = dice_.one_of({Tasks::InTurn, Tasks::OnNewThreads, Tasks::OnThePool});
    hostility.poison = dice_.one_of({Poison::SignallingNan, Poison::Huge});
    return own;
  }

  Position position(const spfft::JobOptions& own) {
    if (dice_.one_in(2)) return {.flush_with_end = dice_.one_in(2)};
    return {.offset = dice_.below(8) * ((own.flags & SPFFT_DOUBLE) != 0 ? 8 : 4)};
  }

  Dice dice_;
  bool is_long_;
  std::size_t room_;
  std::size_t rank_;
  std::vector<std::size_t> lengths_;  // of the axes, and then of the batch
};

}  // namespace

DrawnConvolver draw_convolver(std::uint64_t seed, std::size_t most_points) {
  return OperatorDraw(seed, most_points).convolver();
}

DrawnMultiplier draw_multiplier(std::uint64_t seed, std::size_t most_points) {
  return OperatorDraw(seed, most_points).multiplier();
}

}  // namespace testing
