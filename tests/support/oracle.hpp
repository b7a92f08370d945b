// Runs a plan through the public interface on guarded arrays, and compares it with the reference.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <spfft.hpp>

#include "tests/support/guarded.hpp"
#include "tests/support/reference.hpp"

namespace testing {

using Shape = spfft::Descriptor;
using PlanPointer = std::unique_ptr<spfft_plan, void (*)(spfft_plan*)>;

Shape line(std::size_t n, unsigned flags);
PlanPointer own(spfft_plan* plan);

// The targets that this CPU runs.
std::vector<std::string> targets();
// Under emulation the suite takes smaller sizes.
bool is_emulated();

// The last is out of place too, and wrong unless two threads share the work.
enum class Where { OutOfPlace, InPlace, OnTwoThreads };

class Oracle {
 public:
  explicit Oracle(Shape shape);

  // Null on failure. Options that do not change the result may differ from the oracle's shape.
  [[nodiscard]] PlanPointer plan(const Shape& shape) const;
  [[nodiscard]] PlanPointer plan(const std::string& isa, const std::string& path = "") const;

  // Infinity if the call fails or writes into a gap. Out of place, the input is read-only.
  [[nodiscard]] double error(const spfft_plan* plan, Where where, Position position = {}) const;
  // 3e-7 in float and 6e-16 in double; twice that with a prime factor above 13.
  [[nodiscard]] double limit() const;
  [[nodiscard]] bool is_right(const spfft_plan* plan, Where where = Where::OutOfPlace, Position position = {}) const {
    return error(plan, where, position) <= limit();
  }

 private:
  struct End {
    bool complex = true;
    std::vector<std::size_t> counts;
    std::vector<std::int64_t> offsets;  // of each element, in scalars
    std::int64_t lowest = 0;
    std::int64_t highest = 0;
  };

  [[nodiscard]] bool has(unsigned flag) const { return (shape_.flags & flag) != 0; }
  [[nodiscard]] End end_of(bool input) const;
  void compute_expected();
  [[nodiscard]] Signal reordered(const spfft_plan* plan, const Signal& spectrum) const;
  template <class Scalar>
  double error_in(const spfft_plan* plan, Where where, Position position) const;

  Shape shape_;
  End in_;
  End out_;
  Signal kernel_;
  Signal input_;
  Signal expected_;
};

}  // namespace testing
