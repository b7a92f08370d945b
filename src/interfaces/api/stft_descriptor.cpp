#include "src/interfaces/api/stft_descriptor.hpp"

#include <limits>
#include <numbers>

#include "src/jobs/stft/analysis.hpp"
#include "src/jobs/stft/lane_analysis.hpp"

namespace spfft {
namespace {

constexpr unsigned kStftFlags = SPFFT_REAL | SPFFT_DOUBLE | SPFFT_BACKWARD | SPFFT_ESTIMATE | SPFFT_QUICK |
                                SPFFT_PATIENT | SPFFT_WISDOM_ONLY | SPFFT_PREFER_WISDOM;
constexpr std::size_t kFirstStftBytes = offsetof(spfft_stft_descriptor, time_budget) + sizeof(double);

class StftReader {
 public:
  explicit StftReader(const spfft_stft_descriptor& given) : given_(given) {}

  [[nodiscard]] DescribedStft read() const {
    check_sizes();
    check_numbers();
    check_pairs();
    if (has(SPFFT_BACKWARD)) check_inverse();
    const stft::Settings settings{
        .grid = {static_cast<Count>(given_.length), static_cast<Count>(given_.hop != 0 ? given_.hop : given_.length),
                 stft::Centering(centering_)},
        .format = format(),
        .stride = given_.stride != 0 ? given_.stride : 1,
        .layout = stft::Layout(layout_),
        .gain = given_.gain != 0 ? given_.gain : 1,
        .detrend = stft::Detrend(detrend_),
        .window = {given_.window, precision_},
        .weights = {given_.weights, precision_},
        .bands = {given_.bands, precision_},
        .band_count = static_cast<Count>(given_.band_count),
        .logarithm = log_scale(),
        .usual_piece = static_cast<Count>(std::min<std::size_t>(given_.piece, kMaxSpanBytes))};
    Described frame = frame_of(settings);
    std::string steps = steps_of(settings);
    return {settings, std::move(frame), std::move(steps)};
  }

 private:
  [[nodiscard]] bool has(unsigned flag) const { return (given_.flags & flag) != 0; }

  void check_sizes() const {
    if ((given_.flags & ~kStftFlags) != 0) {
      refuse(
          "the flags {:#x} mean nothing to a short-time transform: it takes SPFFT_REAL, SPFFT_DOUBLE, SPFFT_BACKWARD "
          "and a way to plan. Scale with `gain`",
          given_.flags & ~kStftFlags);
    }
    if (given_.length == 0) refuse("`length` is 0: a frame needs at least 1 sample");
    if (given_.n != 0 && given_.n < given_.length)
      refuse("`n` is {} and `length` {}: the transform cannot be shorter than the frame", given_.n, given_.length);
    if (std::max(given_.n, given_.length) > SPFFT_MAX_LENGTH)
      refuse("`{}` is past the limit of 2^27 ({}) points", given_.n != 0 ? "n" : "length", SPFFT_MAX_LENGTH);
    if (given_.hop > SPFFT_MAX_HOP) refuse("`hop` is {}, which is past the limit of 2^40 samples", given_.hop);
    if (given_.band_count > SPFFT_MAX_BANDS)
      refuse("`band_count` is {}, which is past the limit of {}", given_.band_count, SPFFT_MAX_BANDS);
    if (given_.stride > kMaxSpanBytes || given_.stride < -kMaxSpanBytes) refuse("`stride` is past the limit of 2^46");
  }

  void check_numbers() const {
    const bool is_single = precision_ == Precision::Single;
    const double largest = is_single ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
    if (!(std::abs(given_.offset) <= largest))
      refuse("`offset` is {}, which is not finite in this precision", given_.offset);
    for (const auto& [name, value] :
         {std::pair{"gain", std::abs(given_.gain)}, {"floor", given_.floor}, {"log_gain", given_.log_gain}}) {
      if (value != 0 && !(value >= smallest() && value <= largest))
        refuse("`{}` is {}: give 0 for the default, or a number from {:g} to {:g}", name, value, smallest(), largest);
    }
  }

  void check_pairs() const {
    if ((given_.bands == nullptr) != (given_.band_count == 0))
      refuse("`bands` and `band_count` go together: set both or neither");
    if (logarithm_ == SPFFT_LINEAR && (given_.floor != 0 || given_.log_gain != 0))
      refuse("`{}` needs a `logarithm`", given_.floor != 0 ? "floor" : "log_gain");
    if (const char* const field = field_for_reals();
        field != nullptr && output_ == SPFFT_SPECTRUM && !has(SPFFT_BACKWARD))
      refuse("{} needs an `output` of SPFFT_MAGNITUDE or SPFFT_POWER, not the complex spectrum", field);
  }

  [[nodiscard]] const char* field_for_reals() const {
    if (given_.bands != nullptr) return "`bands`";
    if (logarithm_ != SPFFT_LINEAR) return "`logarithm`";
    return layout_ == SPFFT_MEAN_OF_FRAMES ? "a `layout` of SPFFT_MEAN_OF_FRAMES" : nullptr;
  }

