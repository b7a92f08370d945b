// Runs a plan through the public interface on guarded arrays, and compares it with the reference.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <memory>
#include <spfft.hpp>

#include "tests/support/guarded.hpp"
#include "tests/support/inputs.hpp"
#include "tests/support/sample.hpp"

namespace testing {

using Shape = spfft::Descriptor;
using PlanPointer = std::unique_ptr<spfft_plan, void (*)(spfft_plan*)>;

// The fields for frames, and the lists of spfft_create_padded. A window is drawn at random.
struct Framed {
  bool has_window = false;
  std::size_t signal_length = 0;
  std::size_t bin_count = 0;
  spfft_output output = SPFFT_SPECTRUM;
  std::vector<std::size_t> in_counts{};
  std::vector<std::size_t> out_counts{};

  [[nodiscard]] const std::size_t* counts(bool input) const {
    const std::vector<std::size_t>& own = input ? in_counts : out_counts;
    return own.empty() ? nullptr : own.data();
  }
};

Shape line(std::size_t n, unsigned flags);
PlanPointer own(spfft_plan* plan);
// Null on failure.
PlanPointer create(const Shape& shape, const void* kernel = nullptr, const Framed& framed = {});

// The targets that this CPU runs.
std::vector<std::string> targets();
// Under emulation the suite takes smaller sizes.
bool is_emulated();

// The last is out of place too, and wrong unless two threads share the work.
enum class Where { OutOfPlace, InPlace, OnTwoThreads };

struct Pointers {
  const void* in_re;
  const void* in_im;
  void* out_re;
  void* out_im;
};

struct Call {
  Where where = Where::OutOfPlace;
  Position input{};
  Position output{};
  Stimulus stimulus{};
  std::function<spfft_status(const spfft_plan*, const Pointers&)> execute{};  // if not the plain one
};

class Oracle {
 public:
  explicit Oracle(Shape shape, Framed framed = {});

  // It points into `shape`, and into the oracle for a kernel or a window.
  [[nodiscard]] spfft_descriptor descriptor(const Shape& shape) const;
  // Null on failure. Options that do not change the result may differ from the oracle's shape.
  [[nodiscard]] PlanPointer plan(const Shape& shape) const;
  [[nodiscard]] PlanPointer plan(const std::string& isa, const std::string& path = "") const;

  // Infinity if the call fails, writes into a gap, or leaves an imaginary part in a bin that symmetry makes real.
  // Out of place, the input is read-only.
  [[nodiscard]] double error(const spfft_plan* plan, const Call& call) const;
  [[nodiscard]] double error(const spfft_plan* plan, Where where, Position position = {},
                             Stimulus stimulus = {}) const {
    return error(plan, {where, position, position, stimulus});
  }
  // 3e-7 in float and 6e-16 in double; twice that with a prime factor above 13.
  [[nodiscard]] double limit() const;
  // A path that is forced through Bluestein's algorithm along several axes has the second of those too.
  [[nodiscard]] double limit_for(const spfft_plan* plan, Stimulus stimulus) const;
  [[nodiscard]] bool is_right(const spfft_plan* plan, Where where = Where::OutOfPlace, Position position = {}) const {
    return error(plan, where, position) <= limit();
  }

 private:
  struct End {
    bool complex = true;
    std::size_t unit = 1;  // scalars in an element
    std::vector<std::size_t> counts;
    std::vector<std::int64_t> offsets;  // of each element, in scalars
    std::int64_t lowest = 0;
    std::int64_t highest = 0;
  };

  // A check needs only the reference as doubles, and what they leave of it.
  using Numbers = std::vector<std::complex<double>>;

  // As the plan gives them, or before a frame is cut (and, going backward, windowed) or imaginary parts are ignored.
  enum class Results { Kept, Whole };

  struct Case {
    Numbers input;
    Numbers expected;
    Numbers remainders{};
    double magnitudes = 0;  // their sum in one transform, times a kernel's largest gain
    double rms = 0;
    double yardstick = 0;  // the norm that the error is measured against
  };

  [[nodiscard]] bool has(unsigned flag) const { return (shape_.flags & flag) != 0; }
  [[nodiscard]] double wider_limit() const;
  [[nodiscard]] End elements_of(bool input) const;
  [[nodiscard]] std::size_t row_room(const End& end) const;
  [[nodiscard]] End end_of(bool input) const;
  [[nodiscard]] Case new_case(Input input) const;
  [[nodiscard]] const Case& case_of(Input input) const;
  [[nodiscard]] Signal stored_input(Input input) const;
  [[nodiscard]] Signal transformed(Signal data, Results results = Results::Kept) const;
  [[nodiscard]] std::size_t whole_length(std::size_t axis, bool input) const;
  [[nodiscard]] bool is_framed() const;
  [[nodiscard]] Signal windowed(Signal line) const;
  [[nodiscard]] Signal line_of(Signal line, std::size_t axis, Results results) const;
  [[nodiscard]] double yardstick_of_frames(const Signal& input, const Signal& kept) const;
  [[nodiscard]] double magnitudes_of(const Signal& input) const;
  [[nodiscard]] bool has_real_bins(const Numbers& spectrum) const;
  [[nodiscard]] Numbers reordered(const spfft_plan* plan, const Numbers& spectrum) const;
  template <class Scalar>
  double error_in(const spfft_plan* plan, const Call& call) const;

  Shape shape_;
  Framed framed_;
  End in_;
  End out_;
  Signal kernel_;  // or window
  std::vector<float> kernel_singles_;
  std::vector<double> kernel_doubles_;
  double gain_ = 1;  // the largest of the kernel
  mutable std::map<Input, Case> cases_;
};

}  // namespace testing
