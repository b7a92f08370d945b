#include "src/interfaces/python/calls.hpp"

#include <nanobind/stl/tuple.h>

#include <algorithm>
#include <array>
#include <string>

#include "src/interfaces/python/kept_recipes.hpp"
#include "src/interfaces/python/library.hpp"
#include "src/interfaces/python/results.hpp"

namespace spfft::python {
namespace {

constexpr std::size_t kRecipeBytes = 2048;

// Python code may hand the GIL to another thread at any time.
template <class... Arguments>
nb::object call_python(nb::handle function, const Arguments&... arguments) {
  return checked(
      surviving_shutdown([&] { return PyObject_CallFunctionObjArgs(function.ptr(), arguments.ptr()..., nullptr); }));
}

nb::object as_array(nb::handle given) {
  if (PyArray_CheckExact(given.ptr())) return nb::borrow(given);
  return checked(surviving_shutdown([&] { return PyArray_FROM_OF(given.ptr(), NPY_ARRAY_ENSUREARRAY); }));
}

// All that a recipe depends on, as bytes. A call with too much, or with an argument of another type, has none.
class Key {
 public:
  void add_array(const Array& array) {
    put(array.type(), array.is_native(), array.is_writable(), static_cast<char>(array.shape().size()));
    for (const std::span<const npy_intp> numbers : {array.shape(), array.strides()})
      put_bytes(numbers.data(), numbers.size_bytes());
  }

  void add_call(nb::handle x, nb::handle out, const nb::tuple& arguments) {
    for (const nb::handle argument : arguments) add(argument);
    add_array(Array(x));
    if (!out.is_none()) PyArray_Check(out.ptr()) ? add_array(Array(out)) : give_up();
  }

  void add(nb::handle value) {
    if (!PyTuple_CheckExact(value.ptr()) && !PyList_CheckExact(value.ptr())) return add_scalar(value);
    put('(');
    for (const nb::handle item : value) add_scalar(item);
    put(')');
  }

  void give_up() { length_ = bytes_.size(); }
  [[nodiscard]] bool is_whole() const { return length_ < bytes_.size(); }
  [[nodiscard]] std::string_view text() const { return {bytes_.data(), length_}; }

 private:
  void add_scalar(nb::handle value) {
    if (value.is_none()) return put('N');
    if (PyBool_Check(value.ptr())) return put(value.is(Py_True) ? 'T' : 'F');
    if (PyLong_CheckExact(value.ptr()) || PyArray_IsScalar(value.ptr(), Integer)) {
      put('I', PyNumber_AsSsize_t(value.ptr(), nullptr));
    } else if (Py_ssize_t count = 0; const char* const letters = PyUnicode_CheckExact(value.ptr())
                                                                     ? PyUnicode_AsUTF8AndSize(value.ptr(), &count)
                                                                     : nullptr) {
      put('S', count);
      put_bytes(letters, static_cast<std::size_t>(count));
    } else {
      PyErr_Clear();
      give_up();
    }
  }

  template <class... Values>
  void put(const Values&... values) {
    (put_bytes(&values, sizeof values), ...);
  }

  void put_bytes(const void* start, std::size_t count) {
    if (count >= bytes_.size() - length_) return give_up();
    std::copy_n(static_cast<const char*>(start), count, &bytes_[length_]);
    length_ += count;
  }

  std::array<char, 1024> bytes_;
  std::size_t length_ = 0;
};

// The GIL guards it.
class Calls {
 public:
  explicit Calls(nb::object resolve) : resolve_(std::move(resolve)) {}

  nb::object run(nb::handle given, nb::handle out, const nb::tuple& arguments) {
    const nb::object x = as_array(given);
    Key key;
    key.add_call(x, out, arguments);
    const KeptRecipes::Recipe* const known = key.is_whole() ? recipes_.use(key.text()) : nullptr;
    if (known == nullptr) return call_python(learn(key, x, out, arguments), x, out);
    const nb::object recipe = known->call;  // another thread may evict it while it runs
    return known->transform != nullptr ? known->transform->run(x, out) : call_python(recipe, x, out);
  }

  // For a job on two arrays. Its recipe takes both, and `resolve` gets the second last.
  nb::object run_pair(nb::handle first, nb::handle second, nb::handle out, const nb::tuple& arguments) {
    const nb::object x = as_array(first);
    const nb::object other = as_array(second);
    Key key;
    key.add_call(x, out, arguments);
    key.add(nb::none());
    key.add_array(Array(other));
    const KeptRecipes::Recipe* const known = key.is_whole() ? recipes_.use(key.text()) : nullptr;
    return call_python(known != nullptr ? nb::object(known->call) : learn(key, x, out, arguments, other), x, other,
                       out);
  }

  // A quarter is for plans that nobody holds, which the library keeps. As much again may be spare memory for results.
  void set_limit(std::size_t bytes) {
    limit_ = bytes;
    recipes_.trim(own_limit());
    spare_blocks().set_limit(bytes / 4);
    check(spfft_cache_set_limit(bytes / 4));
  }

  void clear() {
    ++clearings_;
    recipes_.trim(0);
    spare_blocks().trim(0);
    check(spfft_cache_clear());
  }

  [[nodiscard]] std::tuple<std::size_t, std::size_t, std::size_t> info() const {
    spfft_cache_statistics idle{.size = sizeof idle};
    spfft_cache_read(&idle);
    return {recipes_.count(), recipes_.bytes() + idle.idle_bytes, limit_};
  }

 private:
  [[nodiscard]] std::size_t own_limit() const { return limit_ - limit_ / 4; }

  template <class... Arguments>
  nb::object learn(const Key& key, const Arguments&... arguments) {
    const std::size_t clearings = clearings_;
    nb::object call = call_python(resolve_, arguments...);
    const std::size_t bytes = kRecipeBytes + nb::cast<std::size_t>(call.attr("bytes"));
    const Transform* const transform = nb::isinstance<Transform>(call) ? nb::cast<const Transform*>(call) : nullptr;
    if (key.is_whole() && clearings == clearings_)
      recipes_.keep({std::string(key.text()), call, transform, bytes}, own_limit());
    return call;
  }

  nb::object resolve_;
  KeptRecipes recipes_;
  std::size_t limit_ = SIZE_MAX;
  std::size_t clearings_ = 0;
};

}  // namespace

void bind_calls(nb::module_& module) {
  nb::class_<Calls>(module, "Calls")
      .def(nb::init<nb::object>())
      .def("run", &Calls::run, nb::arg("x").none(), nb::arg("out").none(), nb::arg("arguments"))
      .def("run_pair", &Calls::run_pair, nb::arg("x").none(), nb::arg("other").none(), nb::arg("out").none(),
           nb::arg("arguments"))
      .def("set_limit", &Calls::set_limit)
      .def("clear", &Calls::clear)
      .def("info", &Calls::info);
}

}  // namespace spfft::python
