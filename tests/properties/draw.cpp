#include "tests/properties/draw.hpp"

#include "tests/properties/lengths.hpp"

namespace testing {
namespace {

enum class Family { Complex, Real, RealToReal, Convolution, Frame };

constexpr std::size_t kShortestLong = 1 << 15;  // points, from which threads may take a share
constexpr double kMeasuringSeconds = 0.01;

class Draw {
 public:
  Draw(std::uint64_t seed, std::size_t most_points) : dice_(seed), most_points_(most_points) {}

  Drawn all() && {
    const Family family =
        dice_.one_of({Family::Complex, Family::Complex, Family::Real, Family::Real, Family::Real, Family::RealToReal,
                      Family::RealToReal, Family::Convolution, Family::Frame, Family::Frame});
    draw_lengths(family);
    draw_task(family);
    if (family != Family::Convolution && !has(SPFFT_UNORDERED)) draw_ends(family);
    shape().flags |= dice_.flag_one_in(2, SPFFT_DOUBLE);
    shape().flags |= dice_.flag_one_in(4, SPFFT_IN_PLACE);
    if (dice_.one_in(2)) draw_strides();
    if (shape().axes.size() == 1 && shape().batch.size() == 1 && dice_.one_in(3)) draw_transposition();
    draw_planning();
    draw_threads();
    draw_call();
    if (shape().time_budget != 0 && dice_.one_in(2)) drawn_.interrupted_at = dice_.between(1, 20);
    return std::move(drawn_);
  }

 private:
  Shape& shape() { return drawn_.shape; }
  bool has(unsigned flag) { return (shape().flags & flag) != 0; }

  void draw_lengths(Family family) {
    const bool has_one_axis = family == Family::Convolution || family == Family::Frame;
    const std::size_t rank = has_one_axis ? 1
                             : family == Family::Complex && dice_.one_in(12)
                                 ? 0
                                 : dice_.one_of({1, 1, 1, 2, 2, 2, 3, 3, 4});
    std::vector<std::size_t> lengths(rank + dice_.one_of({0, 0, 0, 1, 1, 2, 3}));
    is_long_ = dice_.one_in(25);
    std::size_t room =
        std::min(most_points_, is_long_ ? kShortestLong << dice_.below(4) : dice_.one_of({300, 1500, 9000}));
    // Often a single length is above 1, since such shapes take the ways that are meant for one line.
    const bool is_one_line = dice_.one_in(is_long_ ? 2 : 6);
    for (std::size_t at = 0; at < lengths.size(); ++at) {
      const bool is_last = at + 1 == lengths.size();
      lengths[at] = is_one_line && !is_last ? 1
                    : is_long_ && is_last   ? long_length(dice_, room)
                                            : awkward_length(dice_, room);
      room /= lengths[at];
    }
    dice_.shuffle(lengths);
    if (is_one_line && rank > 0)
      std::swap(*std::max_element(lengths.begin(), lengths.end()), lengths[dice_.below(rank)]);
    for (std::size_t at = 0; at < lengths.size(); ++at)
      (at < rank ? shape().axes : shape().batch).push_back({lengths[at], 0, 0});
  }

  void draw_task(Family family) {
    if (family == Family::Convolution) {
      shape().job = dice_.one_of({SPFFT_CONVOLVE, SPFFT_CORRELATE});
      shape().flags = dice_.one_of({0U, SPFFT_REAL, SPFFT_SPLIT});
      return;
    }
    shape().flags = dice_.one_of({0U, 0U, SPFFT_NORMALIZE, SPFFT_ORTHO});
    if (family == Family::RealToReal) {
      for (const spfft_dimension& axis : shape().axes)
        shape().kinds.push_back(
            static_cast<spfft_kind>(dice_.between(axis.n == 1 ? SPFFT_DCT2 : SPFFT_DCT1, SPFFT_HARTLEY)));
      return;
    }
    shape().flags |= dice_.flag_one_in(2, SPFFT_BACKWARD);
    shape().flags |= dice_.flag_one_in(4, SPFFT_SPLIT);
    if (family == Family::Real || (family == Family::Frame && dice_.one_in(2))) shape().flags |= SPFFT_REAL;
    if (family == Family::Frame) draw_frame();
    if (family != Family::Frame && !shape().axes.empty()) shape().flags |= dice_.flag_one_in(4, SPFFT_UNORDERED);
  }

  std::size_t count_up_to(std::size_t most) {
    if (dice_.one_in(2)) return 0;
    return dice_.one_in(2) ? awkward_length(dice_, most) : most + 1 - awkward_length(dice_, most);
  }

  void draw_frame() {
    const std::size_t n = shape().axes[0].n;
    Framed& framed = drawn_.framed;
    framed.has_window = dice_.one_in(2);
    framed.signal_length = count_up_to(n);
    framed.bin_count = count_up_to(has(SPFFT_REAL) ? n / 2 + 1 : n);
    if (!has(SPFFT_BACKWARD)) framed.output = dice_.one_of({SPFFT_SPECTRUM, SPFFT_MAGNITUDE, SPFFT_POWER});
    if (framed.output != SPFFT_SPECTRUM && has(SPFFT_REAL)) shape().flags &= ~SPFFT_SPLIT;
  }

