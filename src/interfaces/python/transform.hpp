// A plan, and the layouts of the arrays that it was made for.
#pragma once

#include <spfft.h>

#include <memory>
#include <tuple>

#include "src/interfaces/python/layout.hpp"
#include "src/interfaces/python/mirror.hpp"

namespace spfft::python {

using Dimensions = std::vector<std::tuple<std::size_t, std::int64_t, std::int64_t>>;

class Transform {
 public:
  // `in_counts` are those of spfft_create_padded, or empty.
  Transform(Layout::Given in, Layout::Given out, unsigned flags, const Dimensions& axes, const Dimensions& batch,
            const std::vector<int>& kinds, unsigned threads, const std::vector<std::size_t>& in_counts);

  // `out` may be None. Arrays of other layouts are refused.
  [[nodiscard]] nb::object run(nb::handle in, nb::handle out) const;
  // Needs no GIL.
  [[nodiscard]] spfft_status execute(const char* in, char* out) const;
  // From now on, an invalid operation or an overflow is a FloatingPointError, unless the input has been overwritten.
  void watch_for_faults() { watches_ = true; }
  [[nodiscard]] const Layout& in() const { return in_; }
  [[nodiscard]] const Layout& out() const { return out_; }
  void set_mirror(const Mirror& mirror) { mirror_ = mirror; }
  [[nodiscard]] const char* description() const { return spfft_describe(plan_.get()); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  Layout in_;
  Layout out_;
  std::unique_ptr<spfft_plan, void (*)(spfft_plan*)> plan_{nullptr, spfft_destroy};
  Mirror mirror_{};
  bool watches_ = false;
  std::size_t bytes_ = 0;
};

void bind_transform(nb::module_& module);

}  // namespace spfft::python
