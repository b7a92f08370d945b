// Chooses the gear for each call.
//
// A shift restarts some rungs from the history, which takes time. So a gear is left only once another would have saved
// that time, there and back. No pattern of calls can then make the shifting cost more than the calls do.
#pragma once

#include "src/jobs/filter/design.hpp"

namespace spfft::filter {

class Gearbox {
 public:
  explicit Gearbox(const Design& design);

  // Gears go by the numbers of their heads.
  std::size_t start(Count samples);
  // None to go on as it is. The present head has `filled` samples in its block, and a shift to itself brings its blocks
  // back into step with the calls.
  std::optional<std::size_t> choose(std::size_t head, Count filled, Count samples);
  // Whether that is known to be none.
  [[nodiscard]] bool is_settled_for(Count samples) const { return samples == settled_samples_; }
  // The gear that is fastest for these samples, other than the reserve.
  [[nodiscard]] std::size_t stand_in(Count samples) const { return fastest(samples, gears_.size() - 1); }

 private:
  struct Choice {
    GearCost cost;
    std::vector<double> shift_ns;  // to each gear and back
    double saved_ns = 0;           // that it would have, lately
  };

  [[nodiscard]] std::size_t fastest(Count samples, std::size_t gears) const;
  void forget();

  std::vector<Choice> gears_;
  Count settled_samples_ = 0;  // calls of so many are known to suit the present gear
};

}  // namespace spfft::filter