  void draw_ends(Family family) {
    Framed& framed = drawn_.framed;
    if (family != Family::RealToReal && !framed.has_window) shape().flags |= dice_.flag_one_in(4, SPFFT_CENTERED);
    if (family == Family::Frame || !dice_.one_in(3)) return;
    for (const bool input : {true, false}) {
      if (dice_.one_in(3)) continue;
      for (const spfft_dimension& axis : shape().axes) {
        const bool is_halved = has(SPFFT_REAL) && &axis == &shape().axes.back() && input == has(SPFFT_BACKWARD);
        (input ? framed.in_counts : framed.out_counts).push_back(count_up_to(is_halved ? axis.n / 2 + 1 : axis.n));
      }
    }
  }

  // The dimensions nest in any order, with gaps and either sign. The input's may overlap, or stand still.
  void draw_strides() {
    std::vector<spfft_dimension*> dimensions;
    for (auto* list : {&shape().batch, &shape().axes}) {
      for (spfft_dimension& dimension : *list) dimensions.push_back(&dimension);
    }
    std::reverse(dimensions.begin(), dimensions.end());
    for (const auto stride : {&spfft_dimension::out_stride, &spfft_dimension::in_stride}) {
      if (dice_.one_in(2)) dice_.shuffle(dimensions);
      const bool may_overlap = stride == &spfft_dimension::in_stride && dice_.one_in(4);
      std::int64_t step = dice_.one_of({1, 1, 1, 2, 3});
      for (spfft_dimension* dimension : dimensions) {
        dimension->*stride = dice_.one_in(6) ? -step : step;
        step *= static_cast<std::int64_t>(dimension->n);
        step += dice_.one_of({0, 0, 0, 1, 2, 5});
        if (may_overlap && dice_.one_in(2)) step = static_cast<std::int64_t>(dice_.below(step + 1));
      }
    }
    if (!dice_.one_in(3)) return;
    for (spfft_dimension* dimension : dimensions) dimension->in_stride = dimension->out_stride;
  }

  // Rows at one end and columns at the other, often in whole tiles.
  void draw_transposition() {
    spfft_dimension& axis = shape().axes[0];
    spfft_dimension& rows = shape().batch[0];
    if (rows.n > 4) rows.n -= rows.n % dice_.one_of({1, 4, 4});
    axis = {axis.n, 1, static_cast<std::int64_t>(rows.n)};
    rows = {rows.n, static_cast<std::int64_t>(axis.n), 1};
    if (dice_.one_in(2)) return;
    for (spfft_dimension* dimension : {&axis, &rows}) std::swap(dimension->in_stride, dimension->out_stride);
  }

  void draw_planning() {
    const std::vector<std::string> names = targets();
    // The portable engine is the last, and the slowest to test.
    shape().isa = dice_.one_in(5) ? names.back() : names[dice_.below(std::max<std::size_t>(names.size() - 1, 1))];
    if (dice_.one_in(16)) {
      shape().flags |= dice_.flag_one_in(4, SPFFT_PATIENT);
      shape().context = static_cast<spfft_context>(dice_.between(SPFFT_CONTEXT_DEFAULT, SPFFT_CONTEXT_2));
      shape().time_budget = kMeasuringSeconds;
      return;
    }
    shape().flags |= dice_.one_of({SPFFT_QUICK, SPFFT_ESTIMATE});
    drawn_.takes_random_path = dice_.one_in(3);
  }

  void draw_threads() {
    if (!is_long_ && !dice_.one_in(4)) return;
    shape().threads = dice_.one_of({1U, 2U, 2U, 3U, 4U, 7U});
    drawn_.hostility.tasks = dice_.one_of({Tasks::InTurn, Tasks::InTurn, Tasks::OnNewThreads, Tasks::OnThePool});
    drawn_.forces_threads = dice_.one_in(2);
  }

  Position position() {
    if (dice_.one_in(2)) return {.flush_with_end = dice_.one_in(2)};
    return {.offset = dice_.below(has(SPFFT_DOUBLE) ? 8 : 16) * (has(SPFFT_DOUBLE) ? 8 : 4)};
  }

  void draw_call() {
    Call& call = drawn_.call;
    call.where = dice_.one_in(3) || has(SPFFT_IN_PLACE) ? Where::InPlace : Where::OutOfPlace;
    call.input = position();
    call.output = position();
    if (dice_.one_in(2)) call.stimulus = kStimuli[dice_.below(kStimuli.size())];
    // The promised range shrinks with each cosine or sine axis beyond the third.
    if (shape().kinds.size() > 3) call.stimulus.level = Level::Usual;
    drawn_.hostility.poison = dice_.one_of({Poison::SignallingNan, Poison::Huge});
    drawn_.hostility.brings_workspace = dice_.one_in(2);
    drawn_.hostility.workspace_offset = dice_.below(8) * 8;
  }

  Dice dice_;
  std::size_t most_points_;
  bool is_long_ = false;
  Drawn drawn_;
};

}  // namespace

Drawn draw_from(std::uint64_t seed, std::size_t most_points) { return Draw(seed, most_points).all(); }

}  // namespace testing
