// Calls a short-time transform in each way, on guarded arrays.
#include <algorithm>
#include <random>
#include <stdexcept>

#include "tests/support/demands.hpp"
#include "tests/support/stft_reference.hpp"

namespace testing {
namespace {

void demand_no(const std::string& fault) { demand(fault.empty(), fault); }

// Rows of elements, with any strides. Samples are rows of one.
class StftArray {
 public:
  struct Shape {
    spfft_sample type;
    std::size_t parts;
    std::size_t rows;
    std::size_t width;
    std::int64_t row_stride;
    std::int64_t stride;
  };

  StftArray(const Shape& shape, Position position)
      : shape_(shape),
        memory_(span() * element_bytes(),
                {position.flush_with_end, position.offset / bytes_of(shape.type) * bytes_of(shape.type)}) {}

  [[nodiscard]] unsigned char* start() const {
    const auto below = [](std::size_t count, std::int64_t stride) { return stride < 0 ? reach(count, stride) : 0; };
    return span() == 0 ? nullptr
                       : memory_.data() + (below(shape_.rows, shape_.row_stride) + below(shape_.width, shape_.stride)) *
                                              element_bytes();
  }

  // It is then read-only.
  void fill(const std::complex<double>* values) const {
    for_each_part(shape_.rows, [&](std::size_t at, std::size_t part, unsigned char* place) {
      store_as(shape_.type, part == 0 ? values[at].real() : values[at].imag(), place);
    });
    memory_.protect(Access::Read);
  }

  // Nothing but those rows may have been written.
  [[nodiscard]] Values taken(std::size_t rows) const {
    Values values(rows * shape_.width);
    for_each_part(rows, [&](std::size_t at, std::size_t part, unsigned char* place) {
      part == 0 ? values[at].real(load_as(shape_.type, place)) : values[at].imag(load_as(shape_.type, place));
      std::memset(place, 0xFF, bytes_of(shape_.type));
    });
    demand(span() == 0 || memory_.is_all_poison(), "it wrote between or beyond its results");
    return values;
  }

 private:
  static std::size_t reach(std::size_t count, std::int64_t stride) {
    return (count - 1) * static_cast<std::size_t>(std::abs(stride));
  }
  [[nodiscard]] std::size_t element_bytes() const { return shape_.parts * bytes_of(shape_.type); }
  [[nodiscard]] std::size_t span() const {
    return shape_.rows == 0 ? 0 : 1 + reach(shape_.rows, shape_.row_stride) + reach(shape_.width, shape_.stride);
  }

  template <class Visit>
  void for_each_part(std::size_t rows, Visit visit) const {
    unsigned char* const first = start();
    const auto bytes = static_cast<std::int64_t>(element_bytes());
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t at = 0; at < shape_.width; ++at) {
        unsigned char* const place = first + (static_cast<std::int64_t>(row) * shape_.row_stride +
                                              static_cast<std::int64_t>(at) * shape_.stride) *
                                                 bytes;
        for (std::size_t part = 0; part < shape_.parts; ++part)
          visit(row * shape_.width + at, part, place + part * bytes_of(shape_.type));
      }
    }
  }

  Shape shape_;
  GuardedArray memory_;
};

class StftCaller {
 public:
  StftCaller(StftCase given, Surround surround)
      : given_(std::move(given)), surround_(std::move(surround)), random_(given_.seed) {
    demand(stft_ != nullptr, std::string("it was not made: ") + spfft_last_error());
    demand(spfft_stft_run_count(stft_.get(), given_.in_count) == count_by_definition(given_), "its count is wrong");
  }

  [[nodiscard]] Values whole(const Values& in) const {
    return run(in, usual_strides(is_forward() ? out_count() : given_.in_count), [&](const void* from, void* to) {
      return spfft_stft_run(stft_.get(), from, given_.in_count, to, out_count());
    });
  }

  Values with_other_strides(const Values& in) {
    const auto any_sign = [&](std::size_t size) {
      return static_cast<std::int64_t>(size) * (random_() % 3 == 0 ? -1 : 1);
    };
    const std::size_t inner = 1 + random_() % 3 / 2;
    const std::size_t frames = std::max<std::size_t>(is_forward() ? out_count() : given_.in_count, 1);
    spfft_stft_strides strides{any_sign(1 + random_() % 3), any_sign(inner * width() + random_() % 3), any_sign(inner)};
    if (random_() % 2 == 0) strides = {strides.sample, any_sign(inner), any_sign(inner * frames + random_() % 3)};
    return run(in, strides, [&](const void* from, void* to) {
      return spfft_stft_run_strided(stft_.get(), from, given_.in_count, to, out_count(), strides);
    });
  }

  // A signal that is dropped halfway comes first.
  Values in_pieces(const Values& in) {
    Values all;
    push(in.data(), given_.in_count / 2, all);
    demand_ok(spfft_stft_finish(stft_.get(), nullptr, 0));
    all.clear();
    const std::size_t usual = given_.in_count / (1 + random_() % 12) + 2;
    for (std::size_t done = 0; done < given_.in_count;) {
      const std::size_t count = std::min(random_() % (random_() % 3 == 0 ? 3 : usual), given_.in_count - done);
      push(&in[done * (is_forward() ? 1 : width())], count, all);
      done += count;
    }
    const std::size_t unit = is_forward() ? width() : 1;
    demand(all.size() / unit + spfft_stft_finish_count(stft_.get()) == count_by_definition(given_),
           "the counts of its pieces are wrong");
    const std::size_t rest = out_count() - std::min(all.size() / unit, out_count());
    const StftArray out = array_of(false, rest, usual_strides(rest));
    demand_ok(surround_([&] { return spfft_stft_finish(stft_.get(), out.start(), rest); }));
    const Values last = out.taken(rest);
    all.insert(all.end(), last.begin(), last.end());
    all.resize(out_count() * unit);
    return all;
  }

