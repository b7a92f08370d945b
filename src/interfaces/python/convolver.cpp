// A linear convolution, and the layouts of the arrays that it was made for. Threads run it together, and a new kernel
// waits for them.
#include "src/interfaces/python/convolver.hpp"

#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <shared_mutex>

#include "src/interfaces/python/interruptible.hpp"
#include "src/interfaces/python/layout.hpp"
#include "src/interfaces/python/library.hpp"
#include "src/interfaces/python/turn.hpp"

namespace spfft::python {
namespace {

using Dimensions = std::vector<std::tuple<std::size_t, std::size_t, std::int64_t, std::int64_t, std::int64_t>>;
using Pointer = std::unique_ptr<spfft_convolver, void (*)(spfft_convolver*)>;

std::vector<spfft_convolver_dimension> dimensions_of(const Dimensions& given) {
  std::vector<spfft_convolver_dimension> dimensions;
  dimensions.reserve(given.size());
  for (const auto& [n, kernel_n, in, out, kernel] : given) dimensions.push_back({n, kernel_n, in, out, kernel});
  return dimensions;
}

class Convolver {
 public:
  Convolver(Layout::Given in, Layout::Given kernel, Layout::Given out, unsigned flags, int mode, int job,
            const Dimensions& axes, const Dimensions& batch, unsigned threads)
      : in_(std::move(in)),
        kernel_(std::move(kernel)),
        out_(std::move(out)),
        axes_(dimensions_of(axes)),
        batch_(dimensions_of(batch)),
        descriptor_{.size = sizeof descriptor_,
                    .flags = flags,
                    .mode = static_cast<spfft_mode>(mode),
                    .rank = axes_.size(),
                    .axes = axes_.empty() ? nullptr : axes_.data(),
                    .job = static_cast<spfft_job>(job),
                    .threads = threads,
                    .batch_rank = batch_.size(),
                    .batch = batch_.empty() ? nullptr : batch_.data()} {
    bytes_ = bytes_added_by([&] { convolver_ = created(); });
    bytes_ += spfft_convolver_bytes(convolver_.get());
  }

  void set_kernel(nb::handle kernel) {
    const char* const taps = kernel_.input(kernel);
    turn_.was_lost_in_fork();
    check(without_gil([&] {
      const std::unique_lock lock(turn_.mutex());
      is_kernel_whole_ = false;
      const spfft_status status = spfft_convolver_set_kernel(convolver_.get(), taps);
      is_kernel_whole_ = true;
      return status;
    }));
  }

  nb::object run(nb::handle x, nb::handle out) {
    if (turn_.was_lost_in_fork() && !is_kernel_whole_)
      throw std::runtime_error("the process forked while another thread was changing the kernel: set it again");
    const char* const in = in_.input(x);
    nb::object result = out_.output(out);
    char* const output = Array(result).data();
    check(without_gil([&] {
      const std::shared_lock lock(turn_.mutex());
      return run_on(convolver_.get(), in, output);
    }));
    return result;
  }

  // With a kernel for this call alone. A second caller at the same moment gets an object of its own.
  nb::object convolve(nb::handle x, nb::handle kernel, nb::handle out) {
    const char* const in = in_.input(x);
    const char* const taps = kernel_.input(kernel);
    nb::object result = out_.output(out);
    char* const output = Array(result).data();
    turn_.was_lost_in_fork();
    const std::unique_lock lock(turn_.mutex(), std::try_to_lock);
    const Pointer spare = lock ? Pointer(nullptr, spfft_convolver_destroy) : created();
    spfft_convolver* const own = lock ? convolver_.get() : spare.get();
    check(without_gil_if_long(in_.bytes() + kernel_.bytes() + out_.bytes(), [&] {
      const spfft_status status = spfft_convolver_set_kernel(own, taps);
      return status == SPFFT_OK ? run_on(own, in, output) : status;
    }));
    return result;
  }

  [[nodiscard]] const char* description() const { return spfft_convolver_describe(convolver_.get()); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  [[nodiscard]] Pointer created() const {
    Pointer made(interruptibly([&] { return spfft_convolver_create(&descriptor_); }), spfft_convolver_destroy);
    if (!made) raise_failure_to_create();
    return made;
  }

  spfft_status run_on(const spfft_convolver* convolver, const char* in, char* out) const {
    std::vector<char> copy;
    return spfft_convolver_run(convolver, in_.overlaps(in, out_, out) ? in_.copied(in, copy) : in, out);
  }

  Layout in_;
  Layout kernel_;
  Layout out_;
  std::vector<spfft_convolver_dimension> axes_;
  std::vector<spfft_convolver_dimension> batch_;
  spfft_convolver_descriptor descriptor_;
  Pointer convolver_{nullptr, spfft_convolver_destroy};
  std::size_t bytes_ = 0;
  Turn<std::shared_mutex> turn_;
  bool is_kernel_whole_ = true;
};

}  // namespace

void bind_convolver(nb::module_& module) {
  nb::class_<Convolver>(module, "Convolver")
      .def(nb::init<Layout::Given, Layout::Given, Layout::Given, unsigned, int, int, const Dimensions&,
                    const Dimensions&, unsigned>())
      .def("__call__", &Convolver::convolve, nb::arg("x"), nb::arg("kernel"), nb::arg("out").none())
      .def("run", &Convolver::run, nb::arg("x"), nb::arg("out").none())
      .def("set_kernel", &Convolver::set_kernel)
      .def_prop_ro("description", &Convolver::description)
      .def_prop_ro("bytes", &Convolver::bytes);
}

}  // namespace spfft::python
