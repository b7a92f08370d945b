// A streaming filter. ladder.hpp says how its taps are cut up, and fader.hpp how they change.
#pragma once

#include <variant>

#include "src/jobs/filter/direct.hpp"
#include "src/jobs/filter/gearbox.hpp"
#include "src/jobs/filter/mixer.hpp"
#include "src/jobs/filter/tiles.hpp"

namespace spfft::filter {

class Stream {
 public:
  explicit Stream(std::unique_ptr<Voice> first);
  // It first takes the other's post, which another thread could otherwise free.
  explicit Stream(Stream& other);
  Stream& operator=(const Stream&) = delete;
  ~Stream() = default;

  // Any thread may use these three at any time.
  [[nodiscard]] const std::shared_ptr<const Design>& design() const { return design_; }
  [[nodiscard]] Mailbox& mailbox() { return mailbox_; }
  [[nodiscard]] const std::string& description() const { return description_; }

  // It moves `in` and `out` on.
  void run(Input& in, Output& out, Count samples);
  void reset();
  // Starts the fade to the latest taps with the next sample. It allocates if there is no room for another voice.
  void catch_up();

  // Samples until the latest taps play alone.
  Count until_steady();
  [[nodiscard]] Response heard(Link link) const { return fader_.heard(link); }
  Response latest(Link link);
  // The latest so many samples, oldest first.
  void copy_history(Count samples, const Output& out) const;

 private:
  void read_post();
  void take_up_next(Count wait);
  void prime(Voice& voice);
  void shift(std::size_t head);
  void list_followers();
  // These return how many samples they took: all, unless the reserve turns a piece down.
  Count run_in_gear(Input& in, Output& out, Count samples);
  template <class Head>
  Count run_pieces(const Gear<Head>& gear, Input& in, Output& out, Count samples);
  [[nodiscard]] std::string described() const;

  std::shared_ptr<const Design> design_;
  Mailbox mailbox_;
  std::unique_ptr<Voice> next_;  // the latest, if the fader has had no room for it
  Fader fader_;
  History history_;
  Gearbox gearbox_;
  Mixer mixer_;
  std::vector<std::variant<Direct, Level, Tiles>> rungs_;
  std::optional<std::size_t> head_;  // none until a sample comes
  std::vector<Level*> followers_;
  std::string description_;
};

}  // namespace spfft::filter
