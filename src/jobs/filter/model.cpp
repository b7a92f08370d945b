#include "src/jobs/filter/model.hpp"

#include <cmath>

namespace spfft::filter {
namespace {

// Times on a core with vectors of 32 bytes.
constexpr double kCallNs = 15;
constexpr double kTransformNs = 0.0115;  // for each byte of a signal, and each halving of its length
constexpr double kDirectNs = 0.008;      // for each tap, and each byte of a real signal
constexpr double kMovingNs = 0.02;       // for each byte that a rung takes in or gives out
constexpr double kProductNs = 0.006;     // for each byte that is read from the first cache

}  // namespace

double GearCost::call_ns(Count samples, Count filled) const {
  const bool keeps_step = !has_blocks || (samples < piece ? piece % samples == 0 && filled % samples == 0
                                                          : filled == 0 && samples % piece == 0);
  const double pieces = keeps_step ? static_cast<double>(jit::ceil_div(samples, piece))
                                   : 1 + static_cast<double>(samples) / static_cast<double>(piece);
  return pieces * piece_ns + static_cast<double>(samples) * sample_ns;
}

Model::Model(const Task& task, Count vector_bytes, const jit::Caches& caches)
    : task_(task),
      caches_(caches),
      vector_bytes_(static_cast<double>(vector_bytes)),
      slowness_(std::max(32 / vector_bytes_, 0.6)),
      sample_(static_cast<double>(task.sample_bytes())),
      inputs_(static_cast<double>(task.inputs)),
      outputs_(static_cast<double>(task.outputs)),
      responses_(static_cast<double>(task.responses)) {}

double Model::transform_ns(Count length) const {
  const auto points = static_cast<double>(length);
  const auto beyond = [&](Count cache) { return points * sample_ > static_cast<double>(cache) ? 1.2 : 1; };
  const double awkwardness = (jit::is_power_of_two(length) ? 1 : 1.12) * beyond(caches_.level1) *
                             beyond(caches_.level2 / 4) * beyond(caches_.level3 / 4);
  return kCallNs + kTransformNs * slowness_ * awkwardness * points * sample_ * std::log2(points);
}

// Of the responses, and of the past input.
double Model::spectra_bytes(const Rung& rung, Count partitions) const {
  if (rung.kind == Rung::Kind::Direct) return 0;
  return (inputs_ + responses_) * static_cast<double>(partitions * rung.length) * sample_;
}

// For each byte of spectra, if so many bytes are read before the same one is read again.
double Model::reading_ns(double bytes) const {
  const auto [first, second, third] = std::array{
      static_cast<double>(caches_.level1), static_cast<double>(caches_.level2), static_cast<double>(caches_.level3)};
  // Each cache gives way to the next between half its size and twice that. Other cores have their share of the last.
  const auto missed = [&](double cache) { return std::clamp(std::log2(2 * bytes / cache) / 2, 0.0, 1.0); };
  return kProductNs + 0.006 * missed(first) + 0.007 * missed(second) + 0.03 * missed(std::max(third / 2, second));
}

BlockCost Model::block(const Ladder& ladder, std::size_t head, std::size_t rung) const {
  double period_bytes = 0;
  for (std::optional<std::size_t> at = head; at; at = ladder[*at].follower) {
    const double periods = static_cast<double>(ladder[rung].size) / static_cast<double>(ladder[*at].size);
    period_bytes += spectra_bytes(ladder[*at], ladder[*at].partitions() + 1) * std::min(periods, 1.0);
  }
  const Rung& own = ladder[rung];
  const Count partitions = own.partitions() - (rung == head ? 0 : own.skipped());
  const double multiplied_bytes = 2 * responses_ * static_cast<double>((partitions + 1) * own.length) * sample_;
  // The other rungs' work comes between its slices, and pushes its data and its tables out of the first cache.
  const double each_ns = transform_ns(own.length) * (rung != head && own.is_sliced() ? 1.4 : 1);
  return {inputs_ * each_ns,
          std::max(reading_ns(period_bytes) * spectra_bytes(own, partitions + 1),
                   kProductNs * slowness_ * multiplied_bytes),
          outputs_ * each_ns};
}

GearCost Model::gear(const Ladder& ladder, std::size_t head) const {
  const Rung& first = ladder[head];
  GearCost cost{first.size, first.kind == Rung::Kind::Partitions, kCallNs * (inputs_ + outputs_),
                kMovingNs * sample_ * (inputs_ + outputs_)};
  if (first.kind == Rung::Kind::Direct) {
    const double byte_ns = kDirectNs * slowness_ * responses_ * static_cast<double>(first.end_tap) *
                           (task_.domain == Domain::Real ? 1 : 2);
    cost.piece_ns += byte_ns * vector_bytes_ / 2;
    cost.sample_ns += byte_ns * sample_;
  } else {
    cost.piece_ns += block(ladder, head, head).total();
  }
  for (std::optional<std::size_t> at = first.follower; at; at = ladder[*at].follower) {
    cost.piece_ns += kCallNs * outputs_;
    cost.sample_ns +=
        block(ladder, head, *at).total() / static_cast<double>(ladder[*at].size) + kMovingNs * sample_ * outputs_;
  }
  return cost;
}

double Model::start_ns(const Ladder& ladder, std::size_t rung) const {
  if (ladder[rung].kind != Rung::Kind::Partitions) return 0;
  const BlockCost cost = block(ladder, rung, rung);
  return static_cast<double>(ladder[rung].partitions()) * cost.forward + cost.total();
}

double Model::bytes(const Rung& rung) const {
  constexpr double kSlackBytes = 3 << 10;  // of each workspace
  const double spectrum = static_cast<double>(rung.length) * sample_ + 5 * vector_bytes_;
  if (rung.kind == Rung::Kind::Direct) return (inputs_ + outputs_) * spectrum;
  const double rings = rung.kind == Rung::Kind::Partitions ? inputs_ : 0;
  const double results = (rung.lead == Rung::Lead::Two ? 2 : 1) * outputs_;
  const double workspaces = rung.lead == Rung::Lead::Two ? 2 : 1;
  return ((rings + responses_) * static_cast<double>(rung.partitions()) + inputs_ + results + workspaces) * spectrum +
         workspaces * kSlackBytes;
}

double Model::bytes(const Ladder& ladder) const {
  double total = (inputs_ * static_cast<double>(history_samples(ladder, task_.taps)) +
                  responses_ * static_cast<double>(task_.taps)) *
                 sample_;
  for (const Rung& rung : ladder) total += rung.kind == Rung::Kind::Reserve ? 0 : bytes(rung);
  return total;
}

}  // namespace spfft::filter
