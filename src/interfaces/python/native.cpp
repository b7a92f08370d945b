#include "src/interfaces/python/native.hpp"

#include <new>

#include "src/interfaces/python/spfft_jit/include/spfft_jit_plan.h"
#include "src/interfaces/python/transform.hpp"

namespace spfft::python {
namespace {

static_assert(sizeof(npy_intp) == sizeof(std::intptr_t));

template <class Scalar>
void scale_parts(char* data, std::size_t bytes, double even, double odd) {
  auto* const scalars = reinterpret_cast<Scalar*>(data);
  for (std::size_t at = 0; at < bytes / sizeof(Scalar); ++at)
    scalars[at] *= static_cast<Scalar>(at % 2 == 0 ? even : odd);
}

// Conjugates if the two factors differ in sign.
void scale_parts(const Layout& layout, char* data, double even, double odd) {
  const bool is_single = layout.type() == NPY_FLOAT || layout.type() == NPY_CFLOAT;
  (is_single ? scale_parts<float> : scale_parts<double>)(data, layout.bytes(), even, odd);
}

thread_local bool lacked_memory = false;

class Native : public spfft_jit_plan {
 public:
  Native(const Transform& transform, double scale, bool conjugates_in, bool conjugates_out)
      : spfft_jit_plan{sizeof(spfft_jit_plan),
                       run,
                       [] { return lacked_memory ? "out of memory" : spfft_last_error(); },
                       reinterpret_cast<const std::intptr_t*>(transform.in().shape().data()),
                       reinterpret_cast<const std::intptr_t*>(transform.out().shape().data()),
                       static_cast<int>(transform.in().shape().size()),
                       transform.in().type(),
                       transform.out().type()},
        transform_(transform),
        scale_(scale),
        conjugates_in_(conjugates_in),
        conjugates_out_(conjugates_out) {}

 private:
  static int run(const spfft_jit_plan* plan, const void* in, void* out) noexcept {
    try {
      const spfft_status status =
          static_cast<const Native*>(plan)->transform(static_cast<const char*>(in), static_cast<char*>(out));
      if (status != SPFFT_OK) lacked_memory = false;
      return status;
    } catch (const std::bad_alloc&) {
      lacked_memory = true;
      return SPFFT_OUT_OF_MEMORY;
    }
  }

  spfft_status transform(const char* in, char* out) const {
    if (in == nullptr || out == nullptr) return transform_.execute(nullptr, nullptr);  // for the library's error
    std::vector<char> copy;
    if (conjugates_in_) {
      in = transform_.in().copied(in, copy);
      scale_parts(transform_.in(), copy.data(), 1, -1);
    }
    const spfft_status status = transform_.execute(in, out);
    if (status == SPFFT_OK && (scale_ != 1 || conjugates_out_))
      scale_parts(transform_.out(), out, scale_, conjugates_out_ ? -scale_ : scale_);
    return status;
  }

  const Transform& transform_;
  double scale_;
  bool conjugates_in_;
  bool conjugates_out_;
};

nb::object capsule_of(nb::handle self) {
  const auto release = [](PyObject* capsule) { Py_XDECREF(static_cast<PyObject*>(PyCapsule_GetContext(capsule))); };
  spfft_jit_plan* const plan = nb::cast<Native*>(self);
  nb::object capsule = checked(PyCapsule_New(plan, SPFFT_JIT_PLAN_CAPSULE, release));
  PyCapsule_SetContext(capsule.ptr(), self.inc_ref().ptr());
  return capsule;
}

}  // namespace

void bind_native(nb::module_& module) {
  nb::class_<Native>(module, "Native")
      .def(nb::init<const Transform&, double, bool, bool>(), nb::keep_alive<1, 2>())
      .def("capsule", capsule_of)
      .def_prop_ro("address", [](const Native& self) {
        return reinterpret_cast<std::uintptr_t>(static_cast<const spfft_jit_plan*>(&self));
      });
}

}  // namespace spfft::python
