#include "src/jobs/filter/part.hpp"

namespace spfft::filter {

void Part::Routes::add(Count output, const jit::FilterTerm& term, Count spectrum_bytes) {
  if (!reaches(output)) list.push_back({output * spectrum_bytes, std::ssize(terms), 0});
  is_reached[static_cast<std::size_t>(output)] = true;
  terms.push_back(term);
  list.back().end_term = std::ssize(terms);
}

Part::Part(const Spectral& spectral, const Taps& taps)
    : spectral_(&spectral),
      sample_(spectral.task.sample_bytes()),
      first_result_((spectral.rung.length - spectral.rung.size) * sample_),
      scale_(1 / static_cast<double>(spectral.rung.length)),
      spectrum_bytes_(spectral.spectrum_bytes),
      half_bytes_(spectral.task.outputs * spectral.spectrum_bytes) {
  const Rung& rung = spectral.rung;
  Count gains_bytes = 0;
  const auto add_rows = [&](Link link, Count first, Count end) {
    const Offset row = (end - first) * spectral.chunk_bytes;
    const jit::FilterTerm term{link.input * spectral.ring_bytes, gains_bytes, row, first, end - first};
    as_head_.add(link.output, term, spectrum_bytes_);
    if (const Count skipped = rung.skipped() - first; end > rung.skipped()) {
      as_follower_.add(link.output,
                       {term.ring, term.gains + skipped * spectral.chunk_bytes, row, 0, term.partitions - skipped},
                       spectrum_bytes_);
    }
    gains_bytes += with_spare_vector(spectral.chunks * row);
  };
  for (const Response& response : taps.responses()) {
    const Count partitions = std::min(jit::ceil_div(response.count, rung.size), spectral.partitions);
    // A rung that mostly follows keeps the partitions that it then skips apart, and so out of the cache.
    const Count apart = spectral.mostly_follows ? std::min(rung.skipped(), partitions) : 0;
    if (apart > 0) add_rows(response.link, 0, apart);
    if (apart < partitions) add_rows(response.link, apart, partitions);
  }
  workspace_ = (rung.lead == Rung::Lead::Two ? 2 : 1) * half_bytes_;
  gains_ = workspace_ + (rung.lead == Rung::Lead::Two ? spectral.workspace_bytes : 0);
  memory_ = Memory(gains_ + gains_bytes);
  if (rung.kind == Rung::Kind::Reserve) return;
  memory_.touch();
  write_gains(taps, AlignedBuffer(spectral.workspace_bytes, Pages::Recycled).data());
}

void Part::write_gains(const Taps& taps, std::byte* workspace) {
  const Spectral& spectral = *spectral_;
  const Rung& rung = spectral.rung;
  const Count most_taps = rung.kind == Rung::Kind::Partitions ? rung.size : rung.end_tap;
  std::byte* const bins = results(Half::First, 0);
  auto response = taps.responses().begin();
  for (const jit::FilterTerm& term : as_head_.terms) {
    if (term.age == 0 && &term != as_head_.terms.data()) ++response;
    for (Count partition = 0; partition < term.partitions; ++partition) {
      const Count first = (term.age + partition) * rung.size;
      const Count bytes = std::min(most_taps, std::min(response->count, rung.end_tap) - first) * sample_;
      copy_bytes(bins, response->taps.data() + first * sample_, bytes);
      clear_bytes(bins + bytes, spectrum_bytes_ - bytes);
      spectral.forward(bins, bins, workspace);
      spectral.fold_last_bin(bins);
      spectral.kit.store(bins, {memory_.data() + gains_ + term.gains, term.partitions, partition}, 0, spectral.chunks);
    }
  }
  memory_.claim();
}

jit::Products Part::products(Role role, const jit::Ring& ring, Half half) const {
  const Routes& routes = routes_of(role);
  return {{ring.data, ring.slots, ring.slot},
          memory_.data() + gains_,
          routes.terms.data(),
          routes.list.data(),
          std::ssize(routes.list),
          results(half, 0),
          spectral_->last_bin};
}

void Part::answer(Role role, const jit::Ring& ring, std::byte* workspace) {
  const jit::Products all = products(role, ring, Half::First);
  if (all.route_count == 0) return;
  spectral_->kit.multiply(all, 0, spectral_->chunks * all.route_count);
  for (const jit::FilterRoute& route : routes_of(role).list)
    spectral_->backward(all.sums + route.sums, all.sums + route.sums, workspace);
}

void Part::fall_silent() {
  clear_bytes(memory_.data(), workspace_);
  lag = 0;
  lag_per_wait = 0;
}

void Part::multiply_ahead(const jit::Ring& ring, Half half, Range samples) {
  const Count outputs = spectral_->task.outputs;
  const Count routes = std::ssize(as_follower_.list);
  // Counted as if every output had a route, so that no chunk is taken before the level has stored it.
  Range share = spectral_->schedule.products.share(samples, spectral_->chunks * outputs);
  if (routes != outputs) share = {share.first * routes / outputs, share.end * routes / outputs};
  if (share.count() > 0) spectral_->kit.multiply(products(Role::Follower, ring, half), share.first, share.count());
}

void Part::work_ahead(const jit::Ring& ring, Half half, Range samples) {
  const Spectral& spectral = *spectral_;
  if (spectral.schedule.products.meets(samples)) multiply_ahead(ring, half, samples);
  std::byte* const workspace = memory_.data() + workspace_;
  Schedule::visit(spectral.schedule.backward, samples, [&](const Chore& chore, Range iterations) {
    std::byte* const bins = results(half, chore.channel);
    if (as_follower_.reaches(chore.channel)) spectral.backward(bins, bins, workspace, chore, iterations);
  });
}

}  // namespace spfft::filter
