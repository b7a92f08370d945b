#include "tests/support/filter_case.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "tests/support/demands.hpp"
#include "tests/support/guarded.hpp"

namespace testing {
namespace {

constexpr std::size_t kMostDenseTaps = 150;

// How numbers lie in memory under a filter's flags.
class Numbers {
 public:
  explicit Numbers(unsigned flags)
      : scalar_((flags & SPFFT_DOUBLE) != 0 ? sizeof(double) : sizeof(float)),
        parts_((flags & SPFFT_REAL) != 0 ? 1 : 2) {}

  [[nodiscard]] std::size_t bytes(std::size_t count) const { return count * parts_ * scalar_; }

  void put(void* array, std::size_t at, std::complex<double> value) const {
    for (std::size_t part = 0; part < parts_; ++part) {
      const double scalar = part == 0 ? value.real() : value.imag();
      if (scalar_ == sizeof(double)) static_cast<double*>(array)[at * parts_ + part] = scalar;
      if (scalar_ == sizeof(float)) static_cast<float*>(array)[at * parts_ + part] = static_cast<float>(scalar);
    }
  }

  [[nodiscard]] std::complex<double> get(const void* array, std::size_t at) const {
    const auto scalar = [&](std::size_t index) {
      return scalar_ == sizeof(double) ? static_cast<const double*>(array)[index]
                                       : static_cast<const float*>(array)[index];
    };
    return {scalar(at * parts_), parts_ == 2 ? scalar(at * 2 + 1) : 0};
  }

 private:
  std::size_t scalar_;
  std::size_t parts_;
};

// Each response ends at a guard page, and has NaNs between its taps.
class DenseMatrix {
 public:
  DenseMatrix(const SparseMatrix& matrix, unsigned flags) {
    for (const auto& [input, output, taps, stride, is_real] : matrix) {
      const Numbers numbers(flags | (is_real ? SPFFT_REAL : 0));
      const std::size_t count = taps.rbegin()->first + 1;
      unsigned char* const data =
          arrays_.emplace_back(std::make_unique<GuardedArray>(numbers.bytes((count - 1) * stride + 1), Position{true}))
              ->data();
      for (std::size_t tap = 0; tap < count; ++tap) numbers.put(data, tap * stride, 0);
      for (const auto& [tap, value] : taps) numbers.put(data, tap * stride, value);
      responses.push_back({data, count, input, output, stride, is_real ? SPFFT_REAL : 0});
    }
  }

  std::vector<spfft_response> responses;

