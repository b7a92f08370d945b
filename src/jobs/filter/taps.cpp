#include "src/jobs/filter/taps.hpp"

#include <cmath>
#include <numeric>

#include "src/jobs/filter/channels.hpp"
#include "src/problem/error.hpp"

namespace spfft::filter {
namespace {

// Calls `use` with the bytes as scalars of that precision.
template <class Bytes, class Use>
auto as_scalars(Bytes& bytes, Precision precision, Use use) {
  const auto as = [&]<class Real>(Real /*type*/) {
    using Scalar = std::conditional_t<std::is_const_v<Bytes>, const Real, Real>;
    return use(std::span(reinterpret_cast<Scalar*>(bytes.data()), bytes.size() / sizeof(Real)));
  };
  return precision == Precision::Single ? as(float{}) : as(double{});
}

Response read_response(const GivenResponse& given, const Task& task) {
  const Count sample = task.sample_bytes();
  Response response{given.link, 0, std::vector<std::byte>(static_cast<std::size_t>(given.count * sample))};
  move_samples(given.taps, given.stride, response.taps.data(), sample, given.count,
               given.domain == Domain::Real ? task.scalar_bytes() : sample);
  const Count scalars = as_scalars(response.taps, task.precision, [](auto all) -> Count {
    return all.rend() - std::find_if(all.rbegin(), all.rend(), [](auto scalar) { return scalar != 0; });
  });
  response.count = jit::ceil_div(scalars * task.scalar_bytes(), sample);
  response.taps.resize(static_cast<std::size_t>(response.count * sample));
  return response;
}

}  // namespace

Taps::Taps(const Task& task, std::span<const GivenResponse> given) : task_(task) {
  for (const GivenResponse& response : given) {
    if (response.count != 0) responses_.push_back(read_response(response, task));
  }
  std::sort(responses_.begin(), responses_.end(), [](const Response& a, const Response& b) { return a.link < b.link; });
  const auto twice = std::adjacent_find(responses_.begin(), responses_.end(),
                                        [](const Response& a, const Response& b) { return a.link == b.link; });
  if (twice != responses_.end())
    refuse("two responses lead from input {} to output {}", twice->link.input, twice->link.output);
  std::erase_if(responses_, [](const Response& response) { return response.count == 0; });
  starts_.resize(static_cast<std::size_t>(task.outputs) + 1);
  for (const Response& response : responses_) ++starts_[static_cast<std::size_t>(response.link.output) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

void Taps::check_finite() const {
  for (const Response& response : responses_) {
    as_scalars(response.taps, task_.precision, [&](auto all) {
      const auto bad = std::find_if(all.begin(), all.end(), [](auto scalar) { return !std::isfinite(scalar); });
      if (bad == all.end()) return;
      refuse("tap {} of the response from input {} to output {} is {}: taps must be finite",
             (bad - all.begin()) * task_.scalar_bytes() / task_.sample_bytes(), response.link.input,
             response.link.output, std::isnan(*bad) ? "NaN" : "infinite");
    });
  }
}

void Taps::add_to(Response& sum, double weight) const {
  const auto own = std::lower_bound(responses_.begin(), responses_.end(), sum.link,
                                    [](const Response& response, Link link) { return response.link < link; });
  if (own == responses_.end() || own->link != sum.link) return;
  sum.count = std::max(sum.count, own->count);
  sum.taps.resize(static_cast<std::size_t>(sum.count * task_.sample_bytes()));
  as_scalars(own->taps, task_.precision, [&]<class Real>(std::span<const Real> all) {
    auto* const sums = reinterpret_cast<Real*>(sum.taps.data());
    for (std::size_t at = 0; at < all.size(); ++at) sums[at] = static_cast<Real>(sums[at] + weight * all[at]);
  });
}

}  // namespace spfft::filter