 private:
  [[nodiscard]] bool is_forward() const { return !given_.has(SPFFT_BACKWARD); }
  [[nodiscard]] std::size_t width() const { return spfft_stft_bins(stft_.get()); }
  [[nodiscard]] std::size_t out_count() const {
    return static_cast<std::size_t>(
        std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(usual_count_) + given_.more, 0));
  }

  [[nodiscard]] spfft_stft_strides usual_strides(std::size_t frames) const {
    const std::int64_t sample = given_.fields.stride != 0 ? given_.fields.stride : 1;
    if (given_.fields.layout == SPFFT_BINS_BY_FRAMES) return {sample, 1, static_cast<std::int64_t>(frames)};
    return {sample, static_cast<std::int64_t>(width()), 1};
  }

  [[nodiscard]] StftArray array_of(bool is_input, std::size_t count, const spfft_stft_strides& strides) const {
    if (is_input == is_forward())
      return {{given_.sample_type(), given_.has(SPFFT_REAL) ? 1U : 2U, count, 1, strides.sample, 1}, given_.position};
    return {{given_.own_type(), given_.fields.output == SPFFT_SPECTRUM ? 2U : 1U, count, width(), strides.frame,
             strides.bin},
            given_.position};
  }

  template <class Call>
  [[nodiscard]] Values run(const Values& values, const spfft_stft_strides& strides, Call call) const {
    const StftArray in = array_of(true, given_.in_count, strides);
    const StftArray out = array_of(false, out_count(), strides);
    in.fill(values.data());
    demand_ok(surround_([&] { return call(in.start(), out.start()); }));
    return out.taken(out_count());
  }

  void push(const std::complex<double>* values, std::size_t count, Values& all) {
    const std::size_t due = spfft_stft_push_count(stft_.get(), count);
    const std::size_t capacity = due + random_() % 2;
    const StftArray in = array_of(true, count, usual_strides(count));
    const StftArray out = array_of(false, capacity, usual_strides(capacity));
    in.fill(values);
    std::size_t written = 1;
    if (due > 0) {
      demand(spfft_stft_push(stft_.get(), in.start(), count, out.start(), due - 1, &written) == SPFFT_BAD_ARGUMENT &&
                 written == 0,
             "a push with too little room was not refused");
    }
    demand_ok(
        surround_([&] { return spfft_stft_push(stft_.get(), in.start(), count, out.start(), capacity, &written); }));
    demand(written == due, "a push wrote another count than it foretold");
    const Values results = out.taken(due);
    all.insert(all.end(), results.begin(), results.end());
  }

  StftCase given_;
  Surround surround_;
  std::mt19937 random_;
  StftPointer stft_ = given_.create();
  std::size_t usual_count_ = count_by_definition(given_);
};

// Integers reach both ends of their range.
Values input_of(const StftCase& given) {
  const bool is_forward = !given.has(SPFFT_BACKWARD);
  const spfft_sample type = is_forward ? given.sample_type() : given.own_type();
  const std::size_t count = given.in_count * (is_forward ? 1 : given.bins());
  if (count == 0) return {};
  const Signal signal = signal_of(given.input, {count}, 0, given.seed);
  double peak = 0;
  for (const Exact& value : signal) peak = std::max({peak, std::abs(value.real()), std::abs(value.imag())});
  const double scale =
      type < SPFFT_SAMPLE_FLOAT ? std::ldexp(1.05 / peak, 8 * static_cast<int>(bytes_of(type)) - 1) : 1;
  const auto stored = [&](double part) {
    return stored_as(type, part * scale + (type == SPFFT_SAMPLE_UINT8 ? 128 : 0));
  };
  Values values;
  values.reserve(count);
  for (const Exact& value : signal)
    values.emplace_back(stored(value.real()), is_forward && given.has(SPFFT_REAL) ? 0 : stored(value.imag()));
  return values;
}

// Each step is held to the same case without it, and the last of those to the reference.
Values checked_result(const StftCase& given, const Values& in, const Surround& surround) {
  Values result = StftCaller(given, surround).whole(in);
  StftCase simpler = given;
  if (given.has(SPFFT_BACKWARD)) {
    demand_no(fault_in_inverse(given, in, result));
  } else if (given.fields.logarithm != SPFFT_LINEAR) {
    simpler.fields.logarithm = SPFFT_LINEAR;
    simpler.fields.floor = simpler.fields.log_gain = 0;
    demand_no(fault_in_logarithms(given, checked_result(simpler, in, surround), result));
  } else if (given.fields.layout == SPFFT_MEAN_OF_FRAMES) {
    simpler.fields.layout = SPFFT_FRAMES_BY_BINS;
    simpler.fields.piece = 1;  // for the same plan, and so the same bits in each frame
    demand_no(fault_in_mean(given, checked_result(simpler, in, surround), result));
  } else {
    demand_no(fault_in_frames(given, in, result));
  }
  return result;
}

}  // namespace

std::string fault_in(const StftCase& given, const Surround& surround) try {
  const Values in = input_of(given);
  const Values result = checked_result(given, in, surround);
  StftCase alone = given;
  alone.fields.threads = 1;
  StftCaller caller(alone, surround);
  const Values on_one_thread = caller.whole(in);
  demand(on_one_thread == result || given.fields.layout == SPFFT_MEAN_OF_FRAMES, "threads give other bits");
  demand(caller.with_other_strides(in) == on_one_thread, "other strides give other bits");
  demand(caller.in_pieces(in) == on_one_thread, "pieces give other bits");
  return "";
} catch (const std::runtime_error& fault) {
  return fault.what();
}

}  // namespace testing