  void check_inverse() const {
    const char* const field = output_ != SPFFT_SPECTRUM     ? "`output`"
                              : given_.weights != nullptr   ? "`weights`"
                              : detrend_ != SPFFT_KEEP_MEAN ? "`detrend`"
                                                            : field_for_reals();
    if (field != nullptr) refuse("{} cannot go with SPFFT_BACKWARD: only plain spectra can be inverted", field);
  }

  [[nodiscard]] double smallest() const {
    return precision_ == Precision::Single ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min();
  }

  [[nodiscard]] stft::SampleFormat format() const {
    stft::SampleFormat format = stft::SampleFormat{.parts = has(SPFFT_REAL) ? 1 : 2}.in(precision_);
    if (sample_ != SPFFT_SAMPLE_DEFAULT) format.type = stft::SampleType(sample_ - SPFFT_SAMPLE_INT8);
    format.offset = given_.offset;
    return format;
  }

  [[nodiscard]] std::optional<jit::LogScale> log_scale() const {
    if (logarithm_ == SPFFT_LINEAR) return std::nullopt;
    constexpr Wide kLog10OfE{0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57};
    const double floor = std::max(given_.floor, smallest());
    double gain = given_.log_gain != 0 ? given_.log_gain : 1;
    if (logarithm_ == SPFFT_LN) return jit::LogScale{gain, gain * std::log(floor)};
    if (logarithm_ == SPFFT_DECIBELS) gain *= output_ == SPFFT_POWER ? 10 : 20;
    return jit::LogScale{(kLog10OfE * gain).high, gain * std::log10(floor)};
  }

  [[nodiscard]] Described frame_of(const stft::Settings& settings) const {
    const spfft_dimension axis{std::max(given_.n, given_.length), 0, 0};
    spfft_descriptor frame = planning_fields(given_);
    frame.rank = 1;
    frame.axes = &axis;
    frame.signal_length = given_.length;
    frame.bin_count = given_.bin_count;
    frame.output = static_cast<spfft_output>(output_);
    Described described = read_descriptor(&frame);
    // Threads share the frames, not the work of one.
    described.request.options.threads = 1;
    described.request.options.uses_pool = true;
    Problem& problem = described.request.problem;
    const bool unpacks = !has(SPFFT_BACKWARD) && stft::suits_unpacking(settings, precision_);
    if (unpacks) {
      problem.framing.before.emplace_back(jit::Unpack{});
      problem.axes[0].in = 1;
    }
    if (settings.window || settings.gain != 1 || unpacks || has(SPFFT_BACKWARD)) add_window(problem);
    stft::put_frames_in_lanes(settings, described.request);
    return described;
  }

  [[nodiscard]] std::string steps_of(const stft::Settings& settings) const {
    constexpr std::array kTypes{"int8", "uint8", "int16", "int32", "float", "double"};
    constexpr std::array kCenterings{"", ", centred in zeros", ", centred in a reflection"};
    constexpr std::array kLogarithms{"", ", ln", ", log10", ", decibels"};
    constexpr std::array kLayouts{"frames by bins", "bins by frames", "mean of frames"};
    return fmt::format("{}stft of {} {} samples, length {}, hop {}{}{}{}{}{}, {}",
                       has(SPFFT_BACKWARD) ? "inverse " : "", has(SPFFT_REAL) ? "real" : "complex",
                       kTypes[static_cast<std::size_t>(settings.format.type)], settings.grid.length, settings.grid.hop,
                       kCenterings[centering_], detrend_ == SPFFT_REMOVE_MEAN ? ", mean removed" : "",
                       settings.weights ? ", weights" : "",
                       settings.bands ? fmt::format(", {} bands", settings.band_count) : "", kLogarithms[logarithm_],
                       kLayouts[layout_]);
  }

  const spfft_stft_descriptor& given_;
  Precision precision_ = has(SPFFT_DOUBLE) ? Precision::Double : Precision::Single;
  int sample_ =
      value_of(given_.sample, SPFFT_SAMPLE_DEFAULT, SPFFT_SAMPLE_DOUBLE, "spfft_sample, which `sample` must be");
  int centering_ =
      value_of(given_.centering, SPFFT_UNCENTERED, SPFFT_CENTER_REFLECT, "spfft_centering, which `centering` must be");
  int detrend_ = value_of(given_.detrend, SPFFT_KEEP_MEAN, SPFFT_REMOVE_MEAN, "spfft_detrend, which `detrend` must be");
  int output_ = value_of(given_.output, SPFFT_SPECTRUM, SPFFT_POWER, "spfft_output, which `output` must be");
  int logarithm_ =
      value_of(given_.logarithm, SPFFT_LINEAR, SPFFT_DECIBELS, "spfft_logarithm, which `logarithm` must be");
  int layout_ =
      value_of(given_.layout, SPFFT_FRAMES_BY_BINS, SPFFT_MEAN_OF_FRAMES, "spfft_layout, which `layout` must be");
};

}  // namespace

DescribedStft read_stft_descriptor(const spfft_stft_descriptor* given) {
  const auto descriptor = at_full_size(given, kFirstStftBytes, "spfft_stft_descriptor");
  return StftReader(descriptor).read();
}

}  // namespace spfft
