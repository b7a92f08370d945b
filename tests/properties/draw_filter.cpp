#include "tests/properties/draw_filter.hpp"

#include "tests/properties/dice.hpp"
#include "tests/support/oracle.hpp"

namespace testing {
namespace {

std::size_t of_any_magnitude(Dice& dice, std::size_t most) {
  return dice.between(1, std::max<std::size_t>(most >> dice.below(10), 1));
}

}  // namespace

DrawnFilter draw_filter(std::uint64_t seed, std::size_t most_points) {
  Dice dice(seed);
  FilterShape shape{.flags = (dice.one_in(4) ? 0 : SPFFT_REAL) | dice.flag_one_in(3, SPFFT_DOUBLE) |
                             (dice.one_in(3) ? SPFFT_ESTIMATE : SPFFT_QUICK)};
  shape.inputs = dice.one_of({1, 1, 1, 2, 2, 3});
  shape.outputs = dice.one_of({1, 1, 1, 2, 2, 3});
  const std::size_t most =
      std::min<std::size_t>(most_points / 4, dice.one_in(10) ? 60000 : 6000) / shape.inputs / shape.outputs;
  shape.max_taps = dice.one_in(2) ? dice.between(1, most + 1) : of_any_magnitude(dice, most);
  shape.block =
      dice.one_in(4) ? of_any_magnitude(dice, 5000) : dice.one_of({0, 0, 16, 32, 48, 64, 128, 441, 512, 4096});
  shape.isa = targets()[dice.below(targets().size())];
  return {shape};
}

void play_filter(const FilterShape& shape, std::uint64_t seed, const std::function<void(const spfft_filter*)>& on_job) {
  Dice dice(~seed);
  const auto some_taps = [&] { return dice.one_in(4) ? of_any_magnitude(dice, shape.max_taps) : shape.max_taps; };
  CheckedFilter filter(shape, some_taps(), seed);
  on_job(filter.get());
  const std::size_t span = shape.max_taps / 2 + 300;
  for (int act = 0; act < 14; ++act) {
    const std::size_t usual = dice.one_in(3) && shape.block != 0 ? shape.block
                              : dice.one_in(8)                   ? dice.between(span, 12 * span)
                              : dice.one_in(2)                   ? std::size_t{16} << dice.below(7)
                                                                 : of_any_magnitude(dice, span);
    const bool is_ragged = dice.one_in(4);
    const auto arrangement = static_cast<Arrangement>(dice.below(4));
    const std::size_t samples = std::min(dice.one_in(2) ? span : of_any_magnitude(dice, span), 60 * usual);
    for (std::size_t done = 0; done < samples; done += usual)
      filter.run(is_ragged ? dice.below(2 * usual) : usual, arrangement);
    while (dice.one_in(2)) {
      filter.hand_over(some_taps(), dice.one_in(4) ? 0 : of_any_magnitude(dice, 8 * span));
      if (dice.one_in(3)) filter.catch_up();
    }
    if (dice.one_in(8)) filter.catch_up();
    if (dice.one_in(8)) filter.go_on_with_copy();
    if (dice.one_in(8)) filter.check_state();
    if (dice.one_in(20)) filter.reset();
  }
}

}  // namespace testing
