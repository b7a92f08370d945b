// A plug-in that ends the library's threads in a static destructor, which Windows runs under its loader lock.
#include <spfft.hpp>

namespace {

struct Tidy {
  ~Tidy() { spfft_stop_threads(); }
} tidy;

}  // namespace

extern "C" __declspec(dllexport) bool transform_on_threads() {
  const spfft::Plan<float> plan(
      {.axes = {{1024, 0, 0}}, .flags = SPFFT_ESTIMATE, .batch = {{2048, 0, 0}}, .threads = 2});
  std::vector<std::complex<float>> rows(1024 * 2048, 1);
  plan.execute(rows);
  return rows[1024] == 1024.0F;
}
