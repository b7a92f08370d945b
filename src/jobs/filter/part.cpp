#include "src/jobs/filter/part.hpp"

namespace spfft::filter {

void Part::Routes::add(Count output, const jit::FilterTerm& term, Count spectrum_bytes) {
  if (!reaches(output)) list.push_back({output * spectrum_bytes, std::ssize(terms), 0});
  is_reached[static_cast<std::size_t>(output)] = 1;
  terms.push_back(term);
  list.back().end_term = std::ssize(terms);
}

Part::Part(const Spectral& spectral, const Taps& taps)
    : spectral_(&spectral),
      sample_(spectral.task.sample_bytes()),
      first_result_((spectral.rung.length - spectral.rung.size) * sample_),
      scale_(1 / static_cast<double>(spectral.rung.length)),
      half_bytes_(spectral.task.outputs * spectral.spectrum_bytes) {
  const Rung& rung = spectral.rung;
  for (Routes* routes : {&as_head_, &as_follower_})
    routes->is_reached.resize(static_cast<std::size_t>(spectral.task.outputs));
  Count gains_bytes = 0;
  for (const auto& [link, count, numbers] : taps.responses()) {
    const Count partitions = std::min(jit::ceil_div(count, rung.size), spectral.partitions);
    const jit::FilterTerm term{link.input * spectral.ring_bytes, gains_bytes, partitions};
    as_head_.add(link.output, term, spectral.spectrum_bytes);
    if (partitions > rung.skipped()) as_follower_.add(link.output, term, spectral.spectrum_bytes);
    gains_bytes += with_spare_vector(partitions * spectral.chunks * spectral.chunk_bytes);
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
  auto term = as_head_.terms.begin();
  for (const Response& response : taps.responses()) {
    for (Count partition = 0; partition < term->partitions; ++partition) {
      const Count first = partition * rung.size;
      const Count bytes = std::min(most_taps, std::min(response.count, rung.end_tap) - first) * sample_;
      copy_bytes(bins, response.taps.data() + first * sample_, bytes);
      clear_bytes(bins + bytes, spectral.spectrum_bytes - bytes);
      spectral.forward(bins, bins, workspace);
      spectral.fold_last_bin(bins);
      spectral.kit.store(bins, {memory_.data() + gains_ + term->gains, term->partitions, partition}, 0,
                         spectral.chunks);
    }
    ++term;
  }
  memory_.claim();
}

jit::Products Part::products(Role role, const jit::Ring& ring, Half half) const {
  const Routes& routes = routes_of(role);
  return {ring,
          role == Role::Head ? 0 : spectral_->rung.skipped(),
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

void Part::work_ahead(const jit::Ring& ring, Half half, Stretch samples) {
  const Spectral& spectral = *spectral_;
  const Stretch share = spectral.schedule.products.share(samples, spectral.chunks * spectral.task.outputs);
  // Counted as if every output had a route, so that no chunk is taken before the level has stored it.
  const auto own = [&](Count iteration) {
    const Count routes = std::ssize(as_follower_.list);
    return routes == spectral.task.outputs ? iteration : iteration * routes / spectral.task.outputs;
  };
  if (const Count first = own(share.from); own(share.to) > first)
    spectral.kit.multiply(products(Role::Follower, ring, half), first, own(share.to) - first);
  std::byte* const workspace = memory_.data() + workspace_;
  Schedule::visit(spectral.schedule.backward, samples, [&](const Chore& chore, Stretch iterations) {
    std::byte* const bins = results(half, chore.channel);
    if (as_follower_.reaches(chore.channel)) spectral.backward(bins, bins, workspace, chore, iterations);
  });
}

}  // namespace spfft::filter
