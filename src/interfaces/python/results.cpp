#include "src/interfaces/python/results.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace spfft::python {
namespace {

constexpr std::size_t kSmallestAligned = 16 << 10;  // which gains more than changing the allocator costs
constexpr std::size_t kLine = 64;
constexpr const char* kCapsuleName = "mem_handler";

// Just before the data. The memory is NumPy's own, which asks for huge pages.
struct Header {
  void* start;
  std::size_t bytes;
};

constexpr std::size_t kSlack = kLine + sizeof(Header);

const PyDataMemAllocator& numpys(void* handler) { return static_cast<PyDataMem_Handler*>(handler)->allocator; }
const Header& header_of(void* data) { return static_cast<Header*>(data)[-1]; }

void* allocate(void* handler, std::size_t bytes) {
  if (bytes > SIZE_MAX - kSlack) return nullptr;
  auto* const start = static_cast<char*>(numpys(handler).malloc(numpys(handler).ctx, bytes + kSlack));
  if (start == nullptr) return nullptr;
  void* const data = start + kSlack - reinterpret_cast<std::uintptr_t>(start + kSlack) % kLine;
  static_cast<Header*>(data)[-1] = {start, bytes};
  return data;
}

void* allocate_zeros(void* handler, std::size_t count, std::size_t each) {
  void* const data = each != 0 && count > SIZE_MAX / each ? nullptr : allocate(handler, count * each);
  return data == nullptr ? nullptr : std::memset(data, 0, count * each);
}

void release(void* handler, void* data, std::size_t /*bytes*/) {
  if (data != nullptr) numpys(handler).free(numpys(handler).ctx, header_of(data).start, header_of(data).bytes + kSlack);
}

void* reallocate(void* handler, void* old, std::size_t bytes) {
  void* const data = allocate(handler, bytes);
  if (data == nullptr || old == nullptr) return data;
  std::memcpy(data, old, std::min(bytes, header_of(old).bytes));
  release(handler, old, 0);
  return data;
}

// Arrays may outlive the module, so this is never freed.
nb::handle aligning_handler() {
  static PyDataMem_Handler handler{
      "spfft_jit",
      1,
      {PyCapsule_GetPointer(PyDataMem_DefaultHandler, kCapsuleName), allocate, allocate_zeros, reallocate, release}};
  static const nb::handle capsule = checked(PyCapsule_New(&handler, kCapsuleName, nullptr)).release();
  return capsule;
}

}  // namespace

nb::object new_result(int type, const Sizes& shape, std::size_t bytes) {
  const auto make = [&] { return PyArray_SimpleNew(static_cast<int>(shape.size()), shape.data(), type); };
  // A program that has chosen an allocator keeps it.
  if (bytes < kSmallestAligned || !checked(PyDataMem_GetHandler()).is(PyDataMem_DefaultHandler)) return checked(make());
  const nb::object usual = checked(PyDataMem_SetHandler(aligning_handler().ptr()));
  PyObject* const made = make();
  {
    const nb::error_scope failure_to_make;
    Py_XDECREF(PyDataMem_SetHandler(usual.ptr()));
  }
  return checked(made);
}

}  // namespace spfft::python
