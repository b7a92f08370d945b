#include "src/jobs/filter/stream.hpp"

namespace spfft::filter {
namespace {

std::unique_ptr<Section> section_for(const Design& design, std::size_t rung) {
  switch (design.ladder()[rung].kind) {
    case Rung::Kind::Direct: return direct_section(design, design.ladder()[rung]);
    case Rung::Kind::Partitions: return level_section(*design.spectral(rung));
    default: return tiles_section(*design.spectral(rung));
  }
}

}  // namespace

Stream::Stream(std::unique_ptr<Voice> first)
    : design_(first->design),
      fader_(std::move(first)),
      history_(design_->task(), history_samples(design_->ladder(), design_->task().taps)),
      gearbox_(*design_),
      mixer_(*design_) {
  for (std::size_t rung = 0; rung < design_->ladder().size(); ++rung) sections_.push_back(section_for(*design_, rung));
  list_gear();
  description_ = described();
}

Stream::Stream(Stream& other)
    : design_(other.design_),
      fader_(other.fader_),
      history_(other.history_),
      gearbox_(other.gearbox_),
      mixer_(other.mixer_),
      head_(other.head_),
      description_(other.description_) {
  other.read_post();
  if (other.next_) next_ = std::make_unique<Voice>(*other.next_);
  for (const auto& section : other.sections_) sections_.push_back(section->copy());
  list_gear();
}

std::string Stream::described() const {
  const Task& task = design_->task();
  const Ladder& ladder = design_->ladder();
  Count bytes = history_.bytes();
  Count reserve = 0;
  for (const Response& response : fader_.newest().taps.responses()) bytes += std::ssize(response.taps);
  for (std::size_t rung = 0; rung < ladder.size(); ++rung) {
    const Spectral* const spectral = design_->spectral(rung);
    (ladder[rung].kind == Rung::Kind::Reserve ? reserve : bytes) +=
        sections_[rung]->bytes() + (spectral != nullptr ? fader_.newest().part(*spectral).bytes() : 0);
  }
  const bool is_single = task.inputs == 1 && task.outputs == 1;
  return fmt::format(
      "filter of {} {} {} taps{} isa={}: {} ({} bytes{}; a NaN leaves within {} samples; a fade starts after {})",
      task.taps, task.domain == Domain::Real ? "real" : "complex",
      task.precision == Precision::Single ? "float" : "double",
      is_single ? "" : fmt::format(", {} in and {} out,", task.inputs, task.outputs), jit::isa_name(design_->isa()),
      gear_text(ladder, 0), bytes,
      reserve == 0 ? ""
                   : fmt::format(", and {} more for {} in long calls", reserve, gear_text(ladder, ladder.size() - 1)),
      lingering_samples(ladder), fade_delay(ladder));
}

void Stream::list_gear() {
  gear_.clear();
  gear_.reserve(sections_.size());  // once, so that a shift allocates nothing
  for (std::optional<std::size_t> rung = head_; rung; rung = design_->ladder()[*rung].follower)
    gear_.push_back(sections_[*rung].get());
}

void Stream::shift(std::size_t head) {
  head_ = head;
  list_gear();
  const Scene scene{history_, fader_.voices()};
  for (const auto& section : sections_) {
    const auto place = std::find(gear_.begin(), gear_.end(), section.get());
    section->take_role(place == gear_.end() ? Role::Idle : place == gear_.begin() ? Role::Head : Role::Follower, scene);
  }
}

void Stream::read_post() {
  if (std::unique_ptr<Voice> posted = mailbox_.take()) mailbox_.retire(std::exchange(next_, std::move(posted)));
}

void Stream::prime(Voice& voice) {
  for (std::size_t place = 1; place < gear_.size(); ++place) gear_[place]->prime(voice);
}

void Stream::take_up_next(Count wait) {
  fader_.add(std::move(next_), wait, mailbox_);
  prime(fader_.newest());
}

void Stream::catch_up() {
  const jit::DenormalsFlushed flushed;
  if (fader_.newest().wait != 0) {
    fader_.end_wait(mailbox_);
    prime(fader_.newest());
  }
  read_post();
  if (!next_) return;
  if (!fader_.has_room()) {
    std::unique_ptr<Voice> blend = fader_.blend();
    fader_.end_fades(mailbox_);
    fader_.add(std::move(blend), 0, mailbox_);
    prime(fader_.newest());
  }
  take_up_next(0);
}

void Stream::reset() {
  read_post();
  fader_.end_fades(mailbox_);
  if (next_) fader_.add(std::move(next_), 0, mailbox_);
  fader_.end_fades(mailbox_);
  history_.reset();
  for (const auto& section : sections_) section->reset();
  head_.reset();
  list_gear();
}

Count Stream::run_piece(Input& in, Output& out, Count most) {
  if (next_ && fader_.has_room()) take_up_next(fade_delay(design_->ladder()));
  // The head must answer for a voice from the sample at which there is room for it.
  const Count piece = std::min({most, gear_[0]->room(), next_ ? fader_.until_room() : most});
  if (!gear_[0]->take_in(in, piece, {history_, fader_.voices()})) return 0;
  in.skip(piece);
  for (Count left = piece; left > 0;) {
    Count samples = std::min(left, mixer_.room(fader_, out));
    for (std::size_t place = 1; place < gear_.size(); ++place) samples = std::min(samples, gear_[place]->room());
    mixer_.mix(gear_, fader_, out, samples);
    out.skip(samples);
    left -= samples;
    if (!fader_.is_steady()) fader_.advance(samples, mailbox_);
    for (Section* const section : gear_) section->advance(samples, {history_, fader_.voices(), left});
  }
  return piece;
}

void Stream::run(Input in, Output out, Count samples) {
  if (samples == 0) return;
  const jit::DenormalsFlushed flushed;
  read_post();
  if (const auto head = head_ ? gearbox_.choose(*head_, gear_[0]->filled(), samples) : gearbox_.start(samples))
    shift(*head);
  while (samples > 0) {
    Count taken = run_piece(in, out, samples);
    if (taken == 0) {  // the reserve has met a NaN
      const Count piece = std::min(samples, gear_[0]->room());
      shift(gearbox_.stand_in(piece));
      while (taken < piece) taken += run_piece(in, out, piece - taken);
      shift(sections_.size() - 1);
    }
    samples -= taken;
  }
}

Count Stream::until_steady() {
  read_post();
  if (!next_) return fader_.until_steady();
  return fader_.until_room() + fade_delay(design_->ladder()) + next_->fade;
}

Response Stream::latest(Link link) {
  read_post();
  Response response{link};
  (next_ ? *next_ : fader_.newest()).taps.add_to(response, 1);
  return response;
}

void Stream::copy_history(Count samples, const Output& out) const {
  std::vector<std::byte> row(static_cast<std::size_t>(samples * out.sample_bytes));
  for (Count input = 0; input < design_->task().inputs && samples > 0; ++input) {
    history_.copy(input, {samples, samples}, row.data());
    move_samples(row.data(), out.sample_bytes, out.at(input), out.stride, samples, out.sample_bytes);
  }
}

}  // namespace spfft::filter
