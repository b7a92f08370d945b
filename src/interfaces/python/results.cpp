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
  Block block;
  std::size_t bytes;
};

constexpr std::size_t kSlack = kLine + sizeof(Header);

const PyDataMemAllocator& numpys() {
  static const auto* const handler =
      static_cast<PyDataMem_Handler*>(PyCapsule_GetPointer(PyDataMem_DefaultHandler, kCapsuleName));
  return handler->allocator;
}

const Header& header_of(void* data) { return static_cast<Header*>(data)[-1]; }

void* allocate(void* /*context*/, std::size_t bytes) {
  if (bytes > SIZE_MAX - kSlack) return nullptr;
  Block block = spare_blocks().take(bytes + kSlack);
  if (block.start == nullptr) block = {numpys().malloc(numpys().ctx, bytes + kSlack), bytes + kSlack};
  if (block.start == nullptr) return nullptr;
  char* const end_of_slack = static_cast<char*>(block.start) + kSlack;
  void* const data = end_of_slack - reinterpret_cast<std::uintptr_t>(end_of_slack) % kLine;
  static_cast<Header*>(data)[-1] = {block, bytes};
  return data;
}

void* allocate_zeros(void* context, std::size_t count, std::size_t each) {
  void* const data = each != 0 && count > SIZE_MAX / each ? nullptr : allocate(context, count * each);
  return data == nullptr ? nullptr : std::memset(data, 0, count * each);
}

void release(void* /*context*/, void* data, std::size_t /*bytes*/) {
  if (data != nullptr) spare_blocks().give(header_of(data).block);
}

void* reallocate(void* context, void* old, std::size_t bytes) {
  void* const data = allocate(context, bytes);
  if (data == nullptr || old == nullptr) return data;
  std::memcpy(data, old, std::min(bytes, header_of(old).bytes));
  release(context, old, 0);
  return data;
}

// Arrays may outlive the module, so this is never freed.
nb::handle aligning_handler() {
  static PyDataMem_Handler handler{"spfft_jit", 1, {nullptr, allocate, allocate_zeros, reallocate, release}};
  static const nb::handle capsule = checked(PyCapsule_New(&handler, kCapsuleName, nullptr)).release();
  return capsule;
}

template <class Make>
nb::object in_our_memory(Make make) {
  // A program that has chosen an allocator keeps it.
  if (!checked(PyDataMem_GetHandler()).is(PyDataMem_DefaultHandler)) return checked(make());
  const nb::object usual = checked(PyDataMem_SetHandler(aligning_handler().ptr()));
  PyObject* const made = make();
  {
    const nb::error_scope failure_to_make;
    Py_XDECREF(PyDataMem_SetHandler(usual.ptr()));
  }
  return checked(made);
}

}  // namespace

SpareBlocks& spare_blocks() {
  static SpareBlocks blocks([](Block block) { numpys().free(numpys().ctx, block.start, block.bytes); });
  return blocks;
}

nb::object new_result(int type, const Sizes& shape, const Sizes& strides, std::size_t bytes) {
  const auto make = [&] {
    return PyArray_New(&PyArray_Type, static_cast<int>(shape.size()), shape.data(), type,
                       strides.empty() ? nullptr : strides.data(), nullptr, 0, 0, nullptr);
  };
  return bytes < kSmallestAligned ? checked(make()) : in_our_memory(make);
}

void bind_results(nb::module_& module) {
  module.def("in_our_memory", [](nb::handle function, const nb::args& arguments) {
    return in_our_memory([&] { return PyObject_Call(function.ptr(), arguments.ptr(), nullptr); });
  });
}

}  // namespace spfft::python
