// A plan, and the layouts of the arrays that it was made for.
#pragma once

#include <spfft.h>

#include <memory>
#include <tuple>

#include "src/interfaces/python/arrays.hpp"
#include "src/interfaces/python/mirror.hpp"

namespace spfft::python {

// NumPy's number for the type, the shape, and the strides in bytes.
using Layout = std::tuple<int, Sizes, Sizes>;
using Dimensions = std::vector<std::tuple<std::size_t, std::int64_t, std::int64_t>>;

class Transform {
 public:
  Transform(Layout in, Layout out, unsigned flags, const Dimensions& axes, const Dimensions& batch,
            const std::vector<int>& kinds, unsigned threads);

  // `out` may be None. Arrays of other layouts are refused.
  [[nodiscard]] nb::object run(nb::handle in, nb::handle out) const;
  void set_mirror(const Mirror& mirror) { mirror_ = mirror; }
  [[nodiscard]] const char* description() const { return spfft_describe(plan_.get()); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  [[nodiscard]] spfft_status execute(const Array& in, const Array& out) const;

  Layout in_;
  Layout out_;
  std::unique_ptr<spfft_plan, void (*)(spfft_plan*)> plan_{nullptr, spfft_destroy};
  Mirror mirror_{};
  spfft_extent read_{};  // in bytes
  spfft_extent written_{};
  std::size_t bytes_ = 0;
};

void bind_transform(nb::module_& module);

}  // namespace spfft::python
