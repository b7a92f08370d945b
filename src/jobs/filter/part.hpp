// What one set of taps has of one rung: the spectra of its partitions, and the results that they give.
#pragma once

#include <bitset>

#include "src/jobs/filter/design.hpp"
#include "src/jobs/filter/taps.hpp"

namespace spfft::filter {

enum class Role : std::uint8_t { Idle, Head, Follower };

// A follower that works ahead writes one block of results while the other is played.
enum class Half : std::uint8_t { First, Second };

constexpr Half other(Half half) { return half == Half::First ? Half::Second : Half::First; }

class Part {
 public:
  Part(const Spectral& spectral, const Taps& taps);

  [[nodiscard]] Count bytes() const { return memory_.size(); }
  // The reserve's gains wait for its first use.
  void have_gains(const Taps& taps, std::byte* workspace) {
    if (!memory_.is_claimed()) write_gains(taps, workspace);
  }

  // The ring's `slot` meets the first partition that the role has.
  void answer(Role role, const jit::Ring& ring, std::byte* workspace);
  // The share of that which falls in these samples of a block.
  void work_ahead(const jit::Ring& ring, Half half, Range samples);
  // As a follower at the start of a block, with nothing but zeros in the ring.
  void fall_silent();

  // From that sample of the block on. It has no samples if no response reaches the output.
  [[nodiscard]] jit::Addend result(Role role, Half half, Count output, Count sample) const {
    if (!routes_of(role).reaches(output)) return {};
    return {results(half, output) + first_result_ + sample * sample_, scale_};
  }

  // The samples by which its work ahead lags the stream, and by which it may for each that its voice still waits.
  Count lag = 0;
  double lag_per_wait = 0;

 private:
  struct Routes {
    std::vector<jit::FilterRoute> list;
    std::vector<jit::FilterTerm> terms;
    std::bitset<kMostChannels> is_reached;  // by output

    [[nodiscard]] bool reaches(Count output) const { return is_reached[static_cast<std::size_t>(output)]; }
    void add(Count output, const jit::FilterTerm& term, Count spectrum_bytes);
  };

  void multiply_ahead(const jit::Ring& ring, Half half, Range samples);
  void write_gains(const Taps& taps, std::byte* workspace);
  [[nodiscard]] jit::Products products(Role role, const jit::Ring& ring, Half half) const;
  [[nodiscard]] const Routes& routes_of(Role role) const { return role == Role::Head ? as_head_ : as_follower_; }
  [[nodiscard]] std::byte* results(Half half, Count output) const {
    return memory_.data() + (half == Half::First ? 0 : half_bytes_) + output * spectrum_bytes_;
  }

  const Spectral* spectral_;
  Count sample_;
  Offset first_result_;  // the samples before it wrap around
  double scale_;         // applied last, so that a quiet signal's products stay clear of the denormal numbers
  Count spectrum_bytes_;
  Count half_bytes_;
  Routes as_head_;
  Routes as_follower_;
  Offset workspace_ = 0;  // for its work ahead
  Offset gains_ = 0;
  Memory memory_;
};

}  // namespace spfft::filter
