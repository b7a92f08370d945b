#pragma once

#include <spdlog/fmt/fmt.h>

#include <cstdio>

#include "jit/os/programs.hpp"

namespace spfft::tool {

// One line on stderr that rewrites itself. Nothing unless both outputs go to a terminal.
class Progress {
 public:
  explicit Progress(std::size_t total) : total_(total) {}
  ~Progress() { clear(); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void next(std::string_view label) {
    if (shown_) fmt::print(stderr, "\r\033[K[{}/{}] {}", ++done_, total_, label.substr(0, 60));
  }

  // Call it before printing a result.
  void clear() const {
    if (shown_) std::fputs("\r\033[K", stderr);
  }

 private:
  std::size_t total_;
  std::size_t done_ = 0;
  bool shown_ = os::is_terminal(stderr) && os::is_terminal(stdout);
};

}  // namespace spfft::tool
