#include "src/jobs/filter/level.hpp"

#include <cstring>

namespace spfft {
namespace {

constexpr Count kSummedBytes = 256;  // in one iteration

Request request_for(Request request, const Partitions& partitions, Direction direction) {
  request.problem.direction = direction;
  request.problem.axes = {{partitions.length}};
  request.options.is_sliced = partitions.is_sliced;
  fill_dense_strides(request.problem);
  return request;
}

template <class Scalar>
void scale_all(std::byte* bytes, Count count, double factor) {
  for (Scalar& scalar : std::span(reinterpret_cast<Scalar*>(bytes), static_cast<std::size_t>(count)))
    scalar = static_cast<Scalar>(scalar * factor);
}

void set_scalar(std::byte* to, const std::byte* from, Count bytes) {
  bytes == sizeof(float) ? std::memcpy(to, from, sizeof(float)) : std::memcpy(to, from, sizeof(double));
}

}  // namespace

Level::Level(const FilterTask& task, const Partitions& partitions, Request request, const jit::Kit& kit,
             const void* taps, const Log& log)
    : partitions_(partitions),
      kit_(kit.filter),
      scalar_(kit.scalar_bytes),
      sample_(task.sample_bytes()),
      chunk_bytes_(jit::kChunkVectors * kit.lanes * scalar_),
      chunks_(jit::ceil_div(partitions.length * sample_, chunk_bytes_)),
      cached_forward_(request_for(request, partitions, Direction::Forward), log),
      cached_backward_(request_for(std::move(request), partitions, Direction::Backward), log) {
  lay_out_memory();
  write_gains(task, static_cast<const std::byte*>(taps));
  list_chores();
  reset();
}

void Level::lay_out_memory() {
  const Count bins = chunks_ * chunk_bytes_ + jit::kMaxVectorBytes;  // with a real signal's last
  // Half a page apart, the two streams keep out of each other's cache sets.
  const Count spectra = chunks_ * chunk_bytes_ * partitions_.count;
  const Count gap = spectra % kPageBytes == 0 ? kPageBytes / 2 : 0;
  const Count workspace = std::max(forward_.workspace.bytes(1), backward_.workspace.bytes(1));
  memory_ = AlignedBuffer(jit::kMaxVectorBytes + bins + 2 * spectra + gap + workspace);
  memory_.touch();
  std::byte* next = memory_.data();
  const auto take = [&](Count bytes) { return std::exchange(next, next + bytes); };
  spectra_.first_parts = take(jit::kMaxVectorBytes);
  spectra_.bins = take(bins);
  spectra_.ring = take(spectra + gap);
  spectra_.gains = take(spectra);
  spectra_.partitions = partitions_.count;
  workspace_ = next;
}

void Level::write_gains(const FilterTask& task, const std::byte* taps) {
  auto* const gains = const_cast<std::byte*>(spectra_.gains);
  for (Count partition = 0; partition < partitions_.count; ++partition) {
    const Count first = partitions_.first_tap + partition * partitions_.size;
    const Count bytes = std::min(partitions_.size, task.taps - first) * sample_;
    std::memset(spectra_.bins, 0, static_cast<std::size_t>(chunks_ * chunk_bytes_));
    std::memcpy(spectra_.bins, taps + first * sample_, static_cast<std::size_t>(bytes));
    (task.precision == Precision::Single
         ? scale_all<float>
         : scale_all<double>)(spectra_.bins, bytes / scalar_, 1 / static_cast<double>(partitions_.length));
    transform(forward_, spectra_.bins);
    fold_last_bin();
    for (Count chunk = 0; chunk < chunks_; ++chunk) {
      std::memcpy(gains + (chunk * partitions_.count + partition) * chunk_bytes_, spectra_.bins + chunk * chunk_bytes_,
                  static_cast<std::size_t>(chunk_bytes_));
    }
  }
}

void Level::list_chores() {
  const auto add = [&](Chore::Kind kind, const SharedPhase* phase, Count iterations, double ns) {
    chores_.push_back({kind, phase, iterations, period_ns_, static_cast<double>(iterations) / ns});
    period_ns_ += ns;
  };
  const auto add_transform = [&](Chore::Kind kind, const Compiled& plan) {
    if (plan.phases.empty()) add(kind, nullptr, 1, partitions_.transform_ns);
    double points = 0;
    for (const SharedPhase& phase : plan.phases) points += static_cast<double>(phase.points_each * phase.iterations);
    for (const SharedPhase& phase : plan.phases)
      add(kind, &phase, phase.iterations,
          partitions_.transform_ns * static_cast<double>(phase.points_each * phase.iterations) / points);
  };
  add_transform(Chore::Kind::Forward, forward_);
  add(Chore::Kind::Products, nullptr, chunks_, partitions_.products_ns);
  add_transform(Chore::Kind::Backward, backward_);
  add(Chore::Kind::Sum, nullptr, jit::ceil_div(partitions_.size * sample_, kSummedBytes),
      partitions_.transform_ns / 10);
}

void Level::reset() {
  std::memset(spectra_.ring, 0, static_cast<std::size_t>(chunks_ * chunk_bytes_ * partitions_.count));
  spectra_.slot = 0;
  come_in_ = 0;
  chore_ = chores_.size();
  done_ = 0;
}

void Level::transform(const Compiled& plan, const std::byte* in, const SharedPhase* phase, Count first,
                      Count count) const {
  const Arrays arrays{in, spectra_.bins};
  jit::Scratch scratch = plan.workspace.scratch(arrays, workspace_);
  if (phase == nullptr) return plan.whole(arrays, scratch);
  scratch.first = first;
  scratch.count = count;
  phase->code(arrays, scratch);
}

// A real signal's first and last bins are real, so they share one place, and the bins fill whole chunks.
void Level::fold_last_bin() const {
  if (sample_ == scalar_) set_scalar(spectra_.bins + scalar_, spectra_.bins + partitions_.length * sample_, scalar_);
}

void Level::multiply(Count first_chunk, Count chunks) {
  if (first_chunk == 0) fold_last_bin();
  kit_.multiply(spectra_, first_chunk, chunks);
  if (sample_ != scalar_ || first_chunk + chunks < chunks_) return;
  set_scalar(spectra_.bins, spectra_.first_parts, scalar_);
  set_scalar(spectra_.bins + partitions_.length * sample_, spectra_.first_parts + scalar_, scalar_);
}

const std::byte* Level::answer(const std::byte* end) {
  transform(forward_, end - partitions_.length * sample_);
  multiply(0, chunks_);
  transform(backward_, spectra_.bins);
  return output();
}

void Level::sum(const Pending& pending, Count first, Count count) const {
  const Count end = std::min((first + count) * kSummedBytes, partitions_.size * sample_);
  for (Count at = first * kSummedBytes; at < end;) {
    const Count place = due_ + at - (due_ + at < pending.bytes ? 0 : pending.bytes);
    const Count bytes = std::min(end - at, pending.bytes - place);
    kit_.accumulate(output() + at, pending.ring + place, bytes);
    at += bytes;
  }
}

void Level::work(const std::byte* end, Count tick, const Pending& pending) {
  come_in_ += tick;
  if (come_in_ == partitions_.size) {
    come_in_ = 0;
    chore_ = 0;
    window_ = end - partitions_.length * sample_;
    due_ = (pending.now + (partitions_.first_tap - partitions_.size) * sample_) % pending.bytes;
    next_block();
  }
  const bool is_last_tick = come_in_ + tick == partitions_.size;
  const double reached_ns = period_ns_ * static_cast<double>(come_in_ + tick) / static_cast<double>(partitions_.size);
  for (; chore_ < chores_.size(); ++chore_, done_ = 0) {
    const auto& [kind, phase, iterations, start_ns, each_ns] = chores_[chore_];
    const Count wanted = is_last_tick
                             ? iterations
                             : std::min(static_cast<Count>(2 * (reached_ns - start_ns) * each_ns + 1) / 2, iterations);
    if (wanted <= done_) return;
    const Count first = std::exchange(done_, wanted);
    switch (kind) {
      case Chore::Kind::Forward: transform(forward_, window_, phase, first, wanted - first); break;
      case Chore::Kind::Products: multiply(first, wanted - first); break;
      case Chore::Kind::Backward: transform(backward_, spectra_.bins, phase, first, wanted - first); break;
      case Chore::Kind::Sum: sum(pending, first, wanted - first); break;
    }
    if (wanted < iterations) return;
  }
}

}  // namespace spfft
