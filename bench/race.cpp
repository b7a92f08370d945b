#include "bench/race.hpp"

#include <cstring>

#include "bench/peers.hpp"
#include "src/tool/stopwatch.hpp"
#include "tests/support/reference.hpp"

namespace bench {
namespace {

using spfft::tool::median;
using spfft::tool::nanoseconds_of;
using testing::Signal;

constexpr int kRounds = 15;
constexpr double kTurnNs = 3e6;
constexpr std::size_t kLargestReferenced = 1 << 20;

struct Contestant {
  std::string name;
  Run run;
  long calls = 1;
  std::vector<double> times{};
};

template <class Real>
class Race {
 public:
  explicit Race(const Job& job) : job_(job), n_(job.points()), input_(testing::random_signal(n_, 1)) {
    for (auto& buffer : buffers_)
      buffer.reset(static_cast<Real*>(std::aligned_alloc(64, (2 * n_ * sizeof(Real) / 64 + 2) * 64)));
    Real* const out = buffers_[job.has(SPFFT_IN_PLACE) ? 0 : 1].get();
    arrays_ = {buffers_[0].get(), out, buffers_[2].get(), buffers_[3].get(), buffers_[2].get()};
    if (is_real()) std::for_each(input_.begin(), input_.end(), [](testing::Exact& value) { value.imag(0); });
    if (job.shape.job != SPFFT_TRANSFORM)
      std::copy(input_.rbegin(), input_.rend(), reinterpret_cast<std::complex<Real>*>(buffers_[2].get()));
  }

  Json run(const std::vector<Library>& peers, Rivals rivals) {
    Json result{{"name", job_.name}, {"points", n_}};
    result["planning_ms"] = nanoseconds_of([&] { result["plan"] = enter_ours("spfft", job_); }) / 1e6;
    result["workspace_arrays"] =
        static_cast<double>(workspace_bytes_) / static_cast<double>(n_ * sizeof(Real) * (is_real() ? 1 : 2));
    for (const Library& peer : peers) {
      if (Run run = peer.plan(job_, arrays_)) contestants_.push_back({peer.name, std::move(run)});
    }
    check_outputs(result);
    const std::size_t checked = contestants_.size();
    if (Job plain = job_; job_.shape.threads > 1 || job_.has(SPFFT_IN_PLACE | SPFFT_BACKWARD | SPFFT_SPLIT)) {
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
      const bool counts =
          rivals == Rivals::Best || other.name == (rivals == Rivals::TunedFftw ? "fftw" : "debian-fftw");
      if (counts && &other > contestants_.data() && &other < contestants_.data() + checked)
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
    if (!job.has(SPFFT_IN_PLACE)) arrays.out = buffers_[1].get();
    contestants_.push_back({name, ours.running(plan, job, arrays)});
    return spfft_describe(plan.get());
  }

  Signal output_of(const Contestant& contestant) {
    std::memset(arrays_.out, 0, 2 * n_ * sizeof(Real));
    const std::size_t step = is_real() || job_.has(SPFFT_SPLIT) ? 1 : 2;
    for (std::size_t at = 0; at < n_; ++at) {
      buffers_[0].get()[step * at] = static_cast<Real>(input_[at].real());
      if (!is_real())
        (step == 1 ? buffers_[2].get()[at] : buffers_[0].get()[2 * at + 1]) = static_cast<Real>(input_[at].imag());
    }
    contestant.run(1);
    const auto* const out = static_cast<const Real*>(arrays_.out);
    Signal output(n_);
    for (std::size_t at = 0; at < n_; ++at) {
      output[at] = job_.has(SPFFT_SPLIT) ? testing::Exact(out[at], buffers_[3].get()[at])
                                         : testing::Exact(out[2 * at], out[2 * at + 1]);
    }
    return output;
  }

  void check_outputs(Json& result) {
    const spfft::Descriptor& shape = job_.shape;
    const bool referenced =
        shape.axes[0].n == n_ && n_ <= kLargestReferenced && shape.kinds.empty() && shape.job == SPFFT_TRANSFORM;
    Signal expected = referenced ? testing::dft(input_, job_.has(SPFFT_BACKWARD) ? 1 : -1) : output_of(contestants_[0]);
    if (referenced && is_real()) expected.resize(n_ / 2 + 1);
    for (const Contestant& contestant : contestants_) {
      const double error = testing::relative_error(output_of(contestant), expected);
      if (error > 100 * std::numeric_limits<Real>::epsilon())
        throw std::runtime_error(contestant.name + " disagrees on " + job_.name);
      result["results"][contestant.name] = referenced ? Json{{"error", error}} : Json::object();
    }
  }

  void time_all() {
    if (job_.has(SPFFT_IN_PLACE)) std::memset(arrays_.in, 0, 2 * n_ * sizeof(Real));  // anything else would overflow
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
    void operator()(Real* memory) const { std::free(memory); }
  };

  const Job& job_;
  std::size_t n_;
  Signal input_;
  std::array<std::unique_ptr<Real, Free>, 4> buffers_;
  Arrays arrays_{};
  std::size_t workspace_bytes_ = 0;
  std::vector<Contestant> contestants_;
};

}  // namespace

Json race(const Job& job, const std::vector<Library>& peers, Rivals rivals) {
  return job.has(SPFFT_DOUBLE) ? Race<double>(job).run(peers, rivals) : Race<float>(job).run(peers, rivals);
}

}  // namespace bench
