#include "src/jobs/filter/gearbox.hpp"

namespace spfft::filter {
namespace {

// Of the time of a call. The model is not exact, and a shift makes one call slow.
constexpr double kLeastSaving = 0.1;

// A head always starts afresh, and a follower if it was idle.
double one_way_ns(const Design& design, std::size_t from, std::size_t to) {
  const std::vector<std::size_t> running = gear_of(design.ladder(), from);
  double ns = 0;
  for (const std::size_t rung : gear_of(design.ladder(), to)) {
    const bool goes_on = rung != to && std::count(running.begin(), running.end(), rung) != 0;
    ns += goes_on ? 0 : design.model().start_ns(design.ladder(), rung);
  }
  return ns;
}

}  // namespace

Gearbox::Gearbox(const Design& design) {
  const std::size_t count = design.ladder().size();
  for (std::size_t from = 0; from < count; ++from) {
    Choice& gear = gears_.emplace_back(Choice{design.model().gear(design.ladder(), from), {}});
    for (std::size_t to = 0; to < count; ++to)
      gear.shift_ns.push_back(one_way_ns(design, from, to) + one_way_ns(design, to, from));
  }
}

std::size_t Gearbox::fastest(Count samples, std::size_t gears) const {
  const auto is_faster = [&](const Choice& a, const Choice& b) {
    return a.cost.call_ns(samples) < b.cost.call_ns(samples);
  };
  const auto among = std::span(gears_).first(gears);
  return static_cast<std::size_t>(std::min_element(among.begin(), among.end(), is_faster) - among.begin());
}

void Gearbox::forget() {
  for (Choice& gear : gears_) gear.saved_ns = 0;
  settled_samples_ = 0;
}

std::size_t Gearbox::start(Count samples) {
  forget();
  return fastest(samples, gears_.size());
}

std::optional<std::size_t> Gearbox::choose(std::size_t head, Count filled, Count samples) {
  const double own_ns = (1 - kLeastSaving) * gears_[head].cost.call_ns(samples, filled);
  std::optional<std::size_t> best;
  double most_ns = 0;
  settled_samples_ = samples;
  for (std::size_t other = 0; other < gears_.size(); ++other) {
    Choice& gear = gears_[other];
    const double saving_ns = own_ns - gear.cost.call_ns(samples);
    gear.saved_ns = std::max(gear.saved_ns + saving_ns, 0.0);
    if (gear.saved_ns > 0) settled_samples_ = 0;
    if (const double gain_ns = gear.saved_ns - gears_[head].shift_ns[other]; gain_ns > most_ns) {
      most_ns = gain_ns;
      best = other;
    }
  }
  if (best) forget();
  return best;
}

}  // namespace spfft::filter
