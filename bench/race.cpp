#include "bench/race.hpp"

#include <spdlog/fmt/fmt.h>

#include <cmath>
#include <cstring>

#include "bench/peers.hpp"
#include "src/interfaces/tool/stopwatch.hpp"
#include "tests/support/reference.hpp"

namespace bench {
namespace {

using spfft::tool::median;
using spfft::tool::nanoseconds_of;
using testing::Signal;

constexpr int kRounds = 15;
constexpr double kTurnNs = 3e6;
constexpr std::size_t kColdBytes = 256 << 20;  // inputs and outputs together
constexpr std::size_t kLargestReferenced = 1 << 20;

struct Contestant {
  std::string name;
  Run run;
  decltype(Library::convert_bins) convert_bins{};
  long calls = 1;
  std::vector<double> times{};
};

bool counts(const std::string& peer, Rivals rivals) {
  switch (rivals) {
    case Rivals::TunedFftw: return peer == "fftw";
    case Rivals::DebianFftw: return peer == "debian-fftw";
    case Rivals::ScalarFftw: return peer.ends_with("fftw");
    case Rivals::FftwAndMkl: return peer != "ipp";
    case Rivals::TwoPlans: return peer == "two-plans";
    default: return true;
  }
}

template <class Real>
class Race {
 public:
  explicit Race(const Job& job) : job_(job), n_(job.points()), input_(testing::random_signal(n_, 1)) {
    const Setting& setting = job.setting;
    tour_.step = (job.array_scalars() * sizeof(Real) + 63) / 64 * 64;
    tour_.bytes = setting.temperature == Temperature::Cold ? kColdBytes / 2 : tour_.step;
    const std::size_t alignment = setting.spacing == Spacing::WholePages ? 4096 : 64;
    std::array<char*, 4> starts{};
    for (std::size_t at = 0; at < buffers_.size(); ++at) {
      const std::size_t bytes = (at < 2 ? tour_.bytes : tour_.step) / alignment * alignment + 2 * alignment;
      buffers_[at].reset(static_cast<char*>(std::aligned_alloc(alignment, bytes)));
      if (at < 2) std::memset(buffers_[at].get(), 0, bytes);
      starts[at] = buffers_[at].get() + setting.offset;
    }
    second_ = starts[1];
    arrays_ = {starts[0], starts[job.has(SPFFT_IN_PLACE) ? 0 : 1],
               starts[2], starts[3],
               starts[2], setting.temperature == Temperature::Cold ? &tour_ : nullptr};
    if (is_real()) std::for_each(input_.begin(), input_.end(), [](testing::Exact& value) { value.im = 0; });
    if (job.shape.job != SPFFT_TRANSFORM)
      std::copy(input_.rbegin(), input_.rend(), reinterpret_cast<std::complex<Real>*>(starts[2]));
  }

  Json run(const std::vector<Library>& peers, Rivals rivals, Entry entry) {
    Json result{{"name", job_.name}, {"points", n_}};
    result["planning_ms"] = nanoseconds_of([&] { result["plan"] = enter_ours("spfft", job_); }) / 1e6;
    result["workspace_arrays"] =
        static_cast<double>(workspace_bytes_) / static_cast<double>(n_ * sizeof(Real) * (is_real() ? 1 : 2));
    if (const auto ours = entry == Entry::DropIn && job_.shape.threads <= 1 ? drop_in() : std::nullopt)
      contestants_[0].run = ours->plan(job_, arrays_);
    for (const Library& peer : peers) {
      if (Run run = peer.plan(job_, arrays_)) contestants_.push_back({peer.name, std::move(run), peer.convert_bins});
    }
    check_outputs(result);
    refuse_slowed_peers();
    const std::size_t checked = contestants_.size();
    if (Job plain = job_;
        job_.shape.threads > 1 || (job_.has(SPFFT_IN_PLACE | SPFFT_BACKWARD | SPFFT_SPLIT) && !is_real())) {
      plain.shape.flags &= SPFFT_DOUBLE | SPFFT_ESTIMATE | SPFFT_QUICK;
      plain.shape.threads = 1;
      enter_ours("spfft-plain", plain);
    }
    time_all();
    for (const Contestant& other : contestants_) {
      std::vector<double> ratios(kRounds);
      std::transform(other.times.begin(), other.times.end(), contestants_[0].times.begin(), ratios.begin(),
                     std::divides<>());
      result["results"][other.name].update({{"ns", median(other.times)},
                                            {"gflops", job_.operations() / median(other.times)},
                                            {"ratio", median(ratios)}});
      if (counts(other.name, rivals) && &other > contestants_.data() && &other < contestants_.data() + checked)
        result["ratio"] = std::min(result.value("ratio", 1e9), median(ratios));
    }
    return result;
  }

 private:
  [[nodiscard]] bool is_real() const { return job_.has(SPFFT_REAL) || !job_.shape.kinds.empty(); }

  std::string enter_ours(const std::string& name, const Job& job) {
    const Build ours;
    const std::shared_ptr<spfft_plan> plan = ours.create(job.shape, arrays_.kernel);
    workspace_bytes_ = spfft_workspace_size(plan.get());
    Arrays arrays = arrays_;
    if (!job.has(SPFFT_IN_PLACE)) arrays.out = second_;
    contestants_.push_back({name, ours.running(plan, job, arrays)});
    return spfft_describe(plan.get());
  }

