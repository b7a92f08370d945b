// Memory for machine code. No page is ever writable and executable at once, and none is shared
// with another process or a forked child.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>

namespace spfft::jit {

// The host allows none of the routes to executable memory.
class ExecutionRefused : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Unmap {
  std::size_t bytes = 0;
  void operator()(void* address) const;
};
using Mapping = std::unique_ptr<void, Unmap>;

// Zeroed, private, readable and writable pages. Throws std::bad_alloc.
Mapping map_pages(std::size_t bytes);

struct ExecutableCode {
  Mapping mapping;
  std::string_view route;
};

// Throws ExecutionRefused, or std::bad_alloc.
ExecutableCode make_executable(std::span<const std::byte> code);

}  // namespace spfft::jit
