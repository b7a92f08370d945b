// Where the elements of the arrays lie that a plan or a job was made for.
#pragma once

#include <tuple>

#include "src/interfaces/python/arrays.hpp"

namespace spfft::python {

class Layout {
 public:
  // NumPy's number for the type, the shape, and the strides in bytes.
  using Given = std::tuple<int, Sizes, Sizes>;

  explicit Layout(Given given);

  // These refuse an array of another layout. For None, a result is made.
  [[nodiscard]] const char* input(nb::handle array) const;
  [[nodiscard]] nb::object output(nb::handle array_or_none) const;

  [[nodiscard]] int type() const { return type_; }
  [[nodiscard]] const Sizes& shape() const { return shape_; }
  [[nodiscard]] const Sizes& strides() const { return strides_; }
  // Of all that the array covers.
  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  [[nodiscard]] bool overlaps(const char* data, const Layout& other, const char* others_data) const;
  // Where `data` leads in `copy`, after all that it covers has been copied there.
  [[nodiscard]] const char* copied(const char* data, std::vector<char>& copy) const;

  bool operator==(const Layout&) const = default;

 private:
  [[nodiscard]] bool describes(const Array& array) const;

  int type_;
  Sizes shape_;
  Sizes strides_;
  std::size_t before_ = 0;  // of those bytes, the ones that lie below its pointer
  std::size_t bytes_;
  bool is_gapless_;
};

}  // namespace spfft::python
