// What the legacy Fortran interface must translate. Every argument comes by reference, and a result through the first.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "src/interfaces/fftw/functions.hpp"
#include "src/interfaces/fftw/shapes.hpp"

namespace spfft::fftw::fortran {

using Integer = const int*;
using Flags = const unsigned*;

// Fortran's first dimension is C's last. A planner refuses a rank that does not fit.
class Reversed {
 public:
  Reversed(Integer rank, Integer given) : is_null_(given == nullptr || *rank < 0 || *rank > SPFFT_MAX_DIMENSIONS) {
    if (!is_null_) std::reverse_copy(given, given + *rank, values_.begin());
  }
  [[nodiscard]] const int* get() const { return is_null_ ? nullptr : values_.data(); }

 private:
  bool is_null_;
  std::array<int, SPFFT_MAX_DIMENSIONS> values_{};
};

// The guru's come as three arrays, and keep their order.
class Dimensions {
 public:
  Dimensions(Integer rank, Integer n, Integer in_strides, Integer out_strides) : fits_(*rank <= SPFFT_MAX_DIMENSIONS) {
    for (int at = 0; fits_ && at < *rank; ++at) values_[at] = {n[at], in_strides[at], out_strides[at]};
  }
  [[nodiscard]] const IoDimension<int>* get() const { return fits_ ? values_.data() : nullptr; }

 private:
  bool fits_;
  std::array<IoDimension<int>, SPFFT_MAX_DIMENSIONS> values_{};
};

// Fortran reads a record at a time, so a reader may give blanks, or nothing, for the end of a line. Each line that we
// write therefore starts with two blanks, and where no line's end has come, two blanks stand for one.
struct WisdomWriter {
  void (*write)(char* letter, void* user, std::size_t length);
  void* user;
  bool starts_line = true;

  static void put(char letter, void* self) {
    auto& [write, user, starts_line] = *static_cast<WisdomWriter*>(self);
    std::array letters{' ', ' ', letter};
    for (std::size_t at = starts_line ? 0 : 2; at < letters.size(); ++at) write(&letters[at], user, 1);
    starts_line = letter == '\n';
  }
};

struct WisdomReader {
  void (*read)(int* letter, void* user);
  void* user;
  bool gives_line_ends = false;
  std::optional<int> ahead{};

  int next() {
    int letter = EOF;
    read(&letter, user);
    gives_line_ends = gives_line_ends || letter == '\n';
    return letter < 0 ? EOF : letter;
  }

  static int get(void* self) {
    auto& reader = *static_cast<WisdomReader*>(self);
    if (reader.ahead) return *std::exchange(reader.ahead, std::nullopt);
    const int letter = reader.next();
    if (letter != ' ' || reader.gives_line_ends) return letter;
    const int following = reader.next();
    if (following == ' ') return '\n';
    reader.ahead = following;
    return letter;
  }
};

}  // namespace spfft::fftw::fortran
