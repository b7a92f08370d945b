#include "src/jobs/filter/stream.hpp"

#include <cstring>

#include "src/process/lock.hpp"

namespace spfft {

Stream::Stream(const Request& request, const void* taps, Count count, Count block, const Log& log)
    : task_{count, block, request.problem.precision, request.problem.domain},
      kit_(*jit::kits_for(request.options.isa, task_.precision).front()),
      way_(choose_partitions(task_, {Count{kit_.lanes} * kit_.scalar_bytes, host_cpu().caches})) {
  // Direct filtering moves whole vectors.
  const auto spaced = [](Count bytes) { return jit::round_up(bytes, jit::kMaxVectorBytes) + jit::kMaxVectorBytes; };
  pending_.bytes = way_.pending_samples() * sample_;
  const std::array parts{spaced(lead_bytes_ + history_bytes_), spaced(pending_.bytes),
                         way_.direct_taps == 0 ? 0 : spaced(tick_bytes_), way_.direct_taps * sample_};
  memory_ = AlignedBuffer(parts[0] + parts[1] + parts[2] + parts[3]);
  memory_.touch();
  history_ = memory_.data() + lead_bytes_;
  pending_.ring = memory_.data() + parts[0];
  direct_output_ = pending_.ring + parts[1];
  direct_ = {static_cast<std::byte*>(std::memcpy(direct_output_ + parts[2], taps, static_cast<std::size_t>(parts[3]))),
             way_.direct_taps};
  for (const Partitions& partitions : way_.levels)
    levels_.push_back(std::make_unique<Level>(task_, partitions, request, kit_, taps, log));
  if (way_.direct_taps == 0) head_ = levels_.front().get();
  description_ = described(request.options.isa);
  log.write(SPFFT_LOG_INFO, "planned {}", description_);
}

std::string Stream::described(Isa isa) const {
  std::string parts = way_.direct_taps == 0 ? "" : fmt::format(" {} direct", way_.direct_taps);
  Count bytes = memory_.size();
  for (const auto& level : levels_) {
    parts += fmt::format("{} {}x{}", parts.empty() ? "" : ",", level->partitions().count, level->partitions().size);
    bytes += level->bytes();
  }
  return fmt::format("filter of {} {} {} taps isa={}:{} ({} bytes; a NaN leaves within {} samples)", task_.taps,
                     task_.domain == Domain::Real ? "real" : "complex",
                     task_.precision == Precision::Single ? "float" : "double", jit::isa_name(isa), parts, bytes,
                     way_.lingering_samples());
}

void Stream::reset() {
  std::memset(memory_.data(), 0, static_cast<std::size_t>(direct_output_ - memory_.data()));
  for (const auto& level : levels_) level->reset();
  tick_start_ = filled_ = pending_.now = 0;
}

void Stream::take_in(const std::byte* in, Count bytes) {
  const Count start = tick_start_ + filled_;
  std::memcpy(history_ + start, in, static_cast<std::size_t>(bytes));
  if (const Count repeated = std::min(start + bytes - (history_bytes_ - lead_bytes_), bytes); repeated > 0)
    std::memcpy(history_ + start + bytes - repeated - history_bytes_, in + bytes - repeated,
                static_cast<std::size_t>(repeated));
}

const std::byte* Stream::head_output(Count bytes) {
  std::byte* const tick = history_ + tick_start_;
  if (head_ == nullptr) {
    kit_.filter.direct[task_.domain == Domain::Real ? 0 : 1](direct_, tick + filled_, direct_output_, bytes);
    return direct_output_;
  }
  // Old samples in the place of those to come would change nothing but the rounding, or bring back a NaN.
  if (filled_ == 0 && bytes < tick_bytes_) std::memset(tick + bytes, 0, static_cast<std::size_t>(tick_bytes_ - bytes));
  return head_->answer(tick + tick_bytes_) + filled_;
}

void Stream::end_tick() {
  filled_ = 0;
  tick_start_ += tick_bytes_;
  if (pending_.now == pending_.bytes) pending_.now = 0;
  for (const auto& level : levels_)
    level.get() == head_ ? level->next_block() : level->work(history_ + tick_start_, way_.tick, pending_);
  if (tick_start_ == history_bytes_) tick_start_ = 0;
}

void Stream::run(const std::byte* in, std::byte* out, Count samples) {
  for (Count left = samples * sample_; left > 0;) {
    const Count bytes = std::min(left, tick_bytes_ - filled_);
    take_in(in, bytes);
    const std::byte* const head = head_output(bytes);
    if (pending_.bytes == 0) {
      std::memcpy(out, head, static_cast<std::size_t>(bytes));
    } else {
      kit_.filter.drain(head, pending_.ring + pending_.now, out, bytes);
      pending_.now += bytes;
    }
    in += bytes;
    out += bytes;
    left -= bytes;
    filled_ += bytes;
    if (filled_ == tick_bytes_) end_tick();
  }
}

}  // namespace spfft
