#include "bench/peers.hpp"

namespace bench {

// Both builds have one SONAME and the same symbols, so the other must bind to itself.
Build::Build(const std::string& file) : library_(file.empty() ? RTLD_DEFAULT : dlopen(file.c_str(), kSelfContained)) {
  if (!file.empty() && library_ == nullptr) throw std::runtime_error(dlerror());
}

std::shared_ptr<spfft_plan> Build::create(const spfft::Descriptor& shape, const void* kernel) const {
  const spfft_descriptor descriptor{.size = offsetof(spfft_descriptor, kernel) + sizeof kernel,
                                    .flags = shape.flags,
                                    .rank = shape.axes.size(),
                                    .axes = shape.axes.data(),
                                    .isa = shape.isa.c_str(),
                                    .batch_rank = shape.batch.size(),
                                    .batch = shape.batch.data(),
                                    .kinds = shape.kinds.empty() ? nullptr : shape.kinds.data(),
                                    .job = shape.job,
                                    .threads = shape.threads,
                                    .kernel = shape.job == SPFFT_TRANSFORM ? nullptr : kernel};
  std::shared_ptr<spfft_plan> plan(SPFFT_OF(*this, spfft_create_from)(&descriptor), SPFFT_OF(*this, spfft_destroy));
  if (!plan) throw std::runtime_error(SPFFT_OF(*this, spfft_last_error)());
  return plan;
}

Run Build::running(const std::shared_ptr<spfft_plan>& plan, const Job& job, const Arrays& a) const {
  if (job.has(SPFFT_SPLIT)) {
    return repeating(a, [plan, a, execute = SPFFT_OF(*this, spfft_execute_split)](char* in, char* out) {
      execute(plan.get(), in, a.in_imaginary, out, a.out_imaginary);
    });
  }
  return repeating(
      a, [plan, execute = SPFFT_OF(*this, spfft_execute)](char* in, char* out) { execute(plan.get(), in, out); });
}

Library Build::as_peer() const {
  return {"other", [build = *this](const Job& job, const Arrays& arrays) {
            return build.running(build.create(job.shape, arrays.kernel), job, arrays);
          }};
}

Library two_plans() {
  return {"two-plans", [](const Job& job, const Arrays& arrays) {
            const spfft_dimension axis = job.shape.axes[0];
            const spfft_dimension rows = job.shape.batch[0];
            const auto n = static_cast<std::int64_t>(axis.n);
            const Build build;
            auto first =
                build.create({.axes = {{axis.n, 1, 1}}, .flags = job.shape.flags, .batch = {{rows.n, n, n}}}, nullptr);
            auto second = build.create({.axes = {}, .flags = job.shape.flags, .batch = {rows, axis}}, nullptr);
            if (axis.in_stride != 1) std::swap(first, second);
            const std::size_t bytes = job.array_scalars() * (job.has(SPFFT_DOUBLE) ? sizeof(double) : sizeof(float));
            const std::shared_ptr<void> between(std::aligned_alloc(64, bytes / 64 * 64 + 64), std::free);
            return repeating(arrays, [=](char* in, char* out) {
              spfft_execute(first.get(), in, between.get());
              spfft_execute(second.get(), between.get(), out);
            });
          }};
}

}  // namespace bench
