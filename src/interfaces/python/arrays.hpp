// NumPy's arrays through its C interface, which takes a fraction of the time that a buffer or a capsule would.
#pragma once

#include <nanobind/nanobind.h>

#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define NPY_TARGET_VERSION NPY_1_23_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL spfft_numpy_api
#ifndef SPFFT_IMPORTS_NUMPY
#define NO_IMPORT_ARRAY
#endif
#include <numpy/arrayobject.h>

#include <span>
#include <vector>

namespace spfft::python {

namespace nb = nanobind;

using Sizes = std::vector<npy_intp>;

inline nb::object checked(PyObject* result) {
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

// Borrowed.
class Array {
 public:
  explicit Array(nb::handle object) : array_(reinterpret_cast<PyArrayObject*>(object.ptr())) {
    if (!PyArray_Check(object.ptr())) throw nb::type_error("expected a NumPy array");
  }

  [[nodiscard]] PyArrayObject* get() const { return array_; }
  [[nodiscard]] char* data() const { return PyArray_BYTES(array_); }
  [[nodiscard]] int type() const { return PyArray_TYPE(array_); }
  [[nodiscard]] std::span<const npy_intp> shape() const { return {PyArray_DIMS(array_), rank()}; }
  [[nodiscard]] std::span<const npy_intp> strides() const { return {PyArray_STRIDES(array_), rank()}; }
  [[nodiscard]] bool is_native() const { return PyArray_ISBEHAVED_RO(array_); }
  [[nodiscard]] bool is_writable() const { return PyArray_ISWRITEABLE(array_); }

 private:
  [[nodiscard]] std::size_t rank() const { return static_cast<std::size_t>(PyArray_NDIM(array_)); }

  PyArrayObject* array_;
};

}  // namespace spfft::python
