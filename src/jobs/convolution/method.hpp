// The two ways to run a convolution.
#pragma once

#include "src/jobs/convolution/tiling.hpp"
#include "src/runtime/threads.hpp"

namespace spfft::convolution {

struct MethodRequest {
  const Geometry& geometry;
  const Tiling& tiling;
  Request how;  // all but its problem
  Threading threading;
  const Log& log;

  [[nodiscard]] Request request_for(Problem problem) const;
};

// Where the kernel's spectrum holds its bins, and so does a tile's. Strides count scalars.
struct SpectrumLayout {
  std::vector<Dimension> axes;  // the count of bins, and their stride as `factor`
  std::vector<Offset> batch;    // 0 where the kernel is shared
  Count strip_columns;          // that fill a vector, and a cache line
  Count tile_scalars = 2;
  Count scalars = 2;

  explicit SpectrumLayout(const MethodRequest& request);
};

class Method {
 public:
  Method() = default;
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  // Each throws std::bad_alloc only if another caller has the method's own workspace.
  virtual void transform_kernel(const std::byte* kernel, std::byte* spectrum) const = 0;
  virtual void run(const void* in, void* out, std::byte* kernel_spectrum) const = 0;
  [[nodiscard]] virtual Count workspace_bytes() const = 0;
  [[nodiscard]] virtual std::string text() const = 0;
};

// One plan for the whole array; and overlapping tiles, each of which goes through small plans in the caches.
std::unique_ptr<Method> make_whole(const MethodRequest& request, const SpectrumLayout& layout);
std::unique_ptr<Method> make_tiled(const MethodRequest& request, const SpectrumLayout& layout);

}  // namespace spfft::convolution
