// What the origins of a shifted transform change in one pass of its chain.
#pragma once

#include "src/algorithms/transform.hpp"

namespace spfft {

class PassShift {
 public:
  PassShift(const Transform& transform, Count done, int radix)
      : input_(static_cast<int>(transform.origins.in / (transform.n / done / radix) % radix)),
        output_(static_cast<int>(transform.origins.out / done % radix)),
        position_(transform.origins.out % done),
        has_twiddles_(done > 1) {}

  // Only a plain table can hold such twiddles.
  [[nodiscard]] bool changes_twiddles() const { return has_twiddles_ && (input_ != 0 || position_ != 0); }
  [[nodiscard]] bool rotates_results() const { return output_ != 0; }
  void apply(jit::Pass& pass) const;

 private:
  int input_;
  int output_;
  Count position_;
  bool has_twiddles_;
};

}  // namespace spfft