 private:
  std::vector<std::unique_ptr<GuardedArray>> arrays_;
};

}  // namespace

CheckedFilter::CheckedFilter(FilterShape shape, std::size_t first_taps, std::uint64_t seed)
    : shape_(std::move(shape)), random_(seed), past_(shape_.inputs) {
  const DenseMatrix dense(matrices_.emplace_back(draw_matrix(first_taps)), shape_.flags);
  const spfft_filter_descriptor descriptor{sizeof descriptor, shape_.flags,           shape_.inputs,
                                           shape_.outputs,    dense.responses.data(), dense.responses.size(),
                                           shape_.max_taps,   shape_.block,           shape_.isa.c_str()};
  filter_.reset(spfft_filter_create_from(&descriptor));
  demand(filter_ != nullptr, spfft_last_error());
  spfft_filter_facts facts{sizeof facts};
  demand_ok(spfft_filter_read_facts(get(), &facts));
  fade_delay_ = facts.fade_delay;
}

// From -1 to 1, and exact in float.
double CheckedFilter::draw_number() { return static_cast<double>(random_() % 65535) / 32768 - 1 + 0x1p-16; }

SparseMatrix CheckedFilter::draw_matrix(std::size_t most_taps) {
  SparseMatrix matrix;
  const std::size_t links = shape_.inputs * shape_.outputs;
  for (std::size_t link = links; link-- > 0;) {
    if (random_() % (links == 1 ? 20 : 3) == 0) continue;
    SparseResponse& response = matrix.emplace_back(SparseResponse{link % shape_.inputs, link / shape_.inputs});
    response.stride = random_() % 3 == 0 ? 3 : 1;
    response.is_real = (shape_.flags & SPFFT_REAL) != 0 || random_() % 3 == 0;
    const std::size_t count = random_() % 3 != 0 ? most_taps : 1 + random_() % most_taps;
    const auto set = [&](std::size_t tap) {
      response.taps[std::min(tap, count - 1)] = {draw_number(), response.is_real ? 0 : draw_number()};
    };
    for (std::size_t tap = 0; tap < (count <= kMostDenseTaps ? count : 1); ++tap) set(tap);
    // At and beside the edges of partitions, anywhere, and at the end.
    for (std::size_t edge = 16; edge < count; edge *= 2) set(edge - random_() % 2), set(edge + random_() % edge);
    for (int more = 0; more < 6; ++more) set(random_() % count);
    set(count - 1);
  }
  return matrix;
}

std::map<std::size_t, double> CheckedFilter::weights() const {
  if (faded_ >= fading_.fade) return {{fading_.matrix, 1}};
  const double share = static_cast<double>(faded_) / static_cast<double>(fading_.fade);
  std::map<std::size_t, double> weights{{fading_.matrix, share}};
  for (const auto& [matrix, weight] : from_) weights[matrix] = weight * (1 - share);
  return weights;
}

void CheckedFilter::start_fade(const Change& change) {
  from_ = weights();
  std::erase_if(from_, [](const auto& entry) { return entry.second == 0; });
  fading_ = change;
  faded_ = 0;
}

// Before each sample.
void CheckedFilter::step() {
  if (posted_ && !waiting_ && weights().size() < 3) {
    waiting_ = Change{posted_->matrix, posted_->fade, fade_delay_};
    posted_.reset();
  }
  if (waiting_ && waiting_->wait == 0) start_fade(*std::exchange(waiting_, std::nullopt));
}

std::complex<double> CheckedFilter::direct_sum(std::size_t output) const {
  std::complex<double> sum;
  for (const auto& [matrix, weight] : weights()) {
    for (const SparseResponse& response : matrices_[matrix]) {
      if (response.output != output) continue;
      const auto& past = past_[response.input];
      for (const auto& [tap, value] : response.taps) {
        if (tap < past.size()) sum += weight * value * past[past.size() - 1 - tap];
      }
    }
  }
  return sum;
}

// For any one sample: the promised relative error, of the loudest output that there has been.
double CheckedFilter::tolerance() const {
  double loudest = 0;
  for (const SparseMatrix& matrix : matrices_) {
    std::vector<double> powers(shape_.outputs);
    for (const SparseResponse& response : matrix) {
      for (const auto& [tap, value] : response.taps)
        loudest = std::max(loudest, powers[response.output] += std::norm(value));
    }
  }
  return ((shape_.flags & SPFFT_DOUBLE) != 0 ? 1e-14 : 3e-6) * std::sqrt(loudest / 3);
}

void CheckedFilter::run(std::size_t count, Arrangement arrangement) {
  if (count == 0) return demand_ok(spfft_filter_run(get(), nullptr, nullptr, 0));
  const Numbers numbers(shape_.flags);
  const auto [flags, inputs, outputs, max_taps, block, isa] = shape_;
  const bool is_planar = arrangement == Arrangement::Planar || arrangement == Arrangement::PlanarInPlace;
  const bool in_place = arrangement == Arrangement::PlanarInPlace ||
                        (arrangement == Arrangement::InterleavedInPlace && outputs <= inputs);
  const GuardedArray in(numbers.bytes(count * (in_place ? std::max(inputs, outputs) : inputs)), {true});
  const GuardedArray apart(numbers.bytes(count * outputs), {true});
  unsigned char* const out = in_place ? in.data() : apart.data();
  const auto place = [&](std::size_t channel, std::size_t channels, std::size_t sample) {
    return is_planar ? channel * count + sample : sample * channels + channel;
  };
  std::vector<std::complex<double>> expected;
  for (std::size_t sample = 0; sample < count; ++sample) {
    for (std::size_t input = 0; input < inputs; ++input) {
      past_[input].emplace_back(draw_number(), (flags & SPFFT_REAL) != 0 ? 0 : draw_number());
      numbers.put(in.data(), place(input, inputs, sample), past_[input].back());
    }
    step();
    for (std::size_t output = 0; output < outputs; ++output) expected.push_back(direct_sum(output));
    ++faded_;
    if (waiting_ && --waiting_->wait == 0) start_fade(*std::exchange(waiting_, std::nullopt));
  }
  if (!in_place) in.protect(Access::Read);
  std::vector<const void*> in_planes;
  std::vector<void*> out_planes;
  for (std::size_t input = 0; input < inputs; ++input) in_planes.push_back(in.data() + numbers.bytes(input * count));
  for (std::size_t output = 0; output < outputs; ++output) out_planes.push_back(out + numbers.bytes(output * count));
  demand_ok(is_planar ? spfft_filter_run_planar(get(), in_planes.data(), out_planes.data(), count)
                      : spfft_filter_run(get(), in.data(), out, count));
  const double most = tolerance();
  for (std::size_t at = 0; at < expected.size(); ++at) {
    const double error = std::abs(numbers.get(out, place(at % outputs, outputs, at / outputs)) - expected[at]);
    if (error <= most) continue;
    throw std::runtime_error("output " + std::to_string(at % outputs) + " is off by " + std::to_string(error / most) +
                             " times the limit, at sample " + std::to_string(at / outputs) + " of a call of " +
                             std::to_string(count) + " that ends at " + std::to_string(past_[0].size()));
  }
}

void CheckedFilter::hand_over(std::size_t most_taps, std::size_t fade) {
  const DenseMatrix dense(matrices_.emplace_back(draw_matrix(most_taps)), shape_.flags);
  demand_ok(
      spfft_filter_hand_over(get(), spfft_filter_prepare(get(), dense.responses.data(), dense.responses.size()), fade));
  posted_ = Change{matrices_.size() - 1, fade};
}

void CheckedFilter::catch_up() {
  demand_ok(spfft_filter_catch_up(get()));
  if (waiting_) start_fade(*std::exchange(waiting_, std::nullopt));
  if (!posted_) return;
  // Three that play are blended into one, which leaves room for two more.
  if (const std::map<std::size_t, double> heard = weights(); heard.size() == 3) {
    SparseMatrix blend;
    for (const auto& [matrix, weight] : heard) {
      for (SparseResponse response : matrices_[matrix]) {
        for (auto& [tap, value] : response.taps) value *= weight;
        blend.push_back(std::move(response));
      }
    }
    matrices_.push_back(std::move(blend));
    start_fade({matrices_.size() - 1, 0});
  }
  start_fade(*std::exchange(posted_, std::nullopt));
}

void CheckedFilter::reset() {
  demand_ok(spfft_filter_reset(get()));
  start_fade({posted_.value_or(waiting_.value_or(fading_)).matrix, 0});
  posted_ = waiting_ = std::nullopt;
  for (auto& past : past_) past.clear();
}

void CheckedFilter::go_on_with_copy() {
  spfft_filter* const copy = spfft_filter_copy(get());
  demand(copy != nullptr, spfft_last_error());
  constexpr std::size_t kSamples = 300;
  const std::vector<std::complex<double>> other(kSamples * shape_.inputs, 1);
  std::vector<std::complex<double>> ignored(kSamples * shape_.outputs);
  demand_ok(spfft_filter_run(get(), other.data(), ignored.data(), kSamples));
  filter_.reset(copy);
}

void CheckedFilter::check_state() {
  const Numbers numbers(shape_.flags);
  const std::size_t kept = shape_.max_taps - 1;
  std::vector<std::complex<double>> room(shape_.max_taps * shape_.inputs);
  demand_ok(spfft_filter_read_history(get(), room.data()));
  for (std::size_t at = 0; at < kept * shape_.inputs; ++at) {
    const auto& past = past_[at % shape_.inputs];
    const std::size_t age = kept - at / shape_.inputs;
    demand(numbers.get(room.data(), at) == (age <= past.size() ? past[past.size() - age] : 0), "the history is wrong");
  }
  const std::size_t input = random_() % shape_.inputs;
  const std::size_t output = random_() % shape_.outputs;
  const std::map<std::size_t, double> latest{{posted_.value_or(waiting_.value_or(fading_)).matrix, 1}};
  for (const spfft_moment moment : {SPFFT_HEARD_NOW, SPFFT_AFTER_FADE}) {
    std::size_t count = 0;
    demand_ok(spfft_filter_read_taps(get(), moment, input, output, room.data(), &count));
    std::vector<std::complex<double>> errors(shape_.max_taps);
    for (std::size_t tap = 0; tap < count; ++tap) errors[tap] = numbers.get(room.data(), tap);
    for (const auto& [matrix, weight] : moment == SPFFT_HEARD_NOW ? weights() : latest) {
      for (const SparseResponse& response : matrices_[matrix]) {
        for (const auto& [tap, value] : response.taps)
          errors[tap] -= response.input == input && response.output == output ? weight * value : 0;
      }
    }
    const double most = tolerance();
    for (const std::complex<double> error : errors)
      demand(std::abs(error) <= most, "the taps that it reports are wrong");
  }
  const std::size_t left = spfft_filter_fade_left(get());
  if (posted_) return;
  demand(left == (waiting_ ? waiting_->wait + waiting_->fade : fading_.fade - std::min(faded_, fading_.fade)),
         "the samples that are left of the fade are wrong");
}

}  // namespace testing