  // A backward real transform gets the spectrum of the signal, since libraries differ on any other input.
  void fill_input() {
    auto* const in = static_cast<Real*>(arrays_.in);
    const std::size_t step = is_real() || job_.has(SPFFT_SPLIT) ? 1 : 2;
    for (std::size_t at = 0; at < n_; ++at) {
      in[step * at] = static_cast<Real>(input_[at].real());
      if (!is_real())
        (step == 1 ? static_cast<Real*>(arrays_.in_imaginary)[at] : in[2 * at + 1]) =
            static_cast<Real>(input_[at].imag());
    }
    if (!job_.is_real_backward()) return;
    spfft::Descriptor forward = job_.shape;
    forward.flags = (forward.flags & (SPFFT_REAL | SPFFT_DOUBLE)) | SPFFT_ESTIMATE;
    for (auto* dimensions : {&forward.axes, &forward.batch}) {
      for (spfft_dimension& dimension : *dimensions) std::swap(dimension.in_stride, dimension.out_stride);
    }
    const std::vector<Real> signal(in, in + n_);
    spfft_execute(Build().create(forward, nullptr).get(), signal.data(), in);
  }

  Signal output_of(const Contestant& contestant) {
    std::memset(arrays_.out, 0, tour_.step);
    fill_input();
    tour_.at = tour_.bytes;  // the first arrays come next
    const bool converts = contestant.convert_bins && job_.has(SPFFT_REAL);
    if (converts && job_.has(SPFFT_BACKWARD)) contestant.convert_bins(job_, arrays_.in);
    contestant.run(1);
    if (converts && !job_.has(SPFFT_BACKWARD)) contestant.convert_bins(job_, arrays_.out);
    const auto* const out = static_cast<const Real*>(arrays_.out);
    const bool gives_reals = job_.is_real_backward() || !job_.shape.kinds.empty();
    Signal output(gives_reals ? n_ : job_.array_scalars() / 2);
    for (std::size_t at = 0; at < output.size(); ++at) {
      output[at] = gives_reals ? testing::Exact(out[at])
                   : job_.has(SPFFT_SPLIT)
                       ? testing::Exact(out[at], static_cast<const Real*>(arrays_.out_imaginary)[at])
                       : testing::Exact(out[2 * at], out[2 * at + 1]);
    }
    return output;
  }

  [[nodiscard]] Signal reference() const {
    Signal expected = job_.is_real_backward() ? input_ : testing::dft(input_, job_.has(SPFFT_BACKWARD) ? 1 : -1);
    for (testing::Exact& value : expected) value = value.times(job_.is_real_backward() ? static_cast<double>(n_) : 1);
    if (is_real() && !job_.is_real_backward()) expected.resize(n_ / 2 + 1);
    return expected;
  }

  void check_outputs(Json& result) {
    const spfft::Descriptor& shape = job_.shape;
    const bool referenced =
        shape.axes[0].n == n_ && n_ <= kLargestReferenced && shape.kinds.empty() && shape.job == SPFFT_TRANSFORM;
    const Signal expected = referenced ? reference() : output_of(contestants_[0]);
    for (const Contestant& contestant : contestants_) {
      const double error = testing::relative_error(output_of(contestant), expected);
      constexpr double kEpsilon = std::numeric_limits<Real>::epsilon();
      if (!(error <= 100 * kEpsilon)) {
        const std::string finding = fmt::format("{} has an error of {:.1e} on {}", contestant.name, error, job_.name);
        // A peer that is only less exact still races. Without a reference, the fault might be ours.
        const bool is_only_inexact = referenced && &contestant != contestants_.data() && error <= 1000 * kEpsilon;
        if (!is_only_inexact) throw std::runtime_error(finding);
        fmt::print("{}\n", finding);
      }
      result["results"][contestant.name] = referenced ? Json{{"error", error}} : Json::object();
    }
  }

  void time_all() {
    // Anything else would overflow, where a transform writes to its input.
    if (job_.has(SPFFT_IN_PLACE) || job_.is_real_backward()) std::memset(arrays_.in, 0, tour_.step);
    for (Contestant& contestant : contestants_) {
      while (nanoseconds_of([&] { contestant.run(contestant.calls); }) < kTurnNs / 2) contestant.calls *= 2;
    }
    for (int round = 0; round < kRounds; ++round) {
      for (Contestant& contestant : contestants_) {
        contestant.run(1 + contestant.calls / 8);
        contestant.times.push_back(nanoseconds_of([&] { contestant.run(contestant.calls); }) /
                                   static_cast<double>(contestant.calls));
      }
    }
  }

  struct Free {
    void operator()(char* memory) const { std::free(memory); }
  };

  const Job& job_;
  std::size_t n_;
  Signal input_;
  std::array<std::unique_ptr<char, Free>, 4> buffers_;
  char* second_ = nullptr;  // the output, unless the job is in place
  Tour tour_;
  Arrays arrays_{};
  std::size_t workspace_bytes_ = 0;
  std::vector<Contestant> contestants_;
};

}  // namespace

Json race(const Job& job, const std::vector<Library>& peers, Rivals rivals, Entry entry) {
  return job.has(SPFFT_DOUBLE) ? Race<double>(job).run(peers, rivals, entry)
                               : Race<float>(job).run(peers, rivals, entry);
}

void summarise(Json& result) {
  double logarithms = 0;
  double lowest = INFINITY;
  for (const Json& row : result["jobs"]) {
    logarithms += std::log(row.value("ratio", NAN));
    lowest = std::min<double>(lowest, row.value("ratio", NAN));
  }
  const double mean = std::exp(logarithms / static_cast<double>(result["jobs"].size()));
  result.update({{"geometric_mean", mean}, {"lowest", lowest}});
  if (!std::isnan(mean)) fmt::print("geometric mean {:.2f}x, lowest {:.2f}x\n", mean, lowest);
}

}  // namespace bench
