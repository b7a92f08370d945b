#include "src/jobs/filter/stream.hpp"

namespace spfft::filter {
namespace {

bool shares_an_array(const Input& in, const Output& out, const Task& task) {
  const std::span ins(in.planes, static_cast<std::size_t>(in.is_dense() ? task.inputs : 1));
  const std::span outs(out.planes, static_cast<std::size_t>(out.is_dense() ? task.outputs : 1));
  return std::find_first_of(ins.begin(), ins.end(), outs.begin(), outs.end()) != ins.end();
}

}  // namespace

Stream::Stream(std::unique_ptr<Voice> first)
    : design_(first->design),
      fader_(std::move(first)),
      history_(design_->task(), history_samples(design_->ladder(), design_->task().taps)),
      gearbox_(*design_),
      mixer_(*design_) {
  const Ladder& ladder = design_->ladder();
  rungs_.reserve(ladder.size());
  for (std::size_t at = 0; at < ladder.size(); ++at) {
    jit::expect(gear_of(ladder, at).size() <= kLongestGear, "a gear has too many rungs");
    switch (ladder[at].kind) {
      case Rung::Kind::Direct: rungs_.emplace_back(Direct(*design_, ladder[at])); break;
      case Rung::Kind::Partitions: rungs_.emplace_back(Level(*design_->spectral(at))); break;
      default: rungs_.emplace_back(Tiles(*design_->spectral(at)));
    }
  }
  list_followers();
  description_ = described();
}

Stream::Stream(Stream& other)
    : design_(other.design_),
      fader_(other.fader_),
      history_(other.history_),
      gearbox_(other.gearbox_),
      mixer_(other.mixer_),
      rungs_(other.rungs_),
      head_(other.head_),
      description_(other.description_) {
  other.read_post();
  if (other.next_) next_ = std::make_unique<Voice>(*other.next_);
  list_followers();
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
        std::visit([](const auto& own) { return own.bytes(); }, rungs_[rung]) +
        (spectral != nullptr ? fader_.newest().part(*spectral).bytes() : 0);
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

void Stream::list_followers() {
  followers_.clear();
  followers_.reserve(rungs_.size());  // once, so that a shift allocates nothing
  const Ladder& ladder = design_->ladder();
  for (auto rung = head_ ? ladder[*head_].follower : std::nullopt; rung; rung = ladder[*rung].follower)
    followers_.push_back(std::get_if<Level>(&rungs_[*rung]));
}

void Stream::shift(std::size_t head) {
  head_ = head;
  list_followers();
  for (std::size_t rung = 0; rung < rungs_.size(); ++rung) {
    Level* const level = std::get_if<Level>(&rungs_[rung]);
    if (level == nullptr) continue;
    const bool follows = std::count(followers_.begin(), followers_.end(), level) != 0;
    level->take_role(rung == head ? Role::Head : follows ? Role::Follower : Role::Idle, {history_, fader_.voices()});
  }
}

void Stream::read_post() {
  if (!mailbox_.has_post()) return;
  if (std::unique_ptr<Voice> posted = mailbox_.take()) mailbox_.retire(std::exchange(next_, std::move(posted)));
}

void Stream::prime(Voice& voice) {
  for (Level* const follower : followers_) follower->prime(voice);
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
  for (auto& rung : rungs_) {
    if (Level* const level = std::get_if<Level>(&rung)) level->reset();
  }
  head_.reset();
  list_followers();
}

template <class Head>
Count Stream::run_pieces(const Gear<Head>& gear, Input& in, Output& out, Count samples) {
  Count done = 0;
  while (done < samples) {
    if (next_ && fader_.has_room()) take_up_next(fade_delay(design_->ladder()));
    // The head must answer for the next voice from the sample at which there is room for it.
    const Count piece = std::min(std::min(samples - done, gear.head.room()), next_ ? fader_.until_room() : samples);
    if (!gear.head.take_in(in, piece, {history_, fader_.voices()})) break;
    in.skip(piece);
    done += piece;
    for (Count left = piece; left > 0;) {
      Count played = std::min(left, mixer_.room(fader_, out));
      for (const Level* const follower : gear.followers) played = std::min(played, follower->room());
      mixer_.mix(gear, fader_, out, played);
      out.skip(played);
      left -= played;
      if (!fader_.is_steady()) fader_.advance(played, mailbox_);
      const Scene scene{history_, fader_.voices(), left};
      gear.head.advance(played, scene);
      for (Level* const follower : gear.followers) follower->advance(played, scene);
    }
  }
  return done;
}

Count Stream::run_in_gear(Input& in, Output& out, Count samples) {
  auto* const head = &rungs_[*head_];
  if (Level* const level = std::get_if<Level>(head)) return run_pieces<Level>({*level, followers_}, in, out, samples);
  if (Direct* const direct = std::get_if<Direct>(head))
    return run_pieces<Direct>({*direct, followers_}, in, out, samples);
  Tiles& tiles = *std::get_if<Tiles>(head);
  in.stays_intact = samples > tiles.room() && !shares_an_array(in, out, design_->task());
  return run_pieces<Tiles>({tiles, {}}, in, out, samples);
}

void Stream::run(Input& in, Output& out, Count samples) {
  if (samples == 0) return;
  const jit::DenormalsFlushed flushed;
  read_post();
  if (!head_) {
    shift(gearbox_.start(samples));
  } else if (!gearbox_.is_settled_for(samples)) {
    const Level* const level = std::get_if<Level>(&rungs_[*head_]);
    if (const auto head = gearbox_.choose(*head_, level != nullptr ? level->filled() : 0, samples)) shift(*head);
  }
  while ((samples -= run_in_gear(in, out, samples)) > 0) {  // the reserve has met a NaN
    const std::size_t reserve = *head_;
    const Count piece = std::min(samples, design_->ladder()[reserve].size);
    shift(gearbox_.stand_in(piece));
    samples -= run_in_gear(in, out, piece);
    shift(reserve);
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
